import type { Step } from './dual.js';
import { FEASIBILITY, OPTIMALITY, Side, SMALLEST_PIVOT, type Tableau } from './tableau.js';

/** One step of the primal simplex method, from a feasible basis with true reduced costs. It keeps Devex's weights. */
export function primalStep(tableau: Tableau, weights: Float64Array): Step {
  const { reducedCosts, lower, upper, column, sides } = tableau;
  const entering = steepest(tableau, weights);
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
  const { indices, values, count } = tableau.row;
  const scaled = weights[entering] / column[position] ** 2;
  for (let k = 0; k < count; k++) {
    const estimate = scaled * values[indices[k]] ** 2;
    if (estimate > weights[indices[k]]) weights[indices[k]] = estimate;
  }
  weights[tableau.basis.heads[position]] = Math.max(1, scaled);
  tableau.pivot(position, direction * column[position] > 0 ? Side.Lower : Side.Upper, entering);
  return 'moved';
}

function steepest(
  { sides, reducedCosts, lower, upper, size }: Tableau,
  weights: Float64Array,
): number {
  let chosen = -1;
  let most = 0;
  for (let j = 0; j < size; j++) {
    const gain = sides[j] === Side.Free ? Math.abs(reducedCosts[j]) : sides[j] * reducedCosts[j];
    if (gain > OPTIMALITY && gain * gain > most * weights[j] && lower[j] < upper[j]) {
      most = (gain * gain) / weights[j];
      chosen = j;
    }
  }
  return chosen;
}

/** Harris's two passes: the largest pivot among the rows that block about first, if any does within `range`. */
function blockingRow(tableau: Tableau, direction: number, range: number): number {
  const { x, lower, upper, column, matrix, candidates: rows, inverseRow: steps } = tableau;
  const { heads } = tableau.basis;
  let reach = Infinity;
  let count = 0;
  for (let i = 0; i < matrix.rowCount; i++) {
    const rate = Math.abs(column[i]);
    if (!(rate > SMALLEST_PIVOT)) continue;
    const j = heads[i];
    const room = Math.max(0, direction * column[i] > 0 ? x[j] - lower[j] : upper[j] - x[j]);
    if (!(room <= reach * rate)) continue;
    reach = Math.min(reach, (room + FEASIBILITY) / rate);
    rows[count] = i;
    steps[count++] = room / rate;
  }
  let chosen = -1;
  for (let k = 0; k < count && reach < range; k++) {
    if (steps[k] <= reach && (chosen < 0 || Math.abs(column[rows[k]]) > Math.abs(column[chosen])))
      chosen = rows[k];
  }
  return chosen;
}
