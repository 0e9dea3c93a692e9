import { checkSettings, POSITIVE } from '../settings.js';

/** What the status `optimal` normally guarantees in the user's units. */
export const DEFAULT_TOLERANCE: number = 1e-6;

export interface ToleranceOptions {
  /** The default is 1e-6. */
  readonly tolerance?: number;
}

export function readTolerance(call: string, options: ToleranceOptions): number {
  checkSettings(call, options, { tolerance: POSITIVE });
  return options.tolerance ?? DEFAULT_TOLERANCE;
}

/** The tolerance is absolute up to 1 and relative beyond. */
export function margin(reference: number, tolerance: number): number {
  return tolerance * Math.max(1, Math.abs(reference));
}

/** False for NaN, and for an infinite reference unless the two are equal. */
export function isClose(
  value: number,
  reference: number,
  tolerance: number,
  slack: number = 0,
): boolean {
  if (!Number.isFinite(reference)) return value === reference;
  return Math.abs(value - reference) <= margin(reference, tolerance) + slack;
}
