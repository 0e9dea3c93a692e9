import type { Step } from './dual.js';
import { FEASIBILITY, OPTIMALITY, Side, SMALLEST_PIVOT, type Tableau } from './tableau.js';

/** One step of the primal simplex method, from a feasible basis with true reduced costs. */
export function primalStep(tableau: Tableau): Step {
  const { reducedCosts, lower, upper, column, sides } = tableau;
  const entering = steepest(tableau);
  if (entering < 0) return 'optimal';
  const direction = reducedCosts[entering] < 0 ? 1 : -1;
  const range = upper[entering] - lower[entering];
  tableau.computeColumn(entering);
  const position = blockingRow(tableau, direction, range);
  if (position < 0) {
    if (range === Infinity) return 'unbounded';
    tableau.follow(direction * range);
    tableau.place(entering, -sides[entering]);
    return 'moved';
  }
  tableau.computeRow(position);
  if (!tableau.isSound(position, entering)) return 'unsound';
  tableau.pivot(position, direction * column[position] > 0 ? Side.Lower : Side.Upper, entering);
  return 'moved';
}

function steepest({ sides, reducedCosts, lower, upper, size }: Tableau): number {
  let chosen = -1;
  let most = OPTIMALITY;
  for (let j = 0; j < size; j++) {
    const gain = sides[j] === Side.Free ? Math.abs(reducedCosts[j]) : sides[j] * reducedCosts[j];
    if (gain > most && lower[j] < upper[j]) {
      most = gain;
      chosen = j;
    }
  }
  return chosen;
}

/** Harris's two passes: the largest pivot among the rows that block about first, if any does within `range`. */
function blockingRow(tableau: Tableau, direction: number, range: number): number {
  const { x, lower, upper, column, matrix } = tableau;
  const { heads } = tableau.basis;
  const roomOf = (i: number): number =>
    Math.max(
      0,
      direction * column[i] > 0 ? x[heads[i]] - lower[heads[i]] : upper[heads[i]] - x[heads[i]],
    );
  let reach = Infinity;
  for (let i = 0; i < matrix.rowCount; i++) {
    const rate = Math.abs(column[i]);
    if (rate > SMALLEST_PIVOT) reach = Math.min(reach, (roomOf(i) + FEASIBILITY) / rate);
  }
  if (reach >= range) return -1;
  let chosen = -1;
  let largest = SMALLEST_PIVOT;
  for (let i = 0; i < matrix.rowCount; i++) {
    const rate = Math.abs(column[i]);
    if (rate > largest && roomOf(i) <= reach * rate) {
      largest = rate;
      chosen = i;
    }
  }
  return chosen;
}
