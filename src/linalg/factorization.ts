import type { Progress } from './portable/numeric/progress.js';

/** Positions of a symmetric matrix's entries, from either triangle. Repeated positions add up. */
export interface SymmetricPattern {
  readonly size: number;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/** LDLᵀ of symmetric indefinite matrices that share one pattern, analysed once. */
export interface Factorization {
  /** Inertia of the last matrix factored. A pivot lost to rounding counts as zero. */
  readonly positive: number;
  readonly negative: number;
  readonly zero: number;

  /**
   * Factors the matrix whose entries follow the pattern's order. A pivot is accepted if it is at
   * least `pivotThreshold` times the largest entry of its column: larger is safer and slower.
   */
  factor(values: Float64Array, pivotThreshold: number): void;
  /** The same, a slice at a time. It begins anew unless `last`, which it returned before, is a pause. */
  advance(last: Progress, values: Float64Array, pivotThreshold: number): Progress;
  /** Overwrites `vector` with the solution, without refinement. */
  solve(vector: Float64Array): void;
  /**
   * Solves with iterative refinement until the backward error is at most `tolerance` or stops
   * falling, and returns that error. `values` must not have changed since `factor`.
   */
  solveRefined(rightHandSide: Float64Array, solution: Float64Array, tolerance: number): number;
}
