import type { Roster } from '../data.js';
import { styled } from './dom.js';

const CELL = 'padding: 3px 6px; border-bottom: 1px solid #8883; white-space: nowrap';
/** The names of the rows stay in view while the rest scrolls. */
const ROW_NAME = `${CELL}; font-weight: 600; position: sticky; left: 0; background: #fff`;
/** Hues this many degrees apart stay distinct for the most labels. */
const GOLDEN_ANGLE = 137.5;
const FIRST_HUE = 210;

/** Every row and column with its label. Cells that say the same have the same colour. */
export function rosterGrid({ rows, columns, cells }: Roster): HTMLElement {
  const texts = cells.map((row) => row.map((cell) => cell.join(' + ')));
  const hues = new Map(
    [...new Set(texts.flat().filter(Boolean))].map((text, k) => [
      text,
      FIRST_HUE + k * GOLDEN_ANGLE,
    ]),
  );
  const cellOf = (text: string): HTMLElement =>
    styled(
      `${CELL}; text-align: center${text && `; background: hsl(${hues.get(text)} 70% 55% / 0.28)`}`,
      text,
    );
  const grid = styled(
    `display: grid; grid-template-columns: max-content repeat(${columns.length}, minmax(max-content, 1fr)); min-width: max-content; font-size: 12px`,
    styled(ROW_NAME),
    ...columns.map((column) => styled(`${CELL}; font-weight: 600; text-align: center`, column)),
  );
  rows.forEach((row, k) => grid.append(styled(ROW_NAME, row), ...texts[k].map(cellOf)));
  return styled('display: block; overflow-x: auto; margin: 6px 0', grid);
}
