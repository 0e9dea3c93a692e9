import { checkSettings, POSITIVE, type Rules } from '../settings.js';

/** What the status `optimal` normally guarantees in the user's units. */
const DEFAULT_TOLERANCE: number = 1e-6;
/** Keeps the default from passing anything against a tiny number. Three right digits meet it. */
const LARGEST_DEFAULT_SHARE: number = 0.01;
/** A computed 0, such as sin π, is left with a few dozen roundings of the numbers it came from. */
const ROUNDING: number = 64 * Number.EPSILON;

export interface ToleranceOptions {
  /** The default is 1e-6. Beside `relativeTolerance`, it is an error that always passes. */
  readonly tolerance?: number;
  /** Holds each error against the size of what is compared, however small that is. */
  readonly relativeTolerance?: number;
}

export const TOLERANCE_RULES: Rules<ToleranceOptions> = {
  tolerance: POSITIVE,
  relativeTolerance: POSITIVE,
};

export function readTolerance(call: string, options: ToleranceOptions): Tolerance {
  checkSettings(call, options, TOLERANCE_RULES);
  return new Tolerance(options);
}

/** The largest error that passes, for each kind of comparison. */
export class Tolerance {
  readonly absolute: number;
  readonly isRelative: boolean;

  constructor(private readonly options: ToleranceOptions) {
    this.absolute = options.tolerance ?? DEFAULT_TOLERANCE;
    this.isRelative = options.relativeTolerance !== undefined;
  }

  /** `largest` is the size of the largest number that is expected in the same list. */
  forExpected(expected: number, largest: number): number {
    const size = Math.abs(expected);
    // No error is small beside 0.
    if (size === 0) return this.absolute;
    const margin = this.forSize(size);
    return this.isRelative || size <= ROUNDING * largest ? margin : this.capped(margin, size);
  }

  /** `terms` is the size of a constraint's terms. A bound has none. */
  forLimit(limit: number, terms: number = 0): number {
    const size = Math.max(Math.abs(limit), terms);
    if (this.isRelative) return this.forSize(size);
    // Against a limit of 0, tiny terms may be nothing but the solver's own error.
    return limit === 0 ? this.absolute : this.capped(this.absolute, size);
  }

  /** Without a relative tolerance, this is absolute up to 1 and relative beyond. */
  forSize(size: number): number {
    const { relativeTolerance, tolerance = 0 } = this.options;
    if (relativeTolerance === undefined) return this.absolute * Math.max(1, size);
    return Math.max(relativeTolerance * size, tolerance);
  }

  private capped(margin: number, size: number): number {
    if (this.options.tolerance !== undefined) return margin;
    return Math.min(margin, LARGEST_DEFAULT_SHARE * size);
  }
}

/** False for NaN, and for an infinite reference unless the two are equal. */
export function isClose(value: number, reference: number, margin: number): boolean {
  if (!Number.isFinite(reference)) return value === reference;
  return Math.abs(value - reference) <= margin;
}
