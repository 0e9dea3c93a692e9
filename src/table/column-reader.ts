import { quote } from '../expression/checks.js';
import { readClock, readDate } from './dates.js';
import { TableError } from './error.js';
import { readNumber, Spelling } from './numbers.js';
import type { TableOptions } from './options.js';

/** What a cell holds if it is no number. Numbered clear of `Spelling`. */
enum Other {
  Fault = 8,
  Clock,
  Date,
}

export type Mark = '.' | ',';

export interface ReadColumn {
  /** Dates and times are in milliseconds. */
  readonly values: Float64Array;
  readonly kind: 'number' | 'clock' | 'date';
}

/** A message names one bad cell, so the text of many would only take room. */
const MOST_FAULTS = 100;
/** Fewer than a double has, so that 1.001 × 1000 is 1001. */
const EXACT_DIGITS = 15;

/** Gathers one column's cells. How to read them is settled at the end, from all of them. */
export class ColumnReader {
  readonly faults: Map<number, string> = new Map();
  private values: Float64Array;
  /** Each row's `Spelling` or `Other`. */
  private kinds: Uint8Array;
  /** The dates as read with the month first. `values` has them with the day first. */
  private monthFirst: Float64Array | undefined;
  private twoWayDate: { readonly row: number; readonly cell: string } | undefined;
  private counts: readonly number[] = [];

  constructor(
    readonly name: string,
    /** Counted from 1. */
    readonly position: number,
    capacity: number,
  ) {
    this.values = new Float64Array(capacity);
    this.kinds = new Uint8Array(capacity);
  }

  set(row: number, value: number, kind: Spelling | Other): void {
    this.values[row] = value;
    this.kinds[row] = kind;
  }

  setDate(row: number, dayFirst: number, monthFirst: number): void {
    this.set(row, dayFirst, Other.Date);
    (this.monthFirst ??= new Float64Array(this.values.length))[row] = monthFirst;
  }

  read(row: number, cell: string): void {
    const number = readNumber(cell);
    if (number) return this.set(row, number.value, number.spelling);
    const clock = readClock(cell);
    if (clock !== undefined) return this.set(row, clock, Other.Clock);
    const date = readDate(cell);
    if (!date) return this.refuse(row, cell === '' ? 'empty' : quote(cell));
    this.setDate(row, date.dayFirst, date.monthFirst);
    if (Math.abs(date.dayFirst - date.monthFirst) > 0) this.twoWayDate ??= { row, cell };
  }

  refuse(row: number, found: string): void {
    this.set(row, NaN, Other.Fault);
    if (this.faults.size < MOST_FAULTS) this.faults.set(row, found);
  }

  /** Call it once all the rows are read. */
  close(rowCount: number): void {
    this.values = this.values.subarray(0, rowCount);
    this.kinds = this.kinds.subarray(0, rowCount);
    const counts = new Array<number>(Other.Date + 1).fill(0);
    for (let row = 0; row < rowCount; row++) counts[this.kinds[row]]++;
    this.counts = counts;
  }

  get isBlank(): boolean {
    return this.counts[Other.Fault] === this.values.length;
  }

  /** The decimal mark of most of the cells that leave no doubt of theirs. */
  get mark(): Mark | undefined {
    const [points, commas] = [this.counts[Spelling.Point], this.counts[Spelling.Comma]];
    return commas > points ? ',' : points > 0 ? '.' : undefined;
  }

  /** `mark` is absent if nothing shows it. */
  finish(
    lines: Int32Array,
    mark: Mark | undefined,
    delimiter: string,
    order: TableOptions['dates'],
  ): ReadColumn {
    const { values, counts } = this;
    const numbers = counts.slice(0, Other.Fault).reduce((sum, count) => sum + count);
    if (counts[Other.Date] > Math.max(numbers, counts[Other.Clock])) {
      this.refuseAll((kind) => kind !== Other.Date, 'no date, unlike the rest of its column');
      this.settleDates(lines, order);
      return { values, kind: 'date' };
    }
    if (counts[Other.Clock] > numbers) {
      this.refuseAll((kind) => kind !== Other.Clock, 'no time, unlike the rest of its column');
      return { values, kind: 'clock' };
    }
    this.refuseAll((kind) => kind > Other.Fault, 'a date or a time');
    if (!mark) this.checkUnambiguous(lines, Spelling.CommaOrThousands);
    if (!mark && this.mayGroupByPoints(delimiter))
      this.checkUnambiguous(lines, Spelling.PointOrThousands);
    const [foreign, grouped, word] =
      mark === ','
        ? [Spelling.Point, Spelling.PointOrThousands, 'comma']
        : [Spelling.Comma, Spelling.CommaOrThousands, 'point'];
    this.refuseAll((kind) => kind === foreign, `not written with a decimal ${word}`);
    for (const row of this.rowsOf((kind) => kind === grouped)) values[row] = thousands(values[row]);
    return { values, kind: 'number' };
  }

  private rowsOf(test: (kind: number) => boolean): number[] {
    const rows: number[] = [];
    if (!this.counts.some((count, kind) => count > 0 && test(kind))) return rows;
    this.kinds.forEach((kind, row) => test(kind) && rows.push(row));
    return rows;
  }

  private refuseAll(test: (kind: number) => boolean, found: string): void {
    for (const row of this.rowsOf((kind) => kind !== Other.Fault && test(kind))) {
      this.refuse(row, found);
    }
  }

  /** Countries that write 1.234 for over a thousand have semicolons between cells, and never commas. A 987 beside it hints at one. */
  private mayGroupByPoints(delimiter: string): boolean {
    const isHundreds = (value: number, row: number): boolean =>
      this.kinds[row] === Spelling.Whole && Math.abs(value) >= 100 && Math.abs(value) < 1000;
    return delimiter === ';' || (delimiter !== ',' && this.values.some(isHundreds));
  }

  private checkUnambiguous(lines: Int32Array, spelling: Spelling): void {
    if (this.counts[spelling] === 0) return;
    const row = this.kinds.indexOf(spelling);
    const value = this.values[row];
    const cell = value.toFixed(3).replace('.', spelling === Spelling.CommaOrThousands ? ',' : '.');
    throw new TableError(
      `${this.place(lines[row])}, ${cell} may be ${value} or ${thousands(value)}, and no other cell tells which. Name the decimal mark with --decimal . or --decimal , (the option decimal).`,
    );
  }

  /** The order under which more of the cells are dates. */
  private settleDates(lines: Int32Array, order: TableOptions['dates']): void {
    const { values, twoWayDate } = this;
    const monthFirst = this.monthFirst as Float64Array;
    const rows = this.rowsOf((kind) => kind === Other.Date);
    const [dayMisses, monthMisses] = [values, monthFirst].map(
      (reading) => rows.filter((row) => Number.isNaN(reading[row])).length,
    );
    if (!order && twoWayDate && dayMisses === monthMisses) {
      throw new TableError(
        `${this.place(lines[twoWayDate.row])}, the date ${quote(twoWayDate.cell)} may have its day or its month first, and no other cell tells which. Settle it with --dates day-first or --dates month-first (the option dates).`,
      );
    }
    const chosen = order ?? (monthMisses < dayMisses ? 'month-first' : 'day-first');
    for (const row of rows) {
      if (chosen === 'month-first') values[row] = monthFirst[row];
      if (Number.isNaN(values[row])) this.refuse(row, `no date if read ${chosen}`);
    }
  }

  private place(line: number): string {
    return `At line ${line}, column ${this.position} (${quote(this.name)})`;
  }
}

function thousands(value: number): number {
  return Number((1000 * value).toPrecision(EXACT_DIGITS));
}
