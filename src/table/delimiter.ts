import { isValue } from './cells.js';
import { ALIGNED, splitHead, type Row } from './rows.js';

/** In order of preference, where two read the table equally well. */
const DELIMITERS: readonly string[] = ['\t', ';', ',', '|', ALIGNED];
/** Excel's way to state the delimiter, on the first line. */
const STATED = /^"?sep=(.)"?\1*$/i;

export interface Shape {
  readonly delimiter: string;
  /** The usual number of cells in a row of data. */
  readonly width: number;
}

/**
 * The delimiter under which the most characters lie in numbers and dates, within rows of one width.
 * Counting delimiters would not do, since 1,5;2,5 has more commas than semicolons.
 */
export function findShape(head: string, given: string | undefined): Shape {
  const stated = given ?? STATED.exec(head.split('\n', 1)[0])?.[1];
  const shapes = (stated ? [stated] : DELIMITERS)
    .filter((delimiter) => stated || delimiter === ALIGNED || head.includes(delimiter))
    .map((delimiter) => ({ delimiter, ...usualWidth(splitHead(head, delimiter)) }));
  const split = shapes.filter(({ width, score }) => width > 1 && score > 0);
  const most = Math.max(...shapes.map(({ score }) => score));
  // A single column has its delimiters' characters too, and so would always win by a little.
  const contenders = split.some(({ score }) => 2 * score >= most) ? split : shapes;
  return contenders.reduce((best, shape) => (shape.score > best.score ? shape : best));
}

function usualWidth(rows: readonly Row[]): { width: number; score: number } {
  const scores = new Map<number, number>();
  let usual = { width: 0, score: 0 };
  for (const { cells, isComment } of rows) {
    if (isComment) continue;
    const score = (scores.get(cells.length) ?? 0) + cells.filter(isValue).join('').length;
    scores.set(cells.length, score);
    if (score > usual.score) usual = { width: cells.length, score };
  }
  return usual;
}
