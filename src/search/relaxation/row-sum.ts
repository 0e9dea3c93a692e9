import type { Row } from '../../simplex/row.js';
import { ListedVector } from '../../simplex/vectors.js';

/** A weight that is this small beside its terms is what rounding has left of 0. */
const CANCELLED = 1e-12;

/** constant + Σ weights[j]·x[j], built from rows, with a running bound on the rounding error of each number. */
export class RowSum {
  readonly weights: Float64Array;
  /** The first `count` have a weight. */
  readonly columns: Int32Array;
  constant: number = 0;
  constantDoubt: number = 0;
  private readonly vector: ListedVector;
  private readonly sizes: Float64Array;
  private readonly doubts: Float64Array;

  constructor(length: number) {
    this.vector = new ListedVector(length);
    this.weights = this.vector.values;
    this.columns = this.vector.indices;
    this.sizes = new Float64Array(length);
    this.doubts = new Float64Array(length);
  }

  get count(): number {
    return this.vector.count;
  }

  clear(): void {
    const { columns, sizes, doubts } = this;
    for (let k = 0; k < this.count; k++) sizes[columns[k]] = doubts[columns[k]] = 0;
    this.vector.clear();
    this.constant = this.constantDoubt = 0;
  }

  /** How far the true weight may be from the stored one. */
  doubtOf(column: number): number {
    return this.doubts[column];
  }

  hasCancelled(column: number): boolean {
    return Math.abs(this.weights[column]) <= CANCELLED * this.sizes[column];
  }

  /** Adds multiplier·(row − end). */
  addRow(multiplier: number, { columns, values, radii }: Row, end: number): void {
    for (let e = 0; e < columns.length; e++) {
      this.addWeight(columns[e], multiplier * values[e]);
      if (radii) this.doubts[columns[e]] += 2 * Math.abs(multiplier) * radii[e];
    }
    this.shift(-multiplier * end);
  }

  /** Adds weight·(x − end). */
  addColumn(weight: number, column: number, end: number): void {
    this.addWeight(column, weight);
    this.shift(-weight * end);
  }

  /** Adds to the constant the least that a column's term can be between these ends. */
  fold(column: number, low: number, high: number): void {
    const weight = this.weights[column];
    this.constantDoubt += this.doubts[column] * Math.max(Math.abs(low), Math.abs(high));
    this.shift(weight * (weight > 0 ? low : high));
  }

  shift(amount: number): void {
    if (amount === 0) return;
    this.constant += amount;
    this.constantDoubt += Number.EPSILON * (Math.abs(amount) + 2 * Math.abs(this.constant));
  }

  private addWeight(column: number, weight: number): void {
    this.vector.add(column, weight);
    this.sizes[column] += Math.abs(weight);
    this.doubts[column] += Number.EPSILON * (Math.abs(weight) + Math.abs(this.weights[column]));
  }
}
