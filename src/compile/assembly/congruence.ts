import type { SparsePattern } from '../../problem/problem.js';
import {
  assemble,
  collectRow,
  multiplyRow,
  PatternBuilder,
  rowsOf,
  withValues,
  type SparseMatrix,
} from '../sparse.js';
import { bytes, floats, ints } from '../../wasm/arena.js';

/** The lower triangle of Gᵀ·W·G, for a symmetric W given by its lower triangle. */
export class Congruence {
  readonly result: SparseMatrix;

  private readonly symmetric: SparseMatrix;
  /** Where W's entries lie in `symmetric`, and then where their mirror images do. */
  private readonly symmetricPositions: Int32Array;
  private readonly transposed: SparseMatrix;
  private readonly transposedPositions: Int32Array;
  /** W·G, with sorted rows. */
  private readonly half: SparseMatrix;
  private readonly everyColumn: Uint8Array;
  private readonly scratch: Float64Array;

  constructor(
    private readonly lower: SparseMatrix,
    private readonly outer: SparseMatrix,
    size: number,
  ) {
    const innerSize = lower.starts.length - 1;
    const rows = rowsOf(lower);
    const { columns } = lower;
    const symmetric = assemble(innerSize, innerSize, concat(rows, columns), concat(columns, rows));
    this.symmetric = withValues(symmetric.pattern);
    this.symmetricPositions = symmetric.positions;
    const transposed = assemble(size, innerSize, outer.columns, rowsOf(outer));
    this.transposed = withValues(transposed.pattern);
    this.transposedPositions = transposed.positions;
    this.half = withValues(sortedProduct(this.symmetric, outer, size));
    this.result = withValues(lowerProduct(this.transposed, this.half));
    this.everyColumn = bytes(innerSize).fill(1);
    this.scratch = floats(size);
  }

  /** Zero times anything is zero here, which keeps unused branches and rows out of the result. */
  compute(): void {
    const { symmetric, outer, half, scratch, everyColumn } = this;
    scatter(this.lower.values, this.symmetricPositions, 0, symmetric.values);
    scatter(this.lower.values, this.symmetricPositions, this.lower.values.length, symmetric.values);
    scatter(outer.values, this.transposedPositions, 0, this.transposed.values);
    // @wasm
    for (let row = 0; row < everyColumn.length; row++) {
      multiplyRow(symmetric, row, outer, half, row, everyColumn, scratch);
    }
    // @wasm
    for (let row = 0; row < scratch.length; row++) this.computeRow(row);
  }

  private computeRow(row: number): void {
    const { transposed, scratch } = this;
    const { starts, columns, values } = this.half;
    for (let k = transposed.starts[row]; k < transposed.starts[row + 1]; k++) {
      const factor = transposed.values[k];
      if (factor === 0) continue;
      const middle = transposed.columns[k];
      const finite = Number.isFinite(factor);
      for (let j = starts[middle], end = starts[middle + 1]; j < end && columns[j] <= row; j++) {
        if (finite || values[j] !== 0) scratch[columns[j]] += factor * values[j];
      }
    }
    collectRow(scratch, this.result, row);
  }
}

function sortedProduct(left: SparsePattern, right: SparsePattern, size: number): SparsePattern {
  const builder = new PatternBuilder(left.starts.length - 1, size, left.columns.length);
  for (let row = 0; row + 1 < left.starts.length; row++) {
    for (let k = left.starts[row]; k < left.starts[row + 1]; k++) {
      builder.addRow(right.starts, right.columns, left.columns[k]);
    }
    builder.endRow();
  }
  const { starts, columns } = builder.finish();
  for (let row = 0; row + 1 < starts.length; row++) {
    let k = starts[row] + 1;
    while (k < starts[row + 1] && columns[k - 1] < columns[k]) k++;
    if (k < starts[row + 1]) columns.subarray(starts[row], starts[row + 1]).sort();
  }
  return { starts, columns };
}

function lowerProduct(left: SparsePattern, { starts, columns }: SparsePattern): SparsePattern {
  const size = left.starts.length - 1;
  const builder = new PatternBuilder(size, size, size);
  for (let row = 0; row < size; row++) {
    builder.columns.reserve(row + 1);
    // A dense row fills early, and then the remaining factors can add nothing.
    for (let k = left.starts[row]; k < left.starts[row + 1] && builder.rowLength <= row; k++) {
      const middle = left.columns[k];
      for (let j = starts[middle]; j < starts[middle + 1] && columns[j] <= row; j++) {
        builder.add(columns[j]);
      }
    }
    builder.endRow();
  }
  return builder.finish();
}

function scatter(from: Float64Array, positions: Int32Array, first: number, to: Float64Array): void {
  // @wasm
  for (let k = 0; k < from.length; k++) to[positions[first + k]] = from[k];
}

function concat(first: Int32Array, second: Int32Array): Int32Array {
  const both = ints(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}
