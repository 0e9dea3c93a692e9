import type { StartingPoint } from '../../local/local-solve.js';
import type { Problem } from '../../problem/problem.js';
import { clamp } from '../../problem/vectors.js';

const OPEN_REACH = 5;
/** A bound beyond this was written to mean "none", and sampling up to it would find nothing. */
const WIDEST_BOX = 1e9;

/** Uniform between a variable's bounds. An open side reaches a few times the start's own size. */
export function randomStart(
  problem: Pick<Problem, 'start' | 'lower' | 'upper' | 'startMultipliers'>,
  random: () => number,
): StartingPoint {
  const x = problem.start.map((start, j) => {
    const centre = clamp(start, problem.lower[j], problem.upper[j]);
    const reach = OPEN_REACH * Math.max(1, Math.abs(centre));
    const from = problem.lower[j] > -WIDEST_BOX ? problem.lower[j] : centre - reach;
    const to = problem.upper[j] < WIDEST_BOX ? problem.upper[j] : centre + reach;
    return from + random() * (to - from);
  });
  return { x, multipliers: problem.startMultipliers };
}
