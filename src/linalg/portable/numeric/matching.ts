import {
  filledInts,
  type float,
  floats,
  type Floats,
  type int,
  type Ints,
  mark,
  release,
} from '../platform/memory.js';
import type { Structure } from '../symbolic/structure.js';

/** A row with a sound diagonal makes a second-rate mate: two weak rows solve each other's trouble. */
const SOUND_MATE: float = 0.1;
/** Each pass accepts entries down to this part of the last pass's share of a row's best. */
const RELAXATION: float = 0.4;
const PASSES: int = 5;

/**
 * Greedily mates each row whose diagonal is below `weak` with a neighbour to which it has a large
 * entry, so that the two make a stable 2×2 pivot. Gives the mates by row of the matrix, or -1.
 */
export function matchWeakRows(
  size: int,
  order: Ints,
  structure: Structure,
  values: Floats,
  weak: float,
): Ints {
  const mate = filledInts(size, -1);
  const heap = mark();
  const best = floats(size);
  let share: float = 1;
  // Pass 0 only finds each weak row's best score.
  for (let pass = 0; pass <= PASSES; pass++) {
    for (let column = 0; column < size; column++) {
      const columnIsWeak = Math.abs(values[column]) < weak;
      for (let p = structure.columnStart[column]; p < structure.columnStart[column + 1]; p++) {
        const row = structure.rowOf[p];
        if (mate[order[column]] >= 0) break;
        const rowIsWeak = Math.abs(values[row]) < weak;
        if (mate[order[row]] >= 0 || !(columnIsWeak || rowIsWeak) || values[p] === 0) continue;
        const score = Math.abs(values[p]) * (columnIsWeak && rowIsWeak ? 1 : SOUND_MATE);
        if (pass === 0) {
          if (columnIsWeak && score > best[column]) best[column] = score;
          if (rowIsWeak && score > best[row]) best[row] = score;
        } else if (score >= share * best[column] && score >= share * best[row]) {
          mate[order[column]] = order[row];
          mate[order[row]] = order[column];
        }
      }
    }
    if (pass > 0) share *= RELAXATION;
  }
  release(heap);
  return mate;
}
