import type { Interval } from '../../interval/interval.js';
import type { Legacy } from '../relaxation/relaxation.js';

/** What the parts of one box share. */
export interface Parent {
  /** A variable and its two ends, for each that differs from the first box. */
  readonly ends: readonly number[];
  readonly legacy: Legacy | undefined;
  /** The relaxation's objective. */
  readonly objective: number;
  /** How often in a row this box has been put back whole. */
  readonly returns: number;
}

/** A waiting box: its parent's, with at most one variable narrowed. */
export interface Region {
  readonly parent: Parent;
  readonly narrowing?: { readonly variable: number; readonly range: Interval };
  /** For an integer variable, the step from the parent's solution to that range. */
  readonly move?: number;
}

/** Measured under V8: a node with its region, and what its parent and a cut take besides their entries. */
const REGION_BYTES = 300;
const PARENT_BYTES = 400;
const CUT_BYTES = 100;

/** A parent counts in full for each part, since the other has often been examined. Cuts are mostly shared. */
export function bytesOf({ parent: { ends, legacy } }: Region): number {
  const inherited = legacy ? legacy.sides.length + CUT_BYTES * legacy.cuts.length : 0;
  return REGION_BYTES + PARENT_BYTES + Float64Array.BYTES_PER_ELEMENT * ends.length + inherited;
}
