import type { Formula, FormulaPool } from '../../autodiff/formula.js';
import { memory } from '../../wasm/arena.js';
import { generateKernel, ifGenerationAllowed } from './generate.js';
import { interpretKernel } from './interpret.js';
import type { Kernel } from './kernel.js';
import { expandPowers } from './powers.js';
import type { WasmKernel } from './wasm/linked.js';
import { termKernel } from './wasm/terms.js';

/** Fewer terms than this cost less to interpret, over a usual solve, than to compile. */
const MANY_TERMS = 24;

const doNothing: Kernel = () => undefined;

/** It runs as WebAssembly where that pays and can be had, else as JavaScript, else by a plain evaluator. */
export function createKernel(
  pool: FormulaPool,
  outputs: readonly Formula[],
  inputCount: number,
): Kernel {
  if (outputs.length === 0) return doNothing;
  const expanded = expandPowers(pool, outputs);
  let compiled: WasmKernel | undefined;
  let scripted: Kernel | undefined;
  return (from, to, inputs, slots, scales, positions, target) => {
    const { arena } = memory;
    if (arena && to - from >= MANY_TERMS) {
      compiled ??= termKernel(expanded, inputCount);
      if (compiled.run(arena, [from, to, inputs, slots, scales, positions, target])) return;
    }
    scripted ??=
      ifGenerationAllowed(() => generateKernel(expanded, inputCount)) ??
      interpretKernel(expanded, inputCount);
    scripted(from, to, inputs, slots, scales, positions, target);
  };
}
