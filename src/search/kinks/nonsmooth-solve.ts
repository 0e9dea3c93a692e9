import type { Kink } from '../../compile/kinks/find.js';
import { describeKink, ON_KINK, type Reading } from '../../compile/kinks/gauge.js';
import type { LocalSolution } from '../solution.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { isStuck } from '../../verdict/status.js';
import { withdraw } from '../../verdict/kinks.js';
import { isSmoothable } from '../../transform/kinks/pieces.js';
import { closeTo, isFinal, NEAR_KINK, SURE_GAIN, type Attempt } from './attempt.js';
import { walk } from './walk.js';

/** Smoothing widths, as shares of the variables' scales. The coarse ones find the right pieces … */
const COARSE_WIDTHS = [1e-1, 1e-2, 1e-3, 1e-4];
/** … and the fine ones show whether a norm belongs at 0. */
const FINE_WIDTHS = [1e-4, 1e-5, 1e-6, 1e-7, 1e-8];
/** A new round is needed only if the last went astray, or left the point where the norms were tested. */
const MOST_ROUNDS = 4;

/**
 * Solves a model whose kinks have no exact rewrite. It is tried as it stands. If that ends at a kink,
 * smoothing finds the neighbourhood, and solves of the true model on single pieces finish.
 */
export function* solveNonsmooth(attempt: Attempt): Generator<undefined, LocalSolution> {
  const { forms, start, gauge } = attempt;
  let held: Reading[] = [];
  const plain = yield* attempt.solve(forms.base, start, (x) => {
    held = gauge.near(x, NEAR_KINK).filter(({ kink }) => !kink.isMild);
    return held.length > 0;
  });
  if (isFinal(plain) || plain.isProved || plain.status === 'evaluation-error') return plain;
  const isOptimal = plain.status === 'optimal';
  const near = isOptimal
    ? gauge.near(plain.x, ON_KINK)
    : [...gauge.near(plain.x, NEAR_KINK), ...held];
  const jump = near.find(({ isJump }) => isJump);
  if (jump && (!isOptimal || gauge.survey(plain.x).dropsNearby))
    return stopAt(attempt, jump, plain);
  if (near.every(({ isJump }) => isJump)) return plain;
  return yield* settle(attempt, plain, near[0], !isOptimal && !start.state);
}

/** Coarse smoothing may lead to a worse valley, and then the search goes on from the best point. */
function* settle(
  attempt: Attempt,
  plain: LocalSolution,
  blamed: Reading,
  startsCoarse: boolean,
): Generator<undefined, LocalSolution> {
  let best = plain;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const isCoarse = startsCoarse && round === 0;
    const from = isCoarse
      ? yield* smooth(attempt, best, { x: best.x, multipliers: [] }, COARSE_WIDTHS)
      : best;
    const found =
      isCoarse && (isFinal(from) || from.isProved) ? from : yield* finish(attempt, from);
    if (isFinal(found) || found.isProved) return found;
    if (found.status === 'optimal' && !attempt.isLower(best, found)) {
      const jump = attempt.gauge.near(found.x, ON_KINK).find(({ isJump }) => isJump);
      if (!jump) return found;
      return stopAt(attempt, jump, attempt.isLower(found, best) ? found : best);
    }
    const isLower = attempt.isLower(found, best);
    if (isLower || (found.status === 'infeasible' && !attempt.isLower(best, found))) best = found;
    if (!isLower && !isCoarse) break;
  }
  return best.status === 'infeasible' ? best : stopAt(attempt, blamed, best);
}

/** A smoothed norm's slope is a subgradient. So one that stays at 0 as the smoothing vanishes belongs there. */
function* finish(attempt: Attempt, near: LocalSolution): Generator<undefined, LocalSolution> {
  if (attempt.normsNear(near.x, NEAR_KINK).length === 0) return yield* walk(attempt, near, []);
  const from = yield* smooth(attempt, near, closeTo(near), FINE_WIDTHS);
  if (isFinal(from) || from.isProved) return from;
  const apexes: Kink[] = from.status === 'optimal' ? attempt.normsNear(from.x, ON_KINK) : [];
  const found = yield* walk(attempt, from, apexes);
  if (apexes.length === 0 || isFinal(found)) return found;
  if (isStuck(found.status)) return yield* walk(attempt, from, []);
  const hasLeft = attempt.isLower(found, from, SURE_GAIN);
  return hasLeft ? withdraw(found) : found;
}

function* smooth(
  attempt: Attempt,
  from: LocalSolution,
  first: StartingPoint,
  shares: readonly number[],
): Generator<undefined, LocalSolution> {
  const { forms, gauge } = attempt;
  const sizes = gauge
    .survey(from.x)
    .readings.filter(({ kink }) => isSmoothable(kink))
    .map(({ side, size }) => size || Math.abs(side) || 1);
  let found = from;
  for (const share of shares) {
    const form = forms.smoothedBy(sizes.map((size) => share * size));
    found = yield* attempt.solve(form, found === from ? first : found);
    if (found.status !== 'optimal') break;
  }
  // Only the true model can be undefined.
  if (found.status === 'evaluation-error') return { ...withdraw(from), isProved: false };
  // A convex model's only such kinks are norms, and smoothing those relaxes it.
  return { ...attempt.restore(found), isProved: found.status === 'infeasible' && attempt.isConvex };
}

function stopAt({ problem }: Attempt, { kink, isJump }: Reading, at: LocalSolution): LocalSolution {
  const place = describeKink(problem, kink);
  const message = isJump
    ? `Stopped at a jump of ${place}. Solve each side of it by itself, or make it continuous.`
    : `Progress stopped short of an optimum, near the kink of ${place}. Try another start or method.`;
  return { ...at, status: 'stalled', message, state: { ...at.state, isSound: false } };
}
