import { grown, type ListedVector } from './vectors.js';

/** Smaller entries are rounding, and keeping them would fill the vectors in. */
export const NEGLIGIBLE = 1e-14;

/** A product of matrices that each differ from the identity in one column. */
export class EtaFile {
  count: number = 0;
  private pivots: Int32Array = new Int32Array(64);
  private diagonal: Float64Array = new Float64Array(64);
  private starts: Int32Array = new Int32Array(64);
  /** Where the entries end that a transposed solve reads. */
  private middles: Int32Array = new Int32Array(64);
  private rows: Int32Array = new Int32Array(256);
  private values: Float64Array = new Float64Array(256);
  private end: number = 0;

  get entries(): number {
    return this.end + this.count;
  }

  truncate(count: number): void {
    this.count = count;
    this.end = this.starts[count];
  }

  /** Makes room for one more matrix with this many entries. */
  reserve(entries: number): void {
    if (this.count + 2 > this.starts.length) {
      this.pivots = grown(this.pivots, this.count + 2);
      this.diagonal = grown(this.diagonal, this.count + 2);
      this.middles = grown(this.middles, this.count + 2);
      this.starts = grown(this.starts, this.count + 2);
    }
    if (this.end + entries > this.rows.length) {
      this.rows = grown(this.rows, this.end + entries);
      this.values = grown(this.values, this.end + entries);
    }
  }

  add(row: number, value: number): void {
    this.rows[this.end] = row;
    this.values[this.end++] = value;
  }

  /** Ends the matrix whose entries were just added, unless it is the identity. Transposed solves pass over the last `hidden`. */
  close(pivot: number, diagonal: number, hidden: number = 0): void {
    if (diagonal === 1 && this.end === this.starts[this.count]) return;
    this.pivots[this.count] = pivot;
    this.diagonal[this.count] = diagonal;
    this.middles[this.count] = this.end - hidden;
    this.starts[++this.count] = this.end;
  }

  /** Multiplies by each matrix's inverse in turn, from the first or from the last. */
  solve(vector: Float64Array, direction: 1 | -1): void {
    const { pivots, diagonal, starts, rows, values, count } = this;
    for (let k = direction > 0 ? 0 : count - 1; k >= 0 && k < count; k += direction) {
      const given = vector[pivots[k]];
      if (Math.abs(given) < NEGLIGIBLE) continue;
      const step = (vector[pivots[k]] = given / diagonal[k]);
      for (let e = starts[k], end = starts[k + 1]; e < end; e++)
        vector[rows[e]] -= step * values[e];
    }
  }

  /** The same from matrix `first` on, for a vector whose entries are listed. */
  solveListed(first: number, vector: ListedVector): void {
    const { pivots, starts, rows, values, count } = this;
    for (let k = first; k < count; k++) {
      const step = vector.values[pivots[k]];
      if (step === 0) continue;
      for (let e = starts[k]; e < starts[k + 1]; e++) vector.add(rows[e], -step * values[e]);
    }
  }

  solveTransposed(vector: Float64Array, direction: 1 | -1): void {
    const { pivots, diagonal, starts, middles, rows, values, count } = this;
    for (let k = direction > 0 ? 0 : count - 1; k >= 0 && k < count; k += direction) {
      let rest = vector[pivots[k]];
      for (let e = starts[k], end = middles[k]; e < end; e++) rest -= values[e] * vector[rows[e]];
      vector[pivots[k]] = rest === 0 ? 0 : rest / diagonal[k];
    }
  }
}
