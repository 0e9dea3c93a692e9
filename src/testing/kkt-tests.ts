import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import { clamp, maximumNorm } from '../problem/vectors.js';
import { constraintSizes, slopeSizes } from './term-sizes.js';
import type { Tolerance } from './tolerance.js';

/** Whether what is left of a first-order condition is small enough. */
export interface KktTests {
  /** `slope` is the Lagrangian's, signed as when minimising. A bound may take it up. */
  isStationary(index: number, slope: number): boolean;
  /** `limit` is the one that the multiplier's sign points to, and `distance` the way to it. */
  isComplementary(row: number, limit: number, distance: number): boolean;
}

/** In the model's units, but relative to the objective's slope where that is above 1. */
export function absoluteTests(
  { lower, upper }: Problem,
  { x, gradient }: Evaluation,
  multipliers: Float64Array,
  { absolute }: Tolerance,
): KktTests {
  const scale = Math.max(1, maximumNorm(gradient));
  return {
    // A step down the Lagrangian, cut off at the bounds, must be short.
    isStationary(index: number, slope: number): boolean {
      const roomBelow = Math.min(0, lower[index] - x[index]);
      const roomAbove = Math.max(0, upper[index] - x[index]);
      return Math.abs(clamp(-slope / scale, roomBelow, roomAbove)) <= absolute;
    },
    isComplementary: (row: number, _limit: number, distance: number): boolean =>
      Math.min(Math.abs(multipliers[row]) / scale, distance) <= absolute,
  };
}

/** Each condition against its own terms, so that units do not matter. */
export function relativeTests(
  problem: Problem,
  at: Evaluation,
  multipliers: Float64Array,
  tolerance: Tolerance,
): KktTests {
  const terms = constraintSizes(problem, at);
  const margins = slopeSizes(problem, at, multipliers).map((size) => tolerance.forSize(size));
  // How many margins a multiplier of 1 takes up, over the slopes that it has a share in.
  const weights = new Float64Array(problem.constraintCount);
  at.jacobian.rowSizes(
    margins.map((margin: number): number => (margin > 0 ? 1 / margin : 0)),
    weights,
  );
  const restsOn = (limit: number, distance: number, size?: number): boolean =>
    distance < Infinity && distance <= tolerance.forLimit(limit, size);
  return {
    isStationary(index: number, slope: number): boolean {
      if (!Number.isFinite(slope)) return false;
      const bound = slope > 0 ? problem.lower[index] : problem.upper[index];
      return Math.abs(slope) <= margins[index] || restsOn(bound, Math.abs(at.x[index] - bound));
    },
    isComplementary: (row: number, limit: number, distance: number): boolean =>
      Math.abs(multipliers[row]) * weights[row] <= 1 || restsOn(limit, distance, terms[row]),
  };
}
