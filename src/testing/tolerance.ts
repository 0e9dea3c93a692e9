import { BOOLEAN, checkSettings, POSITIVE, type Rules } from '../settings.js';

/** What the status `optimal` normally guarantees in the user's units. */
const DEFAULT_TOLERANCE: number = 1e-6;

/** How close is close enough for an assertion. */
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

/** How a point is held against a model. */
export interface PointOptions extends ToleranceOptions {
  /** Treats integer and binary variables as continuous. */
  readonly relax?: boolean;
}

export function readPointOptions(call: string, options: PointOptions): Tolerance {
  checkSettings(call, options, { ...TOLERANCE_RULES, relax: BOOLEAN });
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

  forExpected(expected: number): number {
    // No error is small beside 0.
    return expected === 0 ? this.absolute : this.forSize(Math.abs(expected));
  }

  /** `terms` is the size of a constraint's terms. A bound has none. */
  forLimit(limit: number, terms: number = 0): number {
    return this.isRelative ? this.forSize(Math.max(Math.abs(limit), terms)) : this.absolute;
  }

  /** Without a relative tolerance, this is absolute up to 1 and relative beyond. */
  forSize(size: number): number {
    const { relativeTolerance, tolerance = 0 } = this.options;
    if (relativeTolerance === undefined) return this.absolute * Math.max(1, size);
    return Math.max(relativeTolerance * size, tolerance);
  }
}

/** False for NaN, and for an infinite reference unless the two are equal. */
export function isClose(value: number, reference: number, margin: number): boolean {
  if (!Number.isFinite(reference)) return value === reference;
  return Math.abs(value - reference) <= margin;
}
