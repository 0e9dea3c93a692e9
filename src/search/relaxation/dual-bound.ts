import { Interval } from '../../interval/interval.js';
import { addDown, addUp, divideUp, roundingError } from '../../interval/rounding.js';
import { clamp } from '../../problem/vectors.js';
import type { Ends, Row } from '../../simplex/row.js';
import { ListedVector } from '../../simplex/vectors.js';

/** Without rigour, a slope that is this small beside its terms is 0. */
const LEVEL = 1e-7;
/** One that is this small is 0 on a vast range too, where its rounding alone would ruin the bound. */
const CANCELLED = 1e-13;

/**
 * Turns any multipliers into a true bound, after Neumaier and Shcherbina: the least value of the
 * Lagrangian over the columns' ranges, with every rounding error taken off.
 */
export class DualBound {
  /** If false, a column with an open range and next to no slope is passed over. */
  isRigorous: boolean = true;
  /** The columns whose open range made the last bound −∞. */
  readonly openColumns: number[] = [];
  private readonly slopes: ListedVector;
  /** By column: the sizes of its terms, their number, and how far its true slope may be from that in `slopes`. */
  private readonly sizes: Float64Array;
  private readonly counts: Int32Array;
  private readonly doubts: Float64Array;

  constructor(private readonly ends: Ends) {
    const { length } = ends.lows;
    this.slopes = new ListedVector(length);
    this.sizes = new Float64Array(length);
    this.counts = new Int32Array(length);
    this.doubts = new Float64Array(length);
  }

  /** At most the objective's terms wherever the rows hold. Without an objective, above 0 proves that they never do. */
  least(objective: Row | undefined, rows: readonly Row[], multipliers: Float64Array): number {
    const { slopes, sizes, counts, doubts, openColumns } = this;
    const { lows, highs } = this.ends;
    for (let k = 0; k < slopes.count; k++) {
      const j = slopes.indices[k];
      sizes[j] = counts[j] = doubts[j] = 0;
    }
    slopes.clear();
    openColumns.length = 0;
    if (objective) this.add(objective, 1);
    let total = 0;
    let size = 0;
    let operations = 0;
    for (let i = 0; i < rows.length; i++) {
      const multiplier = multipliers[i];
      if (multiplier === 0) continue;
      const term = multiplier * (multiplier > 0 ? rows[i].upper : rows[i].lower);
      if (!Number.isFinite(term)) continue;
      this.add(rows[i], multiplier);
      total -= term;
      size += Math.abs(term);
      operations++;
    }
    for (let k = 0; k < slopes.count; k++) {
      const j = slopes.indices[k];
      const slope = slopes.values[j];
      const doubt = (doubts[j] = 2 * doubts[j] + (counts[j] + 1) * Number.EPSILON * sizes[j]);
      if (!this.isRigorous && Math.abs(slope) <= CANCELLED * sizes[j]) {
        total += slope * clamp(0, lows[j], highs[j]);
        continue;
      }
      const term = Math.min(
        leastProduct(slope - doubt, lows[j], highs[j]),
        leastProduct(slope + doubt, lows[j], highs[j]),
      );
      if (term > -Infinity) {
        total += term;
        size += Math.abs(term);
      } else if (this.isRigorous || !(Math.abs(slope) <= LEVEL * sizes[j])) openColumns.push(j);
    }
    const bound = total - roundingError(operations + slopes.count, size);
    return openColumns.length > 0 || !(bound < Infinity) ? -Infinity : bound;
  }

  /** Tells of each column what it can be where the objective is at most `margin` above the last bound. */
  narrowAll(margin: number, narrow: (column: number, allowed: Interval) => boolean): boolean {
    const { slopes, doubts } = this;
    const { lows, highs } = this.ends;
    const found: [number, Interval][] = [];
    for (let k = 0; k < slopes.count; k++) {
      const j = slopes.indices[k];
      const rate = Math.abs(slopes.values[j]) - 2 * doubts[j];
      if (!(rate * (highs[j] - lows[j]) > margin)) continue;
      const reach = divideUp(margin, rate);
      const isRising = slopes.values[j] > 0;
      if (!Number.isFinite(isRising ? lows[j] : highs[j])) continue;
      found.push([
        j,
        isRising
          ? new Interval(-Infinity, addUp(lows[j], reach))
          : new Interval(addDown(highs[j], -reach), Infinity),
      ]);
    }
    return found.every(([column, allowed]) => narrow(column, allowed));
  }

  /** Runs work as if a column had these ends. */
  within<Value>(column: number, [low, high]: readonly [number, number], work: () => Value): Value {
    const { lows, highs } = this.ends;
    const before = [lows[column], highs[column]];
    [lows[column], highs[column]] = [low, high];
    const value = work();
    [lows[column], highs[column]] = before;
    return value;
  }

  slopeOf(column: number): number {
    return this.slopes.values[column];
  }

  private add({ columns, values, radii }: Row, multiplier: number): void {
    const { slopes, sizes, counts, doubts } = this;
    for (let e = 0; e < columns.length; e++) {
      const term = multiplier * values[e];
      slopes.add(columns[e], term);
      sizes[columns[e]] += Math.abs(term);
      counts[columns[e]]++;
      if (radii) doubts[columns[e]] += Math.abs(multiplier) * radii[e];
    }
  }
}

function leastProduct(slope: number, low: number, high: number): number {
  return slope === 0 ? 0 : slope * (slope > 0 ? low : high);
}
