import { Op } from '../../operators/operators.js';
import { NO_BOUND, type Problem, type SparsePattern } from '../../problem/problem.js';
import type { Graph } from '../graph.js';

/** Up to this many variables, an estimate of the magnitudes takes a few milliseconds. */
const SMALL_MODEL = 500;
/** Enough of each list to tell a model's style. */
const SAMPLES = 500;
/** Numbers are ordinary if they lie about this many bits from 1: nearly four decades. */
const ORDINARY_BITS = 12;

/**
 * Whether rows or curvature link many variables together. Most such models are discretised, and an
 * estimate of magnitudes would cost time only to mistake the step for a unit. Variables that have nothing
 * to do with one another do not count, so they cannot change how the rest is scaled.
 */
export function isLargeAndLinked(problem: Problem): boolean {
  const {
    variableCount: n,
    constraintCount: m,
    linkCount,
    jacobianPattern,
    hessianPattern,
  } = problem;
  if (n <= SMALL_MODEL) return false;
  // A union–find forest, in which a root holds its component's size, negated.
  const parents = new Int32Array(n + linkCount).fill(-1);
  const rootOf = (j: number): number => (parents[j] < 0 ? j : (parents[j] = rootOf(parents[j])));
  const isLargeOnceJoined = (
    { starts, columns }: SparsePattern,
    row: number,
    first: number,
  ): boolean => {
    for (let e = starts[row]; e < starts[row + 1]; e++) {
      const [a, b] = [rootOf(first), rootOf(columns[e])];
      if (a === b) continue;
      parents[a] += parents[b];
      parents[b] = a;
      if (-parents[a] > SMALL_MODEL) return true;
    }
    return false;
  };
  for (let row = 0; row < m + linkCount; row++) {
    const first = row < m ? jacobianPattern.columns[jacobianPattern.starts[row]] : n + row - m;
    if (isLargeOnceJoined(jacobianPattern, row, first)) return true;
  }
  return parents.some((_, row) => isLargeOnceJoined(hessianPattern, row, row));
}

/** Whether a model's coefficients and limits are near enough to 1 to trust its units. */
export function hasOrdinaryNumbers(
  graph: Graph,
  problem: Problem,
  parameters: Float64Array,
): boolean {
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
