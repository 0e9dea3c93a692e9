import { Op } from '../../operators/operators.js';
import { NO_BOUND, type Problem } from '../../problem/problem.js';
import type { Graph } from '../graph.js';

/** Up to this many variables, an estimate of the magnitudes takes a few milliseconds. */
const SMALL_MODEL = 500;
/** Enough of each list to tell a model's style. */
const SAMPLES = 500;
/** Numbers are ordinary if they lie about this many bits from 1: nearly four decades. */
const ORDINARY_BITS = 12;

/**
 * Whether a model is large, and its coefficients and limits near enough to 1 to trust its units. Most
 * such models are discretised, and an estimate would cost time only to mistake the step for a unit.
 */
export function isTakenAsWritten(
  graph: Graph,
  problem: Problem,
  parameters: Float64Array,
): boolean {
  if (problem.variableCount <= SMALL_MODEL) return false;
  const { start, lower, upper, constraintLower, constraintUpper } = problem;
  return (
    distanceFromOne([coefficientsOf(graph), parameters]) <= ORDINARY_BITS &&
    hiddenCoefficients(graph).every((list) => distanceFromOne([list]) <= ORDINARY_BITS) &&
    distanceFromOne([start, lower, upper, constraintLower, constraintUpper]) <= ORDINARY_BITS
  );
}

function coefficientsOf({ weights, starts, ops }: Graph): Float64Array {
  return weights.subarray(0, starts[ops.length]);
}

/** Those of an outline lie in its forms, and among the constants that fill them. */
function hiddenCoefficients({ forms, ops, values }: Graph): Float64Array[] {
  if (forms.size === 0) return [];
  const constants = values.filter((_, node) => ops[node] === Op.Constant);
  return [constants, ...Array.from(forms.values(), coefficientsOf)];
}

/** The root mean square of the logarithms. Zeros and absent bounds say nothing about units. */
function distanceFromOne(lists: readonly Float64Array[]): number {
  let squares = 0;
  let count = 0;
  for (const list of lists) {
    // An odd stride does not fall in step with pairs of operands.
    const stride = 2 * Math.floor(list.length / SAMPLES / 2) + 1;
    for (let k = 0; k < list.length; k += stride) {
      const size = Math.abs(list[k]);
      if (size === 0 || size >= NO_BOUND) continue;
      squares += stride * Math.log2(size) ** 2;
      count += stride;
    }
  }
  return Math.sqrt(squares / Math.max(1, count));
}
