import type { Problem } from '../../problem/problem.js';
import { seededRandom } from '../../problem/random.js';
import type { ScaleFactors } from '../../transform/scaling.js';
import { Grade } from '../termination/candidate.js';
import type { Monitor } from '../termination/monitor.js';
import { naturalStarts } from './natural-starts.js';
import type { Start } from './starting-point.js';

/** Rescaling is repeated while it cuts the violation to this share, or the objective by this share. */
const REVISION_PROGRESS = 1e-3;
/** Each may cover eight decades, the reach of the scaled test. */
const MOST_REVISIONS = 8;
/** Attempts to get off a plateau. */
const PLATEAU_STARTS = 6;
/** How far each shaken start moves a variable, relative to its size. */
const SHAKES = [0.1, 0.5, 1];
/** Beyond this many variables, an attempt is too dear to spend on chance. */
const LARGEST_SHAKEN_MODEL = 2000;

/** Where to try again after a method has got stuck, most promising first. */
export function* restarts(
  problem: Problem,
  x: ArrayLike<number>,
  monitor: Monitor,
  { variables: units }: ScaleFactors,
): Generator<Start> {
  const { best, falseMinima } = monitor;
  const fresh = { multipliers: problem.startMultipliers, isScaled: true };
  // Once the iterates have run off, all that is left to learn is whether the model is feasible.
  if (monitor.ray) yield { ...fresh, x, ignoresObjective: true };
  if (falseMinima.idleVariables.length > 0) {
    const starts = naturalStarts(
      problem,
      best.x.slice(),
      falseMinima.idleVariables,
      PLATEAU_STARTS,
    );
    for (const start of starts) yield { ...fresh, x: start };
    return;
  }
  // The barrier has pushed the point out of the basin that it started in.
  if (falseMinima.wasAboveCeiling) yield { ...fresh, x: best.x, isNear: true };
  // The scaling, chosen at the start, may not suit where the method went.
  for (let count = 0; count < MOST_REVISIONS; count++) {
    const { grade, violation, objective } = best;
    yield { ...fresh, x: best.x, isRevision: true };
    const hasProgressed =
      grade === Grade.Violated
        ? best.grade > grade || best.violation < REVISION_PROGRESS * violation
        : problem.sense * (objective - best.objective) > REVISION_PROGRESS * Math.abs(objective);
    if (!hasProgressed) break;
  }
  if (problem.variableCount > LARGEST_SHAKEN_MODEL) return;
  const random = seededRandom(0);
  for (const size of SHAKES) {
    const shake = (value: number, j: number): number =>
      value + size * Math.max(units[j], Math.abs(value)) * (2 * random() - 1);
    yield { ...fresh, x: Array.from(x, shake) };
  }
}
