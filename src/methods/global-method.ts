import type { Method } from '../local/method.js';
import type { Problem } from '../problem/problem.js';

/**
 * A method whose outer iterations minimise globally. Users hold it as a `Method`, whose `iterate`
 * and `safeguards` are those of its local solver.
 */
export interface GlobalMethod extends Method {
  /** Supplies feasible points and their multipliers. */
  readonly localSolver: Method;
  readonly gap: number;
  readonly maxBoxes: number | undefined;
  iterateGlobally(search: GlobalSearch): Generator<OuterIteration | undefined, void>;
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

/** Its minimiser, the r and t it used, and the updated λ. */
export interface OuterIteration {
  readonly x: Float64Array;
  readonly multipliers: Float64Array;
  readonly r: number;
  readonly t: number;
}

export function isGlobal(method: Method): method is GlobalMethod {
  return 'iterateGlobally' in method;
}

/** With what a copy such as `{ ...exact(), safeguards: false }` has overridden. */
export function localSolverOf(method: GlobalMethod): Method {
  const { localSolver, safeguards } = method;
  // A bound copy would lose the mark of a built-in method.
  const iterate =
    method.iterate === localSolver.iterate ? method.iterate : method.iterate.bind(method);
  return { ...localSolver, safeguards, iterate };
}
