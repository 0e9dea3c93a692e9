import type { Problem } from '../../problem/problem.js';
import { unitOf } from '../../transform/scaling.js';

/** A bound more than this share of a unit away is left for the steps to find. */
const FARTHEST_MOVE = 0.1;

/**
 * Puts each variable on the bound that its multiplier says is active. An interior-point solver
 * leaves it a little inside, and so does a bound that has moved since. Such a solver gives idle
 * bounds a tiny multiplier too, so in scaled units the multiplier must outweigh the distance.
 */
export function moveToActiveBounds(
  problem: Problem,
  x: number[],
  boundMultipliers: readonly number[],
): void {
  for (let j = 0; j < x.length; j++) {
    const multiplier = problem.sense * boundMultipliers[j];
    const bound = multiplier < 0 ? problem.lower[j] : problem.upper[j];
    if (multiplier === 0 || x[j] === bound) continue;
    const sizes = problem.structure.sizes();
    const unit = unitOf(problem, sizes, j);
    const weight = (Math.abs(multiplier) * unit) / (sizes.objective || 1);
    if (Math.abs(x[j] - bound) / unit < Math.min(weight, FARTHEST_MOVE)) x[j] = bound;
  }
}
