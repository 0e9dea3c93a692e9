import type { Problem } from '../../problem/problem.js';
import { withinBounds } from '../../problem/vectors.js';
import { NOISE_MARGIN } from '../../verdict/tolerances.js';
import type { LocalSolution } from '../solution.js';
import type { TrustRegion } from './trust-region.js';

/** A search that converges as Newton's method does takes fewer steps. */
const LONG_PATH = 30;
/** This many steps show which way the valley runs. */
const LAST_STRETCH = 10;
/** Multiples of the last stretch. A long leap may leave the valley, and a short one gain less than the noise. */
const LEAPS = [1, 1 / 3, 3];

/**
 * A long search has crept along a valley. Where that bends, noise hides the gain of every straight step, though the
 * floor still falls. So the search starts again from further ahead, for as long as that ends lower.
 */
export function* followValley(
  problem: Problem,
  { path, hiddenGain }: TrustRegion,
  found: LocalSolution,
  solveFrom: (x: Float64Array) => Generator<undefined, LocalSolution>,
): Generator<undefined, LocalSolution> {
  if (hiddenGain === undefined || path.length < LONG_PATH) return found;
  let best = found;
  let behind: ArrayLike<number> = path[path.length - LAST_STRETCH];
  for (let tried = 0; best.status === 'optimal' && tried < LEAPS.length;) {
    const share = LEAPS[tried++];
    const ahead = best.x.map((value, j) => value + share * (value - behind[j]));
    const next = yield* solveFrom(withinBounds(problem, ahead));
    const { status, message } = next;
    const gain = problem.sense * (best.objective - next.objective);
    if (next.isFeasible && gain > NOISE_MARGIN * hiddenGain)
      [best, behind, tried] = [next, best.x, 0];
    else if (status === 'time-limit' || status === 'aborted') return { ...best, status, message };
  }
  return best;
}
