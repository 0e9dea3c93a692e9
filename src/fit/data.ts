import { ModelError } from '../errors.js';
import { isList, quote } from '../expression/checks.js';
import { badCell, commonLength, firstBadRow, type Column } from '../expression/column.js';
import { IDENTIFIER } from '../expression/grammar.js';
import { sourceOf } from '../expression/source.js';
import {
  describeTimeScale,
  timeScaleOf,
  toElapsed,
  toInstants,
  type TimeScale,
} from '../expression/time-scale.js';
import type { ModelBuilder } from '../model/builder.js';
import { TableReader } from '../model/table.js';

const NAMES_SHOWN = 12;
const PLAIN_NAME = new RegExp(`^${IDENTIFIER}$`, 'u');
export const SKIP_ADVICE =
  " To leave out such rows, use --missing skip (the option missing: 'skip').";

interface Used {
  readonly column: Column;
  /** As given, with dates made numbers. */
  readonly cells: ArrayLike<unknown>;
  readonly timeScale: TimeScale | undefined;
}

/** The columns that a fit uses. It turns dates into numbers, and leaves out rows with missing cells. */
export class FitData {
  skippedRows: number = 0;
  private readonly table: TableReader;
  private readonly used: Map<string, Used> = new Map();
  private dateScale: TimeScale | undefined;
  private firstSkipped: string = '';

  constructor(
    private readonly model: ModelBuilder,
    data: unknown,
    private readonly maySkip: boolean,
  ) {
    this.table = new TableReader('data', data);
  }

  get names(): readonly string[] {
    return this.table.names;
  }

  /** Of those columns whose unit is known. */
  get units(): Record<string, string> {
    const units = [...this.used].map(([name, { cells, timeScale }]) => [
      name,
      timeScale ? describeTimeScale(timeScale) : sourceOf(cells)?.unit,
    ]);
    return Object.fromEntries(units.filter(([, unit]) => unit));
  }

  /** What was decided about the table, and which rows were left out. */
  get remarks(): string[] {
    const { skippedRows, firstSkipped } = this;
    const read = [...this.used.values()].flatMap(({ cells }) => sourceOf(cells)?.remarks ?? []);
    const skipped =
      skippedRows === 1
        ? `Skipped 1 row with a missing or unreadable cell, at ${firstSkipped}.`
        : `Skipped ${skippedRows} rows with missing or unreadable cells, the first at ${firstSkipped}.`;
    return [...new Set(read), ...(skippedRows > 0 ? [skipped] : [])];
  }

  /** For a message about a name that is not among them. */
  describeColumns(): string {
    const { names, table } = this;
    if (names.length === 0) return 'It has no columns.';
    const rest = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
    const list = `The columns are ${names.slice(0, NAMES_SHOWN).map(asTyped).join(', ')}${rest}.`;
    return [list, ...(sourceOf(table.column(names[0]) as object)?.remarks ?? [])].join(' ');
  }

  /** Declares the column when it is first asked for. */
  column(name: string, values?: unknown): Column {
    if (!this.used.has(name)) this.used.set(name, this.declare(name, values ?? this.lookUp(name)));
    return (this.used.get(name) as Used).column;
  }

  /** A column's cells as they were given, with dates made numbers. */
  cells(name: string, values?: unknown): ArrayLike<unknown> {
    this.column(name, values);
    return (this.used.get(name) as Used).cells;
  }

  checkPositive({ name }: Column): void {
    const { cells } = this.used.get(name) as Used;
    for (let row = 0; row < cells.length; row++) {
      if (!(typeof cells[row] === 'number' && (cells[row] as number) <= 0)) continue;
      throw badCell(name, cells, row, 'above 0, since it is a standard deviation');
    }
  }

  /** Call it once every column is declared. Returns the number of rows to fit. */
  close(): number {
    const used = [...this.used.values()];
    const length = commonLength(used.map(({ column }) => column));
    const flawed = this.maySkip ? used.filter(({ cells }) => firstBadRow(cells) >= 0) : [];
    if (flawed.length === 0) return length;
    const isWhole = (row: number): boolean =>
      flawed.every(({ cells }) => Number.isFinite(cells[row]));
    for (const { column } of used) column.set(column.cells.filter((_, row) => isWhole(row)));
    const first = Math.min(...flawed.map(({ cells }) => firstBadRow(cells)));
    const source = sourceOf(flawed[0].cells);
    this.firstSkipped = source ? `line ${source.lines[first]}` : `row ${first}, counted from 0`;
    this.skippedRows = length - used[0].column.length;
    return length - this.skippedRows;
  }

  /** New cells for a column, with any dates on the scale of the fitted ones. */
  convert(name: string, cells: unknown): unknown {
    const scale = this.used.get(name)?.timeScale;
    if (!scale || !isList(cells)) return cells;
    const own = sourceOf(cells)?.timeScale;
    const instants =
      own && own !== scale ? toInstants(cells as Float64Array, own) : instantsOf(cells);
    return instants ? toElapsed(instants, scale) : cells;
  }

  private lookUp(name: string): unknown {
    if (this.names.includes(name)) return this.table.column(name);
    throw new ModelError(`The data has no column ${quote(name)}. ${this.describeColumns()}`);
  }

  private declare(name: string, given: unknown): Used {
    const { model, table } = this;
    // The model refuses what is no list in its own words.
    if (!isList(given)) model.column(name, given as number[]);
    const instants = instantsOf(given);
    if (instants) {
      const all = (): Float64Array[] =>
        table.names.flatMap((one) => instantsOf(table.column(one)) ?? []);
      this.dateScale ??= timeScaleOf([instants, ...all()]);
    }
    const cells = instants
      ? toElapsed(instants, this.dateScale as TimeScale)
      : (given as ArrayLike<unknown>);
    const row = firstBadRow(cells);
    if (row >= 0 && !this.maySkip) throw badCell(name, cells, row, 'a finite number', SKIP_ADVICE);
    // The rows to skip are known only once the formula has asked for all its columns.
    const filled =
      row < 0
        ? cells
        : Float64Array.from(cells, (cell) => (Number.isFinite(cell) ? (cell as number) : 0));
    const timeScale = instants ? this.dateScale : sourceOf(cells)?.timeScale;
    return { column: model.column(name, filled as number[]), cells, timeScale };
  }
}

/** A column's name as a formula must spell it. */
export function asTyped(name: string): string {
  return PLAIN_NAME.test(name) ? name : JSON.stringify(name);
}

/** Absent unless the cells hold a `Date`. */
function instantsOf(cells: unknown): Float64Array | undefined {
  const isDate = (cell: unknown): cell is Date =>
    cell instanceof Date && !Number.isNaN(cell.getTime());
  if (!Array.isArray(cells) || !cells.some(isDate)) return undefined;
  return Float64Array.from(cells, (cell) => (isDate(cell) ? cell.getTime() : NaN));
}
