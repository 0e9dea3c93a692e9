import { quote } from '../expression/checks.js';
import { isText, isValue } from './cells.js';
import { findShape } from './delimiter.js';
import { TableError } from './error.js';
import { findHeader } from './header.js';
import { checkLimit } from './limits.js';
import { readNumber } from './numbers.js';
import type { TableOptions } from './options.js';
import { ALIGNED, endOfLine, splitHead, splitRows, type Row } from './rows.js';

/** The layout is judged by this many lines, which leaves room for a long preamble. */
const HEAD_LINES = 300;
/** Or by the lines that begin within this many characters, in a wide table. */
const HEAD_LENGTH = 200_000;
/** No row of a table within the limit on columns is longer. */
const LONGEST_LINE = 1_000_000;
/** Notes and totals under the data take no more lines than this. */
const FOOTER_LINES = 20;
const TOTAL =
  /^(grand )?(totals?|sum|summe|gesamt|mean|average|avg|median|std(ev)?|min|max)( ?\(.*\))?:?$/i;

/** Where the data lies in the text, and what its columns are. */
export interface Layout {
  readonly delimiter: string;
  /** Empty for a column that has none. */
  readonly names: readonly string[];
  readonly units: readonly string[];
  readonly from: number;
  readonly to: number;
  readonly firstLine: number;
  /** The first rows of data. */
  readonly sample: readonly Row[];
  readonly remarks: readonly string[];
}

export function findLayout(text: string, options: TableOptions, wanted: readonly string[]): Layout {
  const starts = lineStarts(text);
  const head = text.slice(0, starts.at(-1));
  if (head.trim() === '') throw new TableError('The table is empty.');
  const { delimiter, width } = findShape(head, options.delimiter);
  checkLimit('columns', width);
  const rows = splitHead(head, delimiter, width);
  const header = findHeader(rows, width, wanted);
  const sample = rows
    .slice(header.firstRow)
    .filter((row) => row.cells.length > 0 && !row.isComment);
  const firstLine = sample[0].line;
  const from = starts[firstLine - 1];
  if (!header.names && !options.delimiter && delimiter === ',') {
    checkNotOneColumn(rows[header.firstRow - 1], sample);
  }

  // R and pandas give no name to the column that numbers the rows.
  const hasIndex =
    header.names?.length === width - 1 &&
    delimiter !== ',' &&
    sample.every(({ cells }, k) => Number(cells[0]) === Number(sample[0].cells[0]) + k);
  const own = hasIndex ? ['', ...header.names] : (header.names ?? defaultNames(width));
  if (options.names && options.names.length > Math.max(width, own.length)) {
    throw new TableError(`There are ${options.names.length} names for ${width} columns.`);
  }
  if (delimiter === ALIGNED && own.length !== width && !options.names) {
    throw new TableError(
      `The header has ${own.length} names, but line ${firstLine} has ${width} cells. Put two spaces between the names, or give them with --names (the option names).`,
    );
  }
  const given = options.names;
  const names = given ? Array.from({ length: width }, (_, k) => given[k] ?? '') : distinct(own);
  const { to, remarks } = findFooter(text, from, delimiter, width);
  if (!header.names && !given) {
    remarks.push(
      `The table has no header, so its columns are named ${describeNames(names)}. To name them, use --names (the option names).`,
    );
  }
  return { delimiter, names, units: header.units, from, to, firstLine, sample, remarks };
}

/** Of the head's lines, and then where the last of them ends. */
function lineStarts(text: string): number[] {
  const starts = [0];
  for (let at = 0; at < Math.min(text.length, HEAD_LENGTH) && starts.length <= HEAD_LINES;) {
    const end = endOfLine(text, at);
    if (end - at > LONGEST_LINE) {
      throw new TableError(`Line ${starts.length} is too long for a row of a table.`);
    }
    starts.push((at = end));
  }
  return starts;
}

function checkNotOneColumn(above: Row | undefined, sample: readonly Row[]): void {
  if (above?.cells.length !== 1 || above.isComment) return;
  if (!sample.every(({ cells }) => readNumber(cells.join(',')))) return;
  throw new TableError(
    `Line ${sample[0].line} may be two columns, or one with a decimal comma. Settle it with --delimiter , or --delimiter ";" (the option delimiter).`,
  );
}

function defaultNames(width: number): string[] {
  return width === 2 ? ['x', 'y'] : Array.from({ length: width }, (_, k) => `column${k + 1}`);
}

function describeNames(names: readonly string[]): string {
  return names.length > 2 ? `${names[0]} to ${names.at(-1)}` : names.join(' and ');
}

/** A repeated name is given to neither column, so that a formula has to say which it means. */
function distinct(cells: readonly string[]): string[] {
  const names = cells.map((cell) => cell.normalize().replace(/\s+/g, ' '));
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return names.map((name, k) => (name && counts.get(name) !== 1 ? `${name} (${k + 1})` : name));
}

/** Under the data may stand totals, and notes that hold no value. */
function findFooter(
  text: string,
  from: number,
  delimiter: string,
  width: number,
): { to: number; remarks: string[] } {
  const remarks: string[] = [];
  let to = text.trimEnd().length;
  for (let count = 0; count < FOOTER_LINES;) {
    const start = text.lastIndexOf('\n', to - 1) + 1;
    const line = text.slice(start, to);
    if (start <= from || line.length > LONGEST_LINE || line.split('"').length % 2 === 0) break;
    const { cells = [], isComment = false } = splitRows(line, 1, delimiter, width).rows[0] ?? {};
    const filled = cells.filter(Boolean);
    const isNote = filled.some(isText) && !filled.some(isValue) && width > 1;
    if (filled.length > 0 && !isComment) {
      if (!isNote && !TOTAL.test(filled[0])) break;
      remarks.unshift(`Left out the row ${quote(filled[0])} under the data.`);
      count++;
    }
    to = start - 1;
  }
  return { to, remarks };
}
