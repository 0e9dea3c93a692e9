import { ModelError } from '../errors.js';
import { Op } from '../operators/operators.js';
import { describe, isList, quote, wrongValue } from './checks.js';
import { Expression } from './expression.js';
import { sourceOf } from './source.js';

/** Data with a value for each row. An expression over columns has a value for each row too. */
export class Column extends Expression {
  /** @internal The constraint that has fixed its number of rows. */
  heldBy: string | undefined = undefined;

  /** @internal */
  constructor(
    /** @internal The model that declared it. */ readonly owner: object,
    /** @internal */ readonly index: number,
    readonly name: string,
    /** @internal It is replaced, and never changed. */ public cells: Float64Array,
  ) {
    super(Op.Column, undefined, undefined);
    this.sampleSymbol = this;
  }

  get length(): number {
    return this.cells.length;
  }

  /** Replaces the values for later solves. Only another number of rows recompiles the model. */
  set(values: ArrayLike<number>): this {
    this.cells = this.check(values);
    return this;
  }

  /** @internal */
  check(values: unknown): Float64Array {
    const cells = readCells(this.name, values);
    if (this.heldBy === undefined || cells.length === this.length) return cells;
    throw new ModelError(
      `The column ${quote(this.name)} must keep its ${this.length} rows, since the constraint ${quote(this.heldBy)} stands for each, but got ${cells.length}.`,
    );
  }
}

export function isPerRow(value: unknown): value is Expression & { sampleSymbol: Column } {
  return value instanceof Expression && value.sampleSymbol?.op === Op.Column;
}

/** A checked copy, so that later changes to the user's array alter no model. */
export function readCells(name: string, values: unknown): Float64Array {
  if (!isList(values)) throw wrongValue(`The column ${quote(name)}`, 'an array of numbers', values);
  const row = firstBadRow(values);
  if (row < 0) return new Float64Array(values as ArrayLike<number>);
  throw badCell(name, values, row, 'a finite number');
}

/** Names a cell by its place in the file that it was read from, or else by its row. */
export function badCell(
  name: string,
  values: ArrayLike<unknown>,
  row: number,
  expected: string,
  advice: string = '',
): ModelError {
  const source = sourceOf(values);
  if (!source) {
    const found = (values[row] ?? undefined) === undefined ? 'missing' : describe(values[row]);
    return new ModelError(
      `Row ${row} of the column ${quote(name)} must be ${expected}, but is ${found}. Rows count from 0.${advice}`,
    );
  }
  const found = source.faults.get(row) ?? describe(values[row]);
  return new ModelError(
    `The cell at line ${source.lines[row]}, column ${source.position} (${quote(name)}) must be ${expected}, but is ${found}.${advice}`,
  );
}

/** The number of rows that the columns share. */
export function commonLength(columns: readonly Pick<Column, 'name' | 'length'>[]): number {
  const [first] = columns;
  const other = columns.find(({ length }) => length !== first.length);
  if (!other) return first.length;
  throw new ModelError(
    `The columns ${quote(first.name)} and ${quote(other.name)} differ in length: ${first.length} and ${other.length} rows.`,
  );
}

export function firstBadRow(values: ArrayLike<unknown>): number {
  for (let row = 0; row < values.length; row++) if (!Number.isFinite(values[row])) return row;
  return -1;
}
