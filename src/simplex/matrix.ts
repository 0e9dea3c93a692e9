import { grown } from './vectors.js';

/** A sparse matrix that is written row by row, and then read by rows or by columns. */
export class Matrix {
  rowCount: number = 0;
  columnCount: number = 0;
  rowStarts: Int32Array = new Int32Array(1);
  columns: Int32Array = new Int32Array(0);
  rowValues: Float64Array = new Float64Array(0);
  columnStarts: Int32Array = new Int32Array(0);
  rows: Int32Array = new Int32Array(0);
  columnValues: Float64Array = new Float64Array(0);

  get entries(): number {
    return this.rowStarts[this.rowCount];
  }

  reset(columnCount: number, mostRows: number, mostEntries: number): void {
    this.rowCount = 0;
    this.columnCount = columnCount;
    this.rowStarts = grown(this.rowStarts, mostRows + 1);
    this.columnStarts = grown(this.columnStarts, columnCount + 2);
    this.columns = grown(this.columns, mostEntries);
    this.rows = grown(this.rows, mostEntries);
    this.rowValues = grown(this.rowValues, mostEntries);
    this.columnValues = grown(this.columnValues, mostEntries);
  }

  /** Fills in the columns, once the rows are written. */
  transpose(): void {
    const { rowStarts, columns, rowValues, columnStarts, rows, columnValues, entries } = this;
    columnStarts.fill(0, 0, this.columnCount + 2);
    for (let e = 0; e < entries; e++) columnStarts[columns[e] + 2]++;
    for (let j = 0; j < this.columnCount; j++) columnStarts[j + 2] += columnStarts[j + 1];
    for (let i = 0; i < this.rowCount; i++) {
      for (let e = rowStarts[i]; e < rowStarts[i + 1]; e++) {
        const at = columnStarts[columns[e] + 1]++;
        rows[at] = i;
        columnValues[at] = rowValues[e];
      }
    }
  }

  /** Adds a multiple of a column. Those past the matrix's own are the identity's. */
  addColumn(column: number, factor: number, target: Float64Array): void {
    const { columnStarts, rows, columnValues, columnCount } = this;
    if (column >= columnCount) target[column - columnCount] += factor;
    else {
      for (let e = columnStarts[column]; e < columnStarts[column + 1]; e++) {
        target[rows[e]] += factor * columnValues[e];
      }
    }
  }
}
