import type { TrajectoryRecord } from '../dynamics/record.js';
import type { Iteration } from '../local/history.js';
import type { Status } from '../verdict/status.js';
import type { Certificate } from '../verdict/certificate.js';
import type { Optimum } from '../search/multistart/optima.js';

/** Where the time of a solve went. */
export interface Seconds {
  readonly compile: number;
  readonly solve: number;
  readonly total: number;
}

/** A result's plain data, which is also its JSON form. All of it is in the user's units. */
export interface ResultFields {
  readonly status: Status;
  /** Names the cause of the status, and what to try next. */
  readonly message: string;
  /**
   * Whether `optimal` or `infeasible` holds for the whole model, and not just near the point. Results that
   * were stored before this field existed lack it.
   */
  readonly isGlobal?: boolean;
  readonly method: string;
  readonly objective: number;
  /** The best point found, in order of declaration. */
  readonly x: number[];
  /** λ of L = f + λ·(lhs − rhs), in order of declaration. */
  readonly multipliers: number[];
  /** ν of ∇f + Jᵀλ + ν = 0, one per variable: zero unless the variable rests on a bound. */
  readonly boundMultipliers: number[];
  readonly kkt: number;
  /** The largest violation of a constraint or bound. */
  readonly violation: number;
  /** Outer iterations. */
  readonly iterations: number;
  /** Steps computed in subproblems, discarded ones included. */
  readonly innerIterations: number;
  /** The calls of all black boxes' functions, in a model that has any. */
  readonly evaluations?: number;
  /** The inputs at which a black box threw. */
  readonly failedInputs?: readonly number[];
  readonly history: readonly Iteration[];
  readonly seconds: Seconds;
  readonly certificate?: Certificate;
  /** After a multistart, the distinct optima found, best first. */
  readonly optima?: readonly Optimum[];
  /** Of a model that has any, in order of declaration. */
  readonly trajectories?: readonly TrajectoryRecord[];
}
