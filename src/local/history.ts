/** One outer iteration. r, t and s are those it used, in the scaled units of the method. */
export interface Iteration {
  /** Counts from 1. */
  readonly iteration: number;
  readonly objective: number;
  /** ‖h‖: the Euclidean norm of the constraints' violations, unscaled. */
  readonly infeasibility: number;
  readonly kkt: number;
  readonly r: number;
  readonly t: number;
  /** Absent for methods without the barrier on t. */
  readonly s?: number;
  /** Steps computed in this iteration's subproblem. */
  readonly innerIterations: number;
  /** The calls of black boxes so far, in a model that has any. */
  readonly evaluations?: number;
  /** Kept only for models of up to 100 variables and constraints together. */
  readonly x?: readonly number[];
  readonly multipliers?: readonly number[];
  /** `exact` only: the dual function's value. It is proved where there is a `bound`. */
  readonly dual?: number;
  /** The certificate after this iteration of `exact`. In another integer search, true if the model is convex. */
  readonly bound?: number;
  readonly gap?: number;
  /** In a search by branch and bound: the time since the solve began, and the objective of the best feasible point so far. */
  readonly seconds?: number;
  readonly best?: number;
  /**
   * Marks a report to `onIteration` from inside a long iteration of a search, at the best point so
   * far. Such reports are not kept in `history`.
   */
  readonly provisional?: true;
}

/** Larger models keep no vectors in their history, so that its size does not depend on theirs. */
export const LARGEST_RECORDED_MODEL = 100;
