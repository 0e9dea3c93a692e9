import { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import type { Scaling } from '../../transform/scaling.js';
import { copy } from '../../problem/vectors.js';
import { naturalStarts } from '../start/natural-starts.js';

/** Past the first argument a function such as tanh is levelling off; past the second, exp is lost in rounding. */
const IN_TAIL = 4;
const UNDERFLOWED = 36;
/** A variable has no effect if this share of its scale … */
const NUDGE = 1e-3;
/** … changes the objective and each scaled row by less than this share. */
const NO_EFFECT = 1e-10;
/** A move to somewhere else has an effect if it changes one of them by this share. */
const CLEAR_EFFECT = 1e-6;
/** Each suspect costs an evaluation, and so does each of the other places. */
const MOST_SUSPECTS = 100;
const OTHER_PLACES = 8;

/** The variables that have no effect at a point only because their terms have underflowed. */
export function variablesOnPlateau(problem: Problem, scaling: Scaling, at: Evaluation): number[] {
  const { structure, lower, upper } = problem;
  const slope = (j: number): number => Math.abs(at.gradient[j]) * scaling.variables[j];
  const suspects = structure.variablesInTails(at.x, IN_TAIL).sort((a, b) => slope(a) - slope(b));
  if (suspects.length === 0) return [];
  const other = new Evaluation(problem);
  const differsAt = (x: Float64Array, share: number): boolean => {
    copy(other.x, x);
    other.computeValues();
    return (
      Math.abs(other.objective - at.objective) > share * Math.abs(at.objective) ||
      other.constraints.some(
        (value, i) => Math.abs(value - at.constraints[i]) * scaling.rows[i] > share,
      )
    );
  };
  const idle = suspects
    .slice(0, MOST_SUSPECTS)
    .filter((j) => {
      const nudged = at.x.slice();
      const nudge = NUDGE * scaling.variables[j];
      nudged[j] += at.x[j] + nudge <= upper[j] ? nudge : -nudge;
      return lower[j] < upper[j] && !differsAt(nudged, NO_EFFECT);
    })
    .sort((a, b) => a - b);
  // A variable may also be idle for good, as is the temperature of a reactor that nothing enters.
  for (const x of naturalStarts(problem, at.x, idle, OTHER_PLACES)) {
    if (differsAt(x, CLEAR_EFFECT)) return idle;
  }
  const underflowed = new Set(idle.length > 0 ? structure.variablesInTails(at.x, UNDERFLOWED) : []);
  return idle.filter((j) => underflowed.has(j));
}
