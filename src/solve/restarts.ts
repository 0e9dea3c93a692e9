import type { Problem } from '../problem/problem.js';
import { seededRandom } from '../problem/random.js';
import type { Candidate } from '../result/candidate.js';
import type { Start } from '../subproblem/starting-point.js';

/** The objective's weight in the attempt that looks for feasibility first: about 1e-4. */
const FEASIBILITY_FIRST = 2 ** -13;
/** How far each shaken start moves a variable, relative to its size. */
const SHAKES = [0.1, 0.5, 1];
/** Beyond this many variables, an attempt is too dear to spend on chance. */
const LARGEST_SHAKEN_MODEL = 2000;

/** Where to try again after a method has got stuck, most promising first. */
export function* restarts(
  problem: Problem,
  x: ArrayLike<number>,
  best: Candidate,
): Generator<Start> {
  const fresh = { multipliers: problem.startMultipliers, isScaled: true };
  // The scaling, chosen at the start, may not suit where the method went.
  yield { ...fresh, x: best.x };
  if (problem.constraintCount > 0) yield { ...fresh, x, objectiveShare: FEASIBILITY_FIRST };
  if (problem.variableCount > LARGEST_SHAKEN_MODEL) return;
  const random = seededRandom(0);
  for (const size of SHAKES) {
    const shake = (value: number): number =>
      value + size * Math.max(1, Math.abs(value)) * (2 * random() - 1);
    yield { ...fresh, x: Array.from(x, shake) };
  }
}
