import { ACCUMULATED_ROUNDING } from '../../verdict/tolerances.js';
import { floats } from '../../wasm/arena.js';

/** Which ends of a range something has tightened, as bits. */
export enum Side {
  Neither = 0,
  Lower = 1,
  Upper = 2,
  Both = 3,
}

/** The ranges do not meet. */
export const DISJOINT = -1;

/** The bounds of variables, or the limits of rows, as they tighten. */
export class Ranges {
  readonly lower: Float64Array;
  readonly upper: Float64Array;

  constructor(count: number) {
    this.lower = floats(count);
    this.upper = floats(count);
  }

  reset(lower: Float64Array, upper: Float64Array): void {
    this.lower.set(lower);
    this.upper.set(upper);
  }

  /** Demands low ≤ factor · item + offset ≤ high. Returns a `Side`, or changes nothing and returns `DISJOINT`. */
  tighten(item: number, factor: number, offset: number, low: number, high: number): number {
    const { lower, upper } = this;
    const from = ((factor > 0 ? low : high) - offset) / factor;
    const to = ((factor > 0 ? high : low) - offset) / factor;
    const least = Math.max(from, lower[item]);
    const most = Math.min(to, upper[item]);
    const sides = (from > lower[item] ? Side.Lower : 0) | (to < upper[item] ? Side.Upper : 0);
    const rounding =
      ACCUMULATED_ROUNDING *
      (Math.min(Math.abs(least), Math.abs(most)) + Math.abs(offset / factor));
    if (!(least - most <= rounding)) return DISJOINT;
    const hasRoom = most - least > rounding || !Number.isFinite(rounding);
    // Where the ends meet, they do so within the range as it was.
    const point = Math.min(sides === Side.Lower ? most : least, upper[item]);
    lower[item] = hasRoom ? least : point;
    upper[item] = hasRoom ? most : point;
    return sides;
  }
}
