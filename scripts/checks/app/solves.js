import { expr, Model, sum } from 'sharpopt';
import { readNl, writeNl } from 'sharpopt/nl';
import { assertDerivatives } from 'sharpopt/testing';

/** Σ(xᵢ − i)² with Σxᵢ = 0. At 700 variables it is large enough for the WebAssembly kernels. */
function projection(size) {
  const model = new Model();
  const x = model.vars('x', size);
  return model.minimize(sum(x, (value, i) => value.sub(i + 1).pow(2))).equal(sum(x), 0);
}

/** A chained Rosenbrock function, which takes thousands of short Newton steps. */
export function slowModel() {
  const model = new Model();
  const x = model.vars('x', 5000, { start: (i) => (i % 2 ? 1 : -1.2) });
  return model.minimize(
    sum(x.slice(1), (next, i) => expr`100 * (${next} - ${x[i]}^2)^2 + (1 - ${x[i]})^2`),
  );
}

function isAllowed(work) {
  try {
    work();
    return true;
  } catch {
    return false;
  }
}

export async function solveAll() {
  assertDerivatives(projection(3));
  const results = [readNl(writeNl(projection(3))).solve(), await projection(700).solveAsync()];
  const emptyModule = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
  return {
    statuses: results.map(({ status }) => status),
    objectives: results.map(({ objective }) => Math.round(objective)),
    canEvaluate: isAllowed(() => new Function('')),
    canCompileWasm: isAllowed(() => new WebAssembly.Module(emptyModule)),
  };
}
