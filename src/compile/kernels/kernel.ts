import type { Formula, FormulaPool } from '../../autodiff/formula.js';
import { generateKernel } from './generate.js';
import { interpretKernel } from './interpret.js';
import { expandPowers } from './powers.js';

/**
 * For each term t from `from` up to `to`, with inputs `slots[inputs[t · inputCount + i]]`, adds
 * `scales[t]` times output j to `target[positions[t · outputCount + j]]`. A term whose scale is
 * zero is skipped, so that it does no harm where it is infinite.
 */
export type Kernel = (
  from: number,
  to: number,
  inputs: Int32Array,
  slots: Float64Array,
  scales: Float64Array,
  positions: Int32Array,
  target: Float64Array,
) => void;

const doNothing: Kernel = () => undefined;

/** A page reports each refused attempt as a violation, so one refusal is final. */
let generationAllowed: boolean = true;

export function createKernel(
  pool: FormulaPool,
  outputs: readonly Formula[],
  inputCount: number,
): Kernel {
  if (outputs.length === 0) return doNothing;
  const expanded = expandPowers(pool, outputs);
  if (generationAllowed) {
    try {
      return generateKernel(expanded, inputCount);
    } catch (error) {
      // Hosts refuse with errors of various types, but bad syntax would be our own fault.
      if (error instanceof SyntaxError) throw error;
      generationAllowed = false;
    }
  }
  return interpretKernel(expanded, inputCount);
}
