import { isText, isValue } from './cells.js';
import { TableError } from './error.js';
import type { Row } from './rows.js';

export interface Header {
  /** Absent if the table has no header. */
  readonly names: readonly string[] | undefined;
  readonly units: readonly string[];
  /** The position of the first row of data. */
  readonly firstRow: number;
}

type Cells = readonly string[];

/** What stands for no unit, or underlines a header. */
const DASHES = /^[-–—:]*$/;
const UNIT = new RegExp(
  String.raw`^([([].*[)\]]|.*[/°%^].*|[pnµμumckMG]?(s|m|g|l|L|A|V|W|J|N|K|C|F|M|Hz|Pa|eV|Ω|mol|bar)|` +
    String.raw`(sec|second|min|minute|hour|day|year|count|unit|volt|metre|meter|degree)s?|h|deg|rad|ppm|rpm|dB|a\.u\.)$`,
);

/**
 * Finds the first row that is plainly data, and looks upwards from there. Above the data may stand a
 * title, names of groups, the names, and units. `wanted` are names that are expected.
 */
export function findHeader(all: readonly Row[], width: number, wanted: Cells): Header {
  const rows = all.filter(({ cells, isComment }) => cells.length > 0 && !isComment);
  const columns = valueColumns(rows, width);
  const count = ({ cells }: Row, test: (cell: string) => boolean): number =>
    columns.filter((k) => test(cells[k] ?? '')).length;
  const hasValue = (row: Row): boolean => count(row, isValue) > 0;
  // A title fills the first column alone.
  const mayBeHeader = ({ cells }: Row): boolean =>
    cells.some(isText) && columns.some((k) => cells[k] && (k > 0 || columns.length === 1));

  const plain = rows.findIndex(
    (row) => count(row, isText) === 0 && 2 * count(row, isValue) > columns.length,
  );
  const first = plain >= 0 ? plain : rows.findIndex(hasValue);
  if (first < 0) throw new TableError('The table has no rows of numbers.');
  const above = rows.slice(0, first);
  let last = above.findLastIndex((row) => mayBeHeader(row) && !hasValue(row));
  // Names may be numbers, as in a row of years.
  if (last < 0) last = above.findLastIndex((row) => mayBeHeader(row) && count(row, isText) > 0);
  if (last < 0) {
    const start = above.find((row) => hasValue(row) && row.cells.length === width);
    const firstRow = all.indexOf(start ?? rows[first]);
    return { names: commentedNames(all.slice(0, firstRow), width), units: [], firstRow };
  }

  let top = last;
  while (top > 0 && rows[top - 1].line === rows[top].line - 1 && mayBeHeader(rows[top - 1])) top--;
  const block = rows.slice(top, last + 1).map(({ cells }) => cells);
  const chosen = rowOfNames(block, wanted);
  const start = rows.find(({ cells }, k) => k > last && !cells.every((cell) => DASHES.test(cell)));
  const units = (block[chosen + 1] ?? []).map((unit) =>
    unit.replace(DASHES, '').replace(/^[([](.*)[)\]]$/, '$1'),
  );
  return { names: block[chosen], units, firstRow: all.indexOf(start as Row) };
}

/** Those in which values outnumber words, in the lower half of the rows. */
function valueColumns(rows: readonly Row[], width: number): number[] {
  const full = rows.filter(({ cells }) => cells.length === width && cells.some(isValue));
  const lower = full.slice(Math.floor(full.length / 2));
  return Array.from({ length: width }, (_, k) => k).filter((k) => {
    const cells = lower.map((row) => row.cells[k]);
    return cells.filter(isValue).length >= Math.max(1, cells.filter(isText).length);
  });
}

/** The row with the most wanted names, or else the lowest that is not one of units. */
function rowOfNames(block: readonly Cells[], wanted: Cells): number {
  const matches = block.map((cells) => cells.filter((cell) => wanted.includes(cell)).length);
  const most = Math.max(...matches);
  if (most > 0) return matches.indexOf(most);
  const areUnits = (cells: Cells): boolean =>
    2 * cells.filter((cell) => UNIT.test(cell) || DASHES.test(cell)).length > cells.length;
  return Math.max(
    0,
    block.findLastIndex((cells) => !areUnits(cells.filter(Boolean))),
  );
}

/** gnuplot and NumPy write the names in the last comment before the data. */
function commentedNames(above: readonly Row[], width: number): Cells | undefined {
  const cells = above.findLast((row) => row.isComment && row.cells.some(isText))?.cells;
  const isProse = cells?.some((cell) => isValue(cell) || cell.endsWith(':'));
  return cells?.length === width && !isProse ? cells : undefined;
}
