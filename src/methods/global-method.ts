import type { Problem } from '../problem/problem.js';

/** What a method that minimises globally has beyond a local one. */
export interface GlobalMethod {
  readonly gap: number;
  readonly maxBoxes: number | undefined;
  iterate(search: GlobalSearch): Generator<OuterIteration | undefined, void>;
}

/** The global step, in the user's units, with a maximised objective negated. */
export interface GlobalSearch {
  readonly problem: Problem;
  /**
   * Minimises f + λᵀh + r‖h‖, which must not fall at any point from one call to the next. The
   * result has t = 0 once there is nothing more to do, be it through success or a limit.
   */
  minimize(multipliers: Float64Array, r: number): Generator<undefined, GlobalMinimum>;
}

export interface GlobalMinimum {
  readonly x: Float64Array;
  /** Each constraint less its slack. */
  readonly h: Float64Array;
  /** ‖h‖ */
  readonly t: number;
}

/** An outer iteration: its minimiser, the r and t it used, and the updated λ. */
export interface OuterIteration {
  readonly x: Float64Array;
  readonly multipliers: Float64Array;
  readonly r: number;
  readonly t: number;
}
