import fc from 'fast-check';
import { Expression, ifElse, logSumExp, log, Model, sum } from 'sharpopt';
import { evaluateGraph } from '../../src/compile/evaluate.js';
import { flatten } from '../../src/compile/flatten.js';
import { topologicalOrder } from '../../src/expression/traverse.js';
import { binary, unary } from '../../src/expression/expression.js';
import { Op } from '../../src/operators/operators.js';

const OPS = Object.values(Op).filter((op) => typeof op === 'number');
export const BINARY_OPS = OPS.filter((op) => op >= Op.Add && op <= Op.Equal);
export const UNARY_OPS = OPS.filter((op) => op >= Op.Neg);
/** Detach has a meaning only inside logSumExp. */
const PLAIN_OPS = UNARY_OPS.filter((op) => op !== Op.Detach);
const CONSTANTS = [0.1, -0.3, 0.5, 1, -1, 2, -2, 3, 4, 1 / 3, 2.5, -1.5];
export const VARIABLES = 3;

/** Each step makes an expression from earlier ones, so that subexpressions are shared. */
const step = fc.record({
  kind: fc.nat(11),
  op: fc.nat(1000),
  picks: fc.array(fc.nat(1000), { minLength: 3, maxLength: 3 }),
  constant: fc.constantFrom(...CONSTANTS),
});

const range = fc
  .tuple(fc.integer({ min: -12, max: 12 }), fc.constantFrom(1e-3, 0.05, 0.25, 1, 2, 5))
  .map(([quarters, width]) => [quarters / 4, quarters / 4 + width]);

export const recipes = fc.record({
  steps: fc.array(fc.noBias(step), { minLength: 2, maxLength: 9 }),
  box: fc.array(fc.noBias(range), { minLength: VARIABLES, maxLength: VARIABLES }),
  seed: fc.nat(),
});

/** A model without objective or constraints, and the expressions that the recipe makes. */
export function cook({ steps, box }) {
  const model = new Model();
  const made: Expression[] = box.map(([lower, upper], j) =>
    model.var(`x${j}`, { lower, upper, start: (lower + upper) / 2 }),
  );
  for (const { kind, op, picks, constant } of steps) {
    const [a, b, c] = picks.map((pick, k) =>
      k === 0 && pick % 2 ? made[made.length - 1] : made[(pick >> 1) % made.length],
    );
    const makers = [
      () => unary(PLAIN_OPS[op % PLAIN_OPS.length], a),
      () => unary(PLAIN_OPS[op % PLAIN_OPS.length], a.mul(constant)),
      () => unary(PLAIN_OPS[op % PLAIN_OPS.length], a.add(b)),
      () => binary(BINARY_OPS[op % BINARY_OPS.length], a, b.add(constant)),
      () => binary(BINARY_OPS[op % BINARY_OPS.length], constant, a),
      () => a.pow(op % 2 ? constant : model.param(`p${made.length}`, constant).div(2)),
      () => a.mul(b),
      () => a.mul(constant).div(b),
      () => sum([a, b.mul(constant), c.neg(), constant]),
      () => ifElse([a, '<', constant], b, c),
      () => a.mul(constant).mul(log(op % 2 ? a : a.div(b)).add(c)),
      () => logSumExp([a, b]),
    ];
    made.push(makers[kind]());
  }
  return { model, made };
}

/** Points of the box, some of them on its faces. */
export function samples(box, random, count) {
  return Array.from({ length: count }, () =>
    Float64Array.from(box, ([lower, upper]) => {
      const draw = random();
      return draw < 0.1 ? lower : draw < 0.2 ? upper : lower + random() * (upper - lower);
    }),
  );
}

/**
 * Whether the roots are defined at x and floating point can be trusted with them: nothing
 * under them is huge, and a tiny move changes little, so no jump is decided by a rounding.
 */
export function isOrdinary(model, roots, x) {
  const parameters = Float64Array.from(model.definition().parameters, (p) => p.value);
  const parts = topologicalOrder(roots);
  const graph = flatten(parts);
  const valuesAt = (at) => {
    const values = new Float64Array(graph.ops.length);
    evaluateGraph(graph, at, parameters, values);
    return Array.from(graph.roots, (root) => values[root]);
  };
  const values = valuesAt(x);
  const isDefined = (root) => Number.isFinite(values[parts.indexOf(root)]);
  if (!roots.every(isDefined) || values.some((value) => Math.abs(value) > 1e5)) return false;
  // Floating point makes NaN⁰ a number.
  const isPowerOfNaN = (part, k) =>
    part.op === Op.Pow && values[k] === 1 && Number.isNaN(values[parts.indexOf(part.first)]);
  if (parts.some(isPowerOfNaN)) return false;
  return [1e-12, -1e-12].every((nudge) =>
    valuesAt(x.map((value, j) => value + nudge * (j + 1))).every(
      (value, k) => !(Math.abs(value - values[k]) > 1e-5),
    ),
  );
}
