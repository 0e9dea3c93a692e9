import type { Kink } from '../../compile/kinks/find.js';
import { isWithin, ON_KINK, type Reading } from '../../compile/kinks/gauge.js';
import type { LocalSolution } from '../../local/local-solution.js';
import { hasPieces } from '../../transform/kinks/pieces.js';
import { closeTo, isFinal, NEAR_KINK, type Attempt } from './attempt.js';

/** Up to this many kinks through one point, every piece around it is tried. */
const MOST_ENUMERATED = 4;
/** Each move lowers the objective, so this only ends a creep along endless pieces. */
const MOST_MOVES = 500;

/** Solves the true model piece by piece, until no piece around the point is lower. */
export function* walk(
  attempt: Attempt,
  from: LocalSolution,
  apexes: readonly Kink[],
): Generator<undefined, LocalSolution> {
  const { forms, gauge, journal } = attempt;
  const read = (x: ArrayLike<number>): Reading[] =>
    gauge.survey(x).readings.filter(({ kink }) => hasPieces(kink));
  const isAtOtherApex = (x: ArrayLike<number>): boolean =>
    attempt.normsNear(x, ON_KINK).some((norm) => !apexes.includes(norm));
  const solvePiece = (
    piece: readonly number[],
    start: LocalSolution,
  ): Generator<undefined, LocalSolution> =>
    forms.pieceWith(piece, apexes).solve(journal, closeTo(start), isAtOtherApex);
  let signs: number[] = read(from.x).map(({ side }) => (side < 0 ? -1 : 1));
  let found = yield* solvePiece(signs, from);
  for (let moves = 0; !isFinal(found); moves++) {
    const here = attempt.restore(found);
    if (moves === MOST_MOVES) return { ...here, status: 'stalled' };
    const share = found.status === 'optimal' ? ON_KINK : NEAR_KINK;
    const ties = read(found.x).flatMap((reading, k) => (isWithin(reading, share) ? [k] : []));
    const before = found;
    for (const flipped of subsetsToFlip(ties)) {
      const other = signs.map((sign, k) => (flipped.has(k) ? -sign : sign));
      const trial = yield* solvePiece(other, here);
      if (!isWorthTaking(attempt, trial, found)) continue;
      [found, signs] = [trial, other];
      break;
    }
    if (found === before) break;
  }
  return attempt.restore(found);
}

function isWorthTaking(attempt: Attempt, trial: LocalSolution, found: LocalSolution): boolean {
  if (isFinal(trial) || attempt.isLower(trial, found)) return true;
  return trial.status === 'optimal' && found.status !== 'optimal' && !attempt.isLower(found, trial);
}

/**
 * Where the kinks' normals are independent, a descent into any piece shows in this piece or in the
 * opposite one, which therefore comes first.
 */
function subsetsToFlip(ties: readonly number[]): Set<number>[] {
  if (ties.length > MOST_ENUMERATED) return [new Set(ties)];
  const all = 2 ** ties.length - 1;
  return Array.from(
    { length: all },
    (_, k) => new Set(ties.filter((_, bit) => ((all - k) >> bit) & 1)),
  );
}
