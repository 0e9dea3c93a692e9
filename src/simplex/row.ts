import { Side } from './tableau.js';

/** lower ≤ Σ values[k]·x[columns[k]] ≤ upper, with what the last solve left of it. */
export class Row {
  /** `Basic` while it has room. Otherwise the limit that it rests on. */
  side: Side = Side.Basic;
  /** How many solves in a row have left it with room. */
  idleSolves: number = 0;

  constructor(
    public columns: number[],
    public values: number[],
    public lower: number,
    public upper: number,
    /** How far each true coefficient may be from its value, unless they are all exact. */
    readonly radii: readonly number[] | undefined = undefined,
  ) {}

  valueAt(x: Float64Array): number {
    const { columns, values } = this;
    let total = 0;
    for (let e = 0; e < columns.length; e++) total += values[e] * x[columns[e]];
    return total;
  }

  /** By how much x passes the upper limit. */
  missAt(x: Float64Array): number {
    return this.valueAt(x) - this.upper;
  }

  /** The sizes of the terms and of the upper limit together. */
  sizeAt(x: Float64Array): number {
    return this.columns.reduce(
      (size, j, e) => size + Math.abs(this.values[e] * x[j]),
      Math.abs(this.upper),
    );
  }
}

/** The range of each column. */
export interface Ends {
  readonly lows: Float64Array;
  readonly highs: Float64Array;
}
