import { Column } from '../expression/column.js';
import type { Expression } from '../expression/expression.js';
import { topologicalOrder } from '../expression/traverse.js';
import { signalsIn, type Signal } from '../model/trajectory-symbols.js';
import type { Stack } from './several/several.js';

/** The column along which a prediction is a curve, if it reads just one. */
export function axisOf(predicted: Expression): Column | undefined {
  const columns = topologicalOrder([predicted]).filter((node) => node instanceof Column);
  return columns.length === 1 ? columns[0] : undefined;
}

/** The same by name, for one of several equations. A curve over time takes its inputs from the fitted data. */
export function axisAmong({ dynamics, outputs }: Stack, name: string): string | undefined {
  const output = outputs.get(name) as Expression;
  if (!dynamics) return axisOf(output)?.name;
  const isKnown = (signal: Signal): boolean =>
    signal.role !== 'input' || dynamics.drivers.has(signal);
  return signalsIn([output]).every(isKnown) ? dynamics.clock : undefined;
}

/** Evenly spaced places from the least of the cells to the greatest. */
export function placesAcross(cells: ArrayLike<number>, count: number): number[] {
  let [from, to] = [Infinity, -Infinity];
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    if (cell < from) from = cell;
    if (cell > to) to = cell;
  }
  return Array.from({ length: count }, (_, k) => from + ((to - from) * k) / (count - 1));
}
