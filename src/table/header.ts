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

const UNIT = new RegExp(
  String.raw`^([([].*[)\]]|.*[/°%^].*|[-–—]+|[pnµμumckMG]?(s|m|g|l|L|A|V|W|J|N|K|C|F|M|Hz|Pa|eV|Ω|mol|bar)|` +
    String.raw`(sec|second|min|minute|hour|day|year|count|unit|volt|metre|meter|degree)s?|h|deg|rad|ppm|rpm|dB|a\.u\.)$`,
);

/**
 * Finds the first row with a value in every column of values, and looks upwards from there. Above the
 * data may stand a title, names of groups, the names, and units. `wanted` are names that are expected.
 */
export function findHeader(all: readonly Row[], width: number, wanted: readonly string[]): Header {
  const rows = all.filter(({ cells, isComment }) => cells.length > 0 && !isComment);
  const columns = valueColumns(rows, width);
  const count = ({ cells }: Row, test: (cell: string) => boolean): number =>
    columns.filter((k) => test(cells[k] ?? '')).length;
  // The first column may be an index with no name.
  const spansTable = ({ cells }: Row): boolean =>
    cells.length > 0 &&
    columns.filter((k) => k > 0 && cells[k]).length >= Math.min(1, columns.at(-1) ?? 0);
  const full = rows.findIndex(
    (row) => count(row, isText) === 0 && 2 * count(row, isValue) > columns.length,
  );
  const first = full >= 0 ? full : rows.findIndex((row) => count(row, isValue) > 0);
  if (first < 0) throw new TableError('The table has no rows of numbers.');

  const above = rows.slice(0, first);
  const lowest = above.findLastIndex((row) => count(row, isValue) === 0 && spansTable(row));
  // Names may be numbers, as in a row of years.
  const last =
    lowest >= 0 ? lowest : above.findLastIndex((row) => count(row, isText) > 0 && spansTable(row));
  if (last < 0) {
    const start = rows.findIndex((row) => count(row, isValue) > 0 && spansTable(row));
    const firstRow = all.indexOf(rows[start >= 0 ? Math.min(start, first) : first]);
    return { names: commentedNames(all.slice(0, firstRow), width), units: [], firstRow };
  }

  let top = last;
  while (top > 0 && above[top - 1].line === above[top].line - 1 && spansTable(above[top - 1]))
    top--;
  const block = above.slice(top, last + 1).map(({ cells }) => cells);
  const matches = block.map((cells) => cells.filter((cell) => wanted.includes(cell)).length);
  const most = Math.max(...matches);
  const chosen =
    most > 0
      ? matches.indexOf(most)
      : Math.max(
          0,
          block.findLastIndex((cells) => !areUnits(cells)),
        );
  const start = rows.findIndex((row, k) => k > last && count(row, isValue) > 0);
  return {
    names: block[chosen],
    units: (block[chosen + 1] ?? []).map((unit) => unit.replace(/^[([](.*)[)\]]$|^[-–—:]+$/, '$1')),
    firstRow: all.indexOf(rows[start]),
  };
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

function areUnits(cells: readonly string[]): boolean {
  const filled = cells.filter(Boolean);
  return (
    2 * filled.filter((cell) => UNIT.test(cell) || /^[-:]+$/.test(cell)).length > filled.length
  );
}

/** gnuplot and NumPy write the names in the last comment before the data. */
function commentedNames(above: readonly Row[], width: number): readonly string[] | undefined {
  const cells = above.findLast((row) => row.isComment && row.cells.some(isText))?.cells;
  const areNames =
    cells?.length === width && !cells.some((cell) => isValue(cell) || cell.endsWith(':'));
  return areNames ? cells : undefined;
}
