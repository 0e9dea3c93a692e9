import type { Kink } from '../../compile/kinks/find.js';
import { isWithin, ON_KINK, type Reading } from '../../compile/kinks/gauge.js';
import { hasPieces, sideRows } from '../../transform/kinks/pieces.js';
import { piecesAround, withdraw } from '../../verdict/kinks.js';
import type { LocalSolution } from '../solution.js';
import { closeTo, isFinal, NEAR_KINK, type Attempt } from './attempt.js';

/** Each move lowers the objective, so this only ends a creep along endless pieces. */
const MOST_MOVES = 500;

/** Solves the true model piece by piece, until no piece around the point is lower. */
export function* walk(
  attempt: Attempt,
  from: LocalSolution,
  apexes: readonly Kink[],
): Generator<undefined, LocalSolution> {
  const { forms, gauge } = attempt;
  const rows = sideRows(attempt.problem, apexes);
  const read = (x: ArrayLike<number>): Reading[] =>
    gauge.survey(x).readings.filter(({ kink }) => hasPieces(kink));
  const isAtOtherApex = (x: ArrayLike<number>): boolean =>
    attempt.normsNear(x, ON_KINK).some((norm) => !apexes.includes(norm));
  const solvePiece = (
    piece: readonly number[],
    start: LocalSolution,
  ): Generator<undefined, LocalSolution> =>
    attempt.solve(forms.pieceWith(piece, apexes), closeTo(start), isAtOtherApex);
  let signs: number[] = read(from.x).map(({ side }) => (side < 0 ? -1 : 1));
  let found = yield* solvePiece(signs, from);
  for (let moves = 0; !isFinal(found) && moves < MOST_MOVES; moves++) {
    const before = found;
    const here = attempt.restore(found);
    const share = found.status === 'optimal' ? ON_KINK : NEAR_KINK;
    const ties = read(found.x).flatMap((reading, k) => (isWithin(reading, share) ? [k] : []));
    if (ties.length === 0) return here;
    const { problem } = forms.pieceWith(signs, apexes);
    const { flips, isExhaustive } = piecesAround(
      problem,
      found.x,
      ties.map((k) => rows[k]),
    );
    for (const flipped of flips) {
      const other = signs.slice();
      for (const tie of flipped) other[ties[tie]] *= -1;
      const trial = yield* solvePiece(other, here);
      if (!isWorthTaking(attempt, trial, found)) continue;
      [found, signs] = [trial, other];
      break;
    }
    if (found === before) return isExhaustive || attempt.isConvex ? here : withdraw(here);
  }
  return attempt.restore(isFinal(found) ? found : withdraw(found));
}

function isWorthTaking(attempt: Attempt, trial: LocalSolution, found: LocalSolution): boolean {
  if (isFinal(trial) || attempt.isLower(trial, found)) return true;
  return trial.status === 'optimal' && found.status !== 'optimal' && !attempt.isLower(found, trial);
}
