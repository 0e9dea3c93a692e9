import type { Problem } from '../problem/problem.js';
import type { Subproblem } from './merit.js';
import type { Outcome } from './subproblem-solver.js';

export type { Outcome, Subproblem };

/** A way to solve problems: a plain value that holds settings and no state. */
export interface Method {
  readonly name: string;
  /** False turns off scaling, the finish, restarts and the subproblem's guards. */
  readonly safeguards?: boolean;
  /**
   * Yields a `Step` after each outer iteration. The solver judges the point each time and stops
   * asking once it has a status, so a method needs no stopping test. Returning means giving up.
   */
  iterate(search: Search): Generator<Step | undefined, void>;
}

/** The parameters that an outer iteration used, for the history. */
export interface Step {
  readonly r: number;
  readonly t: number;
  readonly s?: number;
}

/**
 * The current point of a solve, and the means to move it. Everything but `problem` and `x` is in
 * scaled units, for the form "minimise f subject to h = 0": inequalities have slacks, and the
 * bounds are the subproblem solver's business.
 */
export interface Search {
  readonly problem: Problem;
  /** A copy of the current point. */
  readonly x: Float64Array;
  /** Valid until the point moves. */
  readonly h: Float64Array;
  readonly hNorm: number;
  /**
   * λ, by which the point is judged. `minimize` leaves its Newton estimate of λ̄ + r·h/t here, which
   * stays accurate where the formula would divide rounding errors by a tiny t. A method may write to it.
   */
  readonly multipliers: Float64Array;
  /** The largest error in the optimality conditions. */
  readonly error: number;
  /** Whether h is as small as the bounds' barrier parameter or rounding warrants for now. */
  readonly isNearlyFeasible: boolean;
  /** @internal The least t / r at which Newton's equations can still be solved. */
  readonly leastD?: number;
  /** The r that a warm start brings along. */
  readonly warmR: number | undefined;

  /** Call with `yield*`, so that the solver can keep time limits and pages responsive. */
  minimize(subproblem: Subproblem): Generator<undefined, Outcome>;
  /** Goes to x, or just inside its bounds. Returns false, and stays, if the model is undefined there. */
  moveTo(x: ArrayLike<number>): boolean;
}

/** The mark is on the generator, since users spread a method to replace just that. */
const IGNORES_LAYOUT = Symbol('ignores layout');

/** A built-in local method. It never reads `search.problem` or `search.x`. */
export function localMethod(name: string, safeguards: boolean, iterate: Method['iterate']): Method {
  return { name, safeguards, iterate: Object.assign(iterate, { [IGNORES_LAYOUT]: true }) };
}

/** Any other method is promised the user's own variables and constraints, in their order. */
export function takesTransformedProblems(method: Method): boolean {
  return IGNORES_LAYOUT in method.iterate && method.safeguards !== false;
}
