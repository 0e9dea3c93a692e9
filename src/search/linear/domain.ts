import { WHOLE_TOLERANCE } from '../../interval/whole.js';
import { Row, type Ends } from '../../simplex/row.js';
import { ACCUMULATED_ROUNDING, FEASIBILITY } from '../../verdict/tolerances.js';
import type { LinearModel } from './linear-model.js';

/** An end of a continuous range, or of a long whole one, is worth moving by this share of the range. */
const WORTHWHILE_SHARE = 0.1;
const LONG_RANGE = 100;
/** An end further out than this many units would only spoil the simplex method's accuracy. */
const FURTHEST_END = 1e7;
/** Rows that push each other outward would never settle, so a propagation looks at each about this often at most. */
const MOST_PASSES = 20;
/** What one entry of a row costs, in the simplex method's units of work. */
const ENTRY_WORK = 3;

/** The ranges of a linear model's columns, narrowed by what its rows imply, with a trail to undo that. */
export class Domain implements Ends {
  readonly lows: Float64Array;
  readonly highs: Float64Array;
  /** A column and its two earlier ends, for each change. */
  readonly trail: number[] = [];
  work: number = 0;
  /** Each says that its terms are at most `upper`. The last is the objective. */
  private readonly rows: Row[];
  /** The rows that feel a rise of column j's low end are at 2j, and those that feel its high end at 2j + 1. */
  private readonly watchers: number[][];
  private readonly queue: number[] = [];
  private readonly isQueued: Uint8Array;

  constructor(private readonly model: LinearModel) {
    const { columns, values } = model.goal.terms;
    this.lows = model.lows.slice();
    this.highs = model.highs.slice();
    this.rows = [...model.rows.flatMap(upperSides), new Row(columns, values, -Infinity, Infinity)];
    this.watchers = Array.from({ length: 2 * model.lows.length }, () => []);
    this.isQueued = new Uint8Array(this.rows.length);
    this.rows.forEach((row, i) => {
      row.columns.forEach((j, e) => this.watchers[2 * j + Number(row.values[e] < 0)].push(i));
      this.enqueue(i);
    });
  }

  /** How many rows may be broken by moving a column up, or down. */
  locksOf(column: number, isUp: boolean): number {
    return this.watchers[2 * column + Number(!isUp)].length;
  }

  limitObjective(cutoff: number): void {
    const last = this.rows.length - 1;
    this.rows[last].upper = cutoff - this.model.goal.offset;
    this.enqueue(last);
  }

  /** Returns false if nothing is left of the column's range. */
  narrow(column: number, { lower, upper }: { lower: number; upper: number }): boolean {
    const { lows, highs, watchers } = this;
    const [low, high] = [lows[column], highs[column]];
    if (!this.assume(column, lower, upper)) return false;
    if (lows[column] > low) for (const i of watchers[2 * column]) this.enqueue(i);
    if (highs[column] < high) for (const i of watchers[2 * column + 1]) this.enqueue(i);
    return true;
  }

  /** The same for ends whose consequences are known already. */
  assume(column: number, lower: number, upper: number): boolean {
    const { lows, highs } = this;
    const isWhole = this.model.isWhole[column];
    const low = Math.max(lows[column], isWhole ? Math.ceil(lower - WHOLE_TOLERANCE) : lower);
    const high = Math.min(highs[column], isWhole ? Math.floor(upper + WHOLE_TOLERANCE) : upper);
    if (low > high) return false;
    if (low === lows[column] && high === highs[column]) return true;
    this.trail.push(column, lows[column], highs[column]);
    lows[column] = low;
    highs[column] = high;
    return true;
  }

  /** Returns false if no point is left. */
  propagate(): boolean {
    const { queue, rows, isQueued } = this;
    let isLeft = true;
    for (let k = 0; k < queue.length; k++) {
      isQueued[queue[k]] = 0;
      if (isLeft && k < MOST_PASSES * rows.length) isLeft = this.narrowBy(rows[queue[k]]);
    }
    queue.length = 0;
    return isLeft;
  }

  /** Goes back to where the trail had this length. */
  undo(length: number): void {
    const { trail, lows, highs } = this;
    for (let k = trail.length - 3; k >= length; k -= 3) {
      lows[trail[k]] = trail[k + 1];
      highs[trail[k]] = trail[k + 2];
    }
    trail.length = length;
  }

  private enqueue(row: number): void {
    if (this.isQueued[row]) return;
    this.isQueued[row] = 1;
    this.queue.push(row);
  }

  private narrowBy({ columns, values, upper }: Row): boolean {
    const { lows, highs } = this;
    if (upper === Infinity) return true;
    let slack = upper;
    let size = Math.abs(upper);
    let widest = 0;
    let open = -1;
    this.work += ENTRY_WORK * columns.length;
    for (let e = 0; e < columns.length; e++) {
      const j = columns[e];
      const least = values[e] * (values[e] > 0 ? lows[j] : highs[j]);
      if (least === -Infinity) {
        if (open >= 0) return true;
        open = e;
        continue;
      }
      slack -= least;
      size += Math.abs(least);
      const reach = Math.abs(values[e]) * (highs[j] - lows[j]);
      if (reach > widest) widest = reach;
    }
    const error = ACCUMULATED_ROUNDING * size;
    if (open >= 0) return this.limitTerm(columns[open], values[open], slack, error);
    if (slack < -FEASIBILITY * Math.max(1, size)) return false;
    if (slack >= widest) return true;
    if (slack < error) slack = 0;
    for (let e = 0; e < columns.length; e++) {
      const j = columns[e];
      if (!(Math.abs(values[e]) * (highs[j] - lows[j]) > slack)) continue;
      const least = values[e] * (values[e] > 0 ? lows[j] : highs[j]);
      if (!this.limitTerm(j, values[e], least + slack, error)) return false;
    }
    return true;
  }

  /** Makes use of weight·x ≤ most, if that gains enough. */
  private limitTerm(column: number, weight: number, most: number, error: number): boolean {
    const [low, high] = [this.lows[column], this.highs[column]];
    const isWhole = this.model.isWhole[column];
    const end = (most + (isWhole ? error : 0)) / weight;
    const gain = weight > 0 ? high - end : end - low;
    const isShort = isWhole && high - low <= LONG_RANGE;
    const range = high - low < Infinity ? high - low : Math.max(1, Math.abs(end));
    if (!isShort && !(gain > WORTHWHILE_SHARE * range && Math.abs(end) < FURTHEST_END)) return true;
    return weight > 0
      ? this.narrow(column, { lower: low, upper: Math.max(low, end) })
      : this.narrow(column, { lower: Math.min(high, end), upper: high });
  }
}

/** A row as none, one or two of the form terms ≤ upper. */
export function upperSides({ columns, values, lower, upper }: Row): Row[] {
  const sides = upper < Infinity ? [new Row(columns, values, -Infinity, upper)] : [];
  if (lower === -Infinity) return sides;
  const negated = values.map((value) => -value);
  return [...sides, new Row(columns, negated, -Infinity, -lower)];
}
