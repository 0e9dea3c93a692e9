import { Code } from './characters.js';
import type { ColumnReader } from './column-reader.js';
import { scanTimestamp } from './dates.js';
import { TableError } from './error.js';
import type { Layout } from './layout.js';
import { scanNumber, Spelling, type SpelledNumber } from './numbers.js';
import { ALIGNED, countLineEnds, endOfLine, splitRows, type Row } from './rows.js';

/** Characters between two reports of progress. The cells of a larger block would outlive V8's young generation. */
const BLOCK_LENGTH = 1 << 16;

/** Hands each cell of the data to the reader of its column. */
export class Body {
  rowCount: number = 0;
  private line: number;
  private readonly number: SpelledNumber = { value: NaN, spelling: Spelling.Whole };

  constructor(
    private readonly text: string,
    private readonly layout: Layout,
    /** For each column. One that is not wanted has none. */
    private readonly readers: readonly (ColumnReader | undefined)[],
    /** Receives the line of each row. */
    private readonly lines: Int32Array,
  ) {
    this.line = layout.firstLine;
  }

  /** Yields the share that is done. */
  *read(): Generator<number, void> {
    const { text } = this;
    const { from, to } = this.layout;
    for (let at = from; at < to;) {
      const end = Math.min(to, endOfLine(text, at + BLOCK_LENGTH));
      at = this.scanPlainLines(at, end);
      if (at < end) at = this.parseLines(at, end);
      yield (at - from) / (to - from);
    }
  }

  /** Lines of bare numbers and timestamps need no strings, which makes them several times faster. Returns where they end. */
  private scanPlainLines(from: number, to: number): number {
    let at = from;
    for (let end: number; at < to && (end = this.scanPlainLine(at)) >= 0; at = end + 1) {
      this.lines[this.rowCount++] = this.line++;
    }
    return at;
  }

  /** Returns where the line ends, or -1 if it needs the parser. */
  private scanPlainLine(from: number): number {
    const { text, readers, number } = this;
    const delimiter = this.layout.delimiter.charCodeAt(0);
    const mayHaveComma = this.layout.delimiter !== ',';
    const isAligned = this.layout.delimiter === ALIGNED;
    let at = from;
    for (let k = 0; k < readers.length; k++) {
      if (k > 0 && text.charCodeAt(at++) !== delimiter) return -1;
      while (text.charCodeAt(at) === Code.Space) at++;
      const reader = readers[k];
      const afterDate = reader ? scanTimestamp(text, at, number) : -1;
      if (afterDate >= 0) {
        reader?.setDate(this.rowCount, number.value, number.value);
        at = afterDate;
      } else if (reader || isAligned) {
        at = scanNumber(text, at, mayHaveComma, number);
        if (at < 0) return -1;
        reader?.set(this.rowCount, number.value, number.spelling);
      } else {
        // The marks of comments and quotes all come before the digits.
        const first = text.charCodeAt(at);
        if (
          first === Code.Quote ||
          (k === 0 && first > Code.Tab && first < Code.Zero && first !== delimiter)
        )
          return -1;
        for (let code = first; at < text.length && code !== delimiter && code !== Code.LineEnd;) {
          code = text.charCodeAt(++at);
        }
      }
    }
    while (text.charCodeAt(at) === Code.Space) at++;
    return at >= text.length || text.charCodeAt(at) === Code.LineEnd ? at : -1;
  }

  /** Reads at least as far as `end`, and further if a quoted cell runs over it. Returns where it stopped. */
  private parseLines(from: number, end: number): number {
    const { text, layout } = this;
    const split = (to: number): ReturnType<typeof splitRows> =>
      splitRows(text.slice(from, to), this.line, layout.delimiter, this.readers.length);
    let to = end;
    let { rows, badQuote } = split(to);
    while (badQuote !== undefined) {
      if (to >= layout.to || to - end > BLOCK_LENGTH) {
        throw new TableError(
          `A quote that opens at line ${badQuote} is not closed at its cell's end.`,
        );
      }
      to = Math.min(layout.to, endOfLine(text, to + Math.max(1, to - end)));
      ({ rows, badQuote } = split(to));
    }
    for (const row of rows) if (row.cells.length > 0 && !row.isComment) this.add(row);
    this.line += countLineEnds(text.slice(from, to));
    return to;
  }

  private add({ cells, line }: Row): void {
    const { readers, layout } = this;
    if (cells.length > readers.length && cells.slice(readers.length).some(Boolean)) {
      const advice = layout.delimiter === ',' ? ' A number with a comma in it needs quotes.' : '';
      throw new TableError(
        `Line ${line} has ${cells.length} cells, but the table has ${readers.length} columns.${advice}`,
      );
    }
    // Between spaces, nothing shows which cell is the missing one.
    const isUnplaced = layout.delimiter === ALIGNED && cells.length < readers.length;
    for (let k = 0; k < readers.length; k++) {
      if (isUnplaced) readers[k]?.refuse(this.rowCount, 'in a row with too few cells');
      else readers[k]?.read(this.rowCount, cells[k] ?? '');
    }
    this.lines[this.rowCount++] = line;
  }
}
