import type { SparsePattern } from '../problem/problem.js';
import { floats, ints, release } from '../wasm/arena.js';
import { IntegerList } from '../wasm/lists.js';

export interface SparseMatrix extends SparsePattern {
  readonly values: Float64Array;
}

export function withValues({ starts, columns }: SparsePattern): SparseMatrix {
  return { starts, columns, values: floats(columns.length) };
}

/** The items with key i are `order[starts[i]] … order[starts[i + 1] − 1]`. */
interface KeyOrder {
  readonly starts: Int32Array;
  readonly order: Int32Array;
}

/** A stable counting sort. */
export function orderByKey(keys: Int32Array, keyCount: number): KeyOrder {
  const starts = ints(keyCount + 2);
  const order = ints(keys.length);
  countKeys(keys, starts.subarray(2));
  accumulate(starts);
  placeByKey(keys, starts.subarray(1), order);
  return { starts: starts.subarray(0, keyCount + 1), order };
}

// Each long loop ends a function of its own, for the reason given in problem/vectors.ts.

function countKeys(keys: Int32Array, counts: Int32Array): void {
  // @wasm
  for (let i = 0; i < keys.length; i++) counts[keys[i]]++;
}

function accumulate(counts: Int32Array): void {
  // @wasm
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

function placeByKey(keys: Int32Array, next: Int32Array, order: Int32Array): void {
  // @wasm
  for (let i = 0; i < keys.length; i++) order[next[keys[i]]++] = i;
}

/** The pattern of entries that may repeat, and where each entry lies in it. */
export function assemble(
  rowCount: number,
  columnCount: number,
  rows: Int32Array,
  columns: Int32Array,
): { pattern: SparsePattern; positions: Int32Array } {
  const builder = new PatternBuilder(rowCount, columnCount, rows.length);
  const positions = ints(rows.length);
  const byRow = orderByKey(rows, rowCount);
  addEntries(builder, byRow, columns, positions);
  release(byRow.starts, byRow.order);
  return { pattern: builder.finish(), positions };
}

function addEntries(
  builder: PatternBuilder,
  { starts, order }: KeyOrder,
  columns: Int32Array,
  positions: Int32Array,
): void {
  // @wasm
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      positions[order[k]] = builder.add(columns[order[k]]);
    }
    builder.endRow();
  }
}

/** The row of each entry. */
export function rowsOf({ starts, columns }: SparsePattern): Int32Array {
  const rows = ints(columns.length);
  // @wasm
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) rows[k] = row;
  }
  return rows;
}

/** Builds a pattern row by row, merging repeated columns. `add` needs room, which `addRow` makes for itself. */
export class PatternBuilder {
  readonly starts: IntegerList;
  readonly columns: IntegerList;
  /** Where each column last went. Positions before the current row are stale. */
  private readonly positions: Int32Array;
  private rowStart: number = 0;

  constructor(rowCount: number, columnCount: number, room: number) {
    this.starts = new IntegerList(rowCount + 1);
    this.columns = new IntegerList(room);
    this.positions = ints(columnCount).fill(-1);
    this.starts.append(0);
  }

  get rowLength(): number {
    return this.columns.length - this.rowStart;
  }

  /** Returns the entry's position. */
  add(column: number): number {
    const position = this.positions[column];
    if (position >= this.rowStart) return position;
    this.columns.append(column);
    return (this.positions[column] = this.columns.length - 1);
  }

  /** Adds the columns of a finished row, which may be one of this builder's. */
  addRow(starts: Int32Array, columns: Int32Array, row: number): void {
    const { positions, rowStart } = this;
    this.columns.reserve(starts[row + 1] - starts[row]);
    for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
      if (positions[columns[k]] < rowStart) this.add(columns[k]);
    }
  }

  clearRow(): void {
    const { columns } = this;
    while (columns.length > this.rowStart) this.positions[columns.items[--columns.length]] = -1;
  }

  endRow(): void {
    this.rowStart = this.columns.length;
    this.starts.append(this.rowStart);
  }

  finish(): SparsePattern {
    return { starts: this.starts.view(), columns: this.columns.view() };
  }
}

/**
 * Sets a row of `product` to a row of `left` times `right`. A zero in a column of `left` that is
 * marked in `absorbing` gives zero even against NaN. `scratch` is all zero before and after.
 */
export function multiplyRow(
  left: SparseMatrix,
  leftRow: number,
  right: SparseMatrix,
  product: SparseMatrix,
  productRow: number,
  absorbing: Uint8Array,
  scratch: Float64Array,
): void {
  const { starts, columns, values } = right;
  for (let k = left.starts[leftRow]; k < left.starts[leftRow + 1]; k++) {
    const middle = left.columns[k];
    const factor = left.values[k];
    if (factor === 0 && absorbing[middle] === 1) continue;
    for (let j = starts[middle], end = starts[middle + 1]; j < end; j++) {
      scratch[columns[j]] += factor * values[j];
    }
  }
  collectRow(scratch, product, productRow);
}

/** Moves a row out of a dense array, leaving zeros there. */
export function collectRow(scratch: Float64Array, matrix: SparseMatrix, row: number): void {
  const { starts, columns, values } = matrix;
  for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
    values[k] = scratch[columns[k]];
    scratch[columns[k]] = 0;
  }
}
