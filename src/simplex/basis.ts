import { EtaFile, NEGLIGIBLE } from './eta-file.js';
import type { Matrix } from './matrix.js';
import { ListedVector } from './vectors.js';

/** A pivot is at least this share of its column's largest candidate, which bounds the growth. */
const PIVOT_SHARE = 0.1;
/** A column with nothing larger left depends on the others. */
const SMALLEST_PIVOT = 1e-10;
const OPEN = -1;

/** The LU factors of a basis of [A I], and the exchanges since. */
export class Basis {
  /** The variable that is basic in each row. */
  readonly heads: Int32Array;
  private readonly lower: EtaFile = new EtaFile();
  private readonly upper: EtaFile = new EtaFile();
  private readonly column: ListedVector;
  /** Entries in open rows and waiting columns. A column that is not waiting has a count below 0. */
  private readonly rowCounts: Int32Array;
  private readonly columnCounts: Int32Array;
  /** As of the factorisation: 1 for a row that had its own slack, and each column's row, if it had one. */
  private readonly isSlackRow: Uint8Array;
  private readonly positions: Int32Array;
  private readonly updates: EtaFile = new EtaFile();
  /** Each exchange's row and its whole column, which a sparse vector reads faster than the eta file. */
  private readonly exchanged: { row: number; column: Float64Array }[] = [];
  private readonly nonzeros: Int32Array;
  exchanges: number = 0;

  constructor(
    private readonly matrix: Matrix,
    capacity: number,
  ) {
    this.heads = new Int32Array(capacity);
    this.column = new ListedVector(capacity);
    this.rowCounts = new Int32Array(capacity);
    this.columnCounts = new Int32Array(capacity);
    this.isSlackRow = new Uint8Array(capacity);
    this.positions = new Int32Array(capacity);
    this.nonzeros = new Int32Array(capacity);
  }

  get entries(): number {
    return this.lower.entries + this.upper.entries + this.updates.entries;
  }

  /**
   * Takes as many as it can of the variables whose side is 0, and fills up with slacks. So any
   * guess will do, even one that was made for other rows.
   */
  factorise(sides: Int8Array): void {
    const { matrix, heads, lower, columnCounts } = this;
    const { rowCount, columnCount } = matrix;
    lower.truncate(0);
    this.upper.truncate(0);
    this.forget(0);
    this.positions.fill(OPEN, 0, columnCount);
    for (let i = 0; i < rowCount; i++) this.isSlackRow[i] = sides[columnCount + i] ? 0 : 1;
    for (let i = 0; i < rowCount; i++) heads[i] = sides[columnCount + i] ? OPEN : columnCount + i;
    const waiting = this.count(sides);
    this.takeColumnSingletons(waiting);
    this.takeRowSingletons();
    const first = lower.count;
    const rest = waiting.filter((j) => columnCounts[j] > 0);
    rest.sort((a, b) => columnCounts[a] - columnCounts[b]);
    for (const j of rest) this.eliminate(j, first, OPEN);
    for (let i = 0; i < rowCount; i++) if (heads[i] === OPEN) heads[i] = columnCount + i;
  }

  /** `column` is the entering variable's, solved with the basis as it was. */
  exchange(row: number, entering: number, column: Float64Array): void {
    const { updates } = this;
    const { rowCount } = this.matrix;
    const kept = (this.exchanged[this.exchanges++] ??= {
      row,
      column: new Float64Array(column.length),
    });
    const copy = kept.column;
    kept.row = row;
    updates.reserve(rowCount + 1);
    for (let i = 0; i < rowCount; i++) {
      const value = (copy[i] = column[i]);
      if (Math.abs(value) > NEGLIGIBLE && i !== row) updates.add(i, value);
    }
    // An entry keeps even the identity in the file, so that both count alike.
    updates.add(row, 0);
    updates.close(row, column[row]);
    this.heads[row] = entering;
  }

  /** Drops the exchanges after the first `count`. The caller puts `heads` back. */
  forget(count: number): void {
    this.exchanges = count;
    this.updates.truncate(count);
  }

  solve(vector: Float64Array): void {
    this.lower.solve(vector, 1);
    this.upper.solve(vector, -1);
    this.updates.solve(vector, 1);
  }

  solveTransposed(vector: Float64Array): void {
    const { rowCount } = this.matrix;
    this.updates.solveTransposed(vector, -1);
    for (let i = 0; i < rowCount; i++) this.eliminateSlackRow(i, vector);
    this.upper.solveTransposed(vector, 1);
    this.lower.solveTransposed(vector, -1);
  }

  /** One row of the inverse. Until the factors, it has at most one entry for each exchange. */
  invertRow(position: number, vector: Float64Array): void {
    const { nonzeros, exchanged } = this;
    let count = 0;
    vector.fill(0, 0, this.matrix.rowCount);
    vector[(nonzeros[count++] = position)] = 1;
    for (let k = this.exchanges - 1; k >= 0; k--) {
      const { row, column } = exchanged[k];
      let rest = vector[row];
      let isListed = false;
      for (let at = 0; at < count; at++) {
        if (nonzeros[at] === row) isListed = true;
        else rest -= column[nonzeros[at]] * vector[nonzeros[at]];
      }
      if (!isListed && Math.abs(rest) < NEGLIGIBLE) continue;
      if (!isListed) nonzeros[count++] = row;
      vector[row] = rest / column[row];
    }
    for (let at = 0; at < count; at++) this.eliminateSlackRow(nonzeros[at], vector);
    this.upper.solveTransposed(vector, 1);
    this.lower.solveTransposed(vector, -1);
  }

  /** Most of U lies in the rows of slacks, and is the matrix itself. Few of those rows matter to a transposed solve. */
  private eliminateSlackRow(row: number, vector: Float64Array): void {
    const { positions } = this;
    const { rowStarts, columns, rowValues } = this.matrix;
    const factor = vector[row];
    if (factor === 0 || !this.isSlackRow[row]) return;
    for (let e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
      if (positions[columns[e]] !== OPEN) vector[positions[columns[e]]] -= factor * rowValues[e];
    }
  }

  private count(sides: Int8Array): number[] {
    const { heads, rowCounts, columnCounts } = this;
    const { columnCount, rowCount, columnStarts, rows } = this.matrix;
    const waiting: number[] = [];
    rowCounts.fill(0, 0, rowCount);
    for (let j = 0; j < columnCount; j++) {
      columnCounts[j] = sides[j] ? -1 : 0;
      if (sides[j]) continue;
      waiting.push(j);
      for (let e = columnStarts[j]; e < columnStarts[j + 1]; e++) {
        if (heads[rows[e]] !== OPEN) continue;
        rowCounts[rows[e]]++;
        columnCounts[j]++;
      }
    }
    return waiting;
  }

  private takeColumnSingletons(waiting: readonly number[]): void {
    const { columnCounts, lower } = this;
    const { rowStarts, columns } = this.matrix;
    const queue = waiting.filter((j) => columnCounts[j] === 1);
    for (const j of queue) {
      const row = this.eliminate(j, lower.count, OPEN);
      if (row === OPEN) continue;
      for (let e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
        if (--columnCounts[columns[e]] === 1) queue.push(columns[e]);
      }
    }
  }

  private takeRowSingletons(): void {
    const { heads, rowCounts, columnCounts, lower } = this;
    const { rowCount, rowStarts, columns, columnStarts, rows } = this.matrix;
    const queue: number[] = [];
    for (let i = 0; i < rowCount; i++) if (heads[i] === OPEN && rowCounts[i] === 1) queue.push(i);
    for (const i of queue) {
      if (rowCounts[i] !== 1) continue;
      let at = rowStarts[i];
      while (columnCounts[columns[at]] < 0) at++;
      const j = columns[at];
      if (this.eliminate(j, lower.count, i) === OPEN) continue;
      for (let e = columnStarts[j]; e < columnStarts[j + 1]; e++) {
        if (heads[rows[e]] === OPEN && rowCounts[rows[e]] === 1) queue.push(rows[e]);
      }
    }
  }

  /** Makes a column basic, in the row wanted if there is one. Returns that row, or `OPEN` if it cannot. */
  private eliminate(j: number, firstFactor: number, wanted: number): number {
    const { column, heads, rowCounts, lower, upper, isSlackRow } = this;
    const { columnStarts, rows, columnValues } = this.matrix;
    const { values, indices } = column;
    column.clear();
    const from = columnStarts[j];
    const to = columnStarts[j + 1];
    for (let e = from; e < to; e++) if (!isSlackRow[rows[e]]) column.add(rows[e], columnValues[e]);
    lower.solveListed(firstFactor, column);
    const pivot = this.choosePivot(wanted);
    if (pivot === OPEN && wanted !== OPEN) return OPEN;
    this.columnCounts[j] = -1;
    for (let e = columnStarts[j]; e < columnStarts[j + 1]; e++) rowCounts[rows[e]]--;
    if (pivot === OPEN) return OPEN;
    lower.reserve(column.count);
    upper.reserve(column.count + to - from);
    for (let k = 0; k < column.count; k++) {
      const i = indices[k];
      if (i === pivot || Math.abs(values[i]) < NEGLIGIBLE) continue;
      if (heads[i] === OPEN) lower.add(i, values[i] / values[pivot]);
      else upper.add(i, values[i]);
    }
    lower.close(pivot, 1);
    const shown = upper.entries;
    for (let e = from; e < to; e++) if (isSlackRow[rows[e]]) upper.add(rows[e], columnValues[e]);
    upper.close(pivot, values[pivot], upper.entries - shown);
    this.positions[j] = pivot;
    heads[pivot] = j;
    return pivot;
  }

  /** The sparsest open row among those with a large entry. */
  private choosePivot(wanted: number): number {
    const { heads, rowCounts } = this;
    const { values, indices, count } = this.column;
    let least = SMALLEST_PIVOT;
    for (let k = 0; k < count; k++) {
      if (heads[indices[k]] !== OPEN) continue;
      least = Math.max(least, PIVOT_SHARE * Math.abs(values[indices[k]]));
    }
    if (wanted !== OPEN)
      return Math.abs(values[wanted]) >= PIVOT_SHARE * least &&
        Math.abs(values[wanted]) >= SMALLEST_PIVOT
        ? wanted
        : OPEN;
    let pivot = OPEN;
    for (let k = 0; k < count; k++) {
      const i = indices[k];
      if (heads[i] !== OPEN || !(Math.abs(values[i]) >= least)) continue;
      if (pivot === OPEN || rowCounts[i] < rowCounts[pivot]) pivot = i;
    }
    return pivot;
  }
}
