import type { Problem } from '../../problem/problem.js';
import { seededRandom } from '../../problem/random.js';
import { clamp } from '../../problem/vectors.js';

/** Later starts stray from the estimates by up to this factor, which is about how good those are. */
const SPREAD = 30;
/** Most quantities are positive, so only this share of the later starts' entries is not. */
const NEGATIVE_SHARE = 0.25;

/** Copies of x in which the chosen variables have the sizes that the model's constants suggest. */
export function* naturalStarts(
  problem: Problem,
  x: ArrayLike<number>,
  chosen: Iterable<number>,
  count: number,
): Generator<Float64Array, void> {
  const sizes = problem.structure.sizes().variables;
  const variables = [...chosen].filter((j) => sizes[j] > 0);
  const random = seededRandom(3);
  for (let k = 0; k < count && variables.length > 0; k++) {
    const start = Float64Array.from(x);
    for (const j of variables) {
      // Half keep their estimate, which for a position among data is far better than any multiple.
      const factor = k === 0 || random() < 0.5 ? 1 : SPREAD ** (2 * random() - 1);
      const isNegative =
        problem.upper[j] <= 0 || (k > 0 && problem.lower[j] < 0 && random() < NEGATIVE_SHARE);
      start[j] = clamp(
        (isNegative ? -factor : factor) * sizes[j],
        problem.lower[j],
        problem.upper[j],
      );
    }
    yield start;
  }
}
