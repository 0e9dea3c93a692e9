import type { Problem } from '../../problem/problem.js';
import { seededRandom } from '../../problem/random.js';
import type { Judge } from '../termination/judge.js';
import { UNSCALED_TOLERANCE } from '../termination/tolerances.js';
import type { Start } from './starting-point.js';

/** The objective's weight in the attempt that looks for feasibility first: about 1e-4. */
const FEASIBILITY_FIRST = 2 ** -13;
/** A weight that no step will notice. It cannot be zero, since multipliers are divided by it. */
const FEASIBILITY_ONLY = 2 ** -200;
/** Rescaling is repeated for as long as it cuts the violation to this share. */
const RESUME_PROGRESS = 1e-3;
/** How far each shaken start moves a variable, relative to its size. */
const SHAKES = [0.1, 0.5, 1];
/** Beyond this many variables, an attempt is too dear to spend on chance. */
const LARGEST_SHAKEN_MODEL = 2000;

/** Where to try again after a method has got stuck, most promising first. */
export function* restarts(problem: Problem, x: ArrayLike<number>, judge: Judge): Generator<Start> {
  const fresh = { multipliers: problem.startMultipliers, isScaled: true };
  // After a runaway, all that is left to learn is whether the model is feasible.
  if (judge.runawayPoint) return yield { ...fresh, x, objectiveShare: FEASIBILITY_ONLY };
  // The scaling, chosen at the start, may not suit where the method went.
  for (let before = Infinity; judge.best.violation < RESUME_PROGRESS * before;) {
    before = judge.best.violation;
    yield { ...fresh, x: judge.best.x };
    if (before <= UNSCALED_TOLERANCE) break;
  }
  if (problem.constraintCount > 0) yield { ...fresh, x, objectiveShare: FEASIBILITY_FIRST };
  if (problem.variableCount > LARGEST_SHAKEN_MODEL) return;
  const random = seededRandom(0);
  for (const size of SHAKES) {
    const shake = (value: number): number =>
      value + size * Math.max(1, Math.abs(value)) * (2 * random() - 1);
    yield { ...fresh, x: Array.from(x, shake) };
  }
}
