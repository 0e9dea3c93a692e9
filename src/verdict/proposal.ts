import type { Status, Stop } from './status.js';

/**
 * The scaling in which a search worked: each variable's unit, and the factors on the rows and the
 * objective. The verdict only ever tightens a tolerance by it, so a poor one cannot cause a wrong claim.
 */
export interface Units {
  readonly variables: Float64Array;
  readonly rows: Float64Array;
  readonly objective: number;
}

/** The points origin + t·direction, for every t ≥ 0. */
export interface Ray {
  readonly origin: ArrayLike<number>;
  readonly direction: ArrayLike<number>;
}

/** A point whose violation a search could not reduce, with its scaling then, which says how it weighed the rows. */
export interface Infeasibility {
  readonly x: ArrayLike<number>;
  readonly units: Units;
  /** If the linear rows contradict one another, the multipliers of Farkas's lemma. */
  readonly weights?: Float64Array;
}

/** What a local search hands to the verdict. */
export interface Proposal {
  readonly stop: Stop;
  /** Its best point. With a ray, one that it takes to be feasible. */
  readonly x: ArrayLike<number>;
  readonly multipliers: ArrayLike<number>;
  readonly units: Units;
  /** Of a search that diverged. */
  readonly ray?: Ray;
  /** Of a search that was blocked. */
  readonly infeasibility?: Infeasibility;
  /** What the search knows about its failure, as a clause. */
  readonly cause?: string;
}

/** A point with its status, measured on the problem that the verdict was given. */
export interface Finding {
  readonly status: Status;
  readonly message: string;
  readonly isFeasible: boolean;
  /** The rows that do not hold. */
  readonly violated: readonly number[];
  readonly objective: number;
  readonly x: number[];
  readonly multipliers: number[];
  readonly boundMultipliers: number[];
  readonly kkt: number;
  readonly violation: number;
  /** What the violations may have gained in objective, to first order. */
  readonly violationsGain: number;
  readonly units: Units;
  /** Whether `infeasible` holds for the whole model, whatever its shape, as it does by Farkas's lemma. */
  readonly isProved: boolean;
  /** The evidence for `unbounded`, with a feasible point. */
  readonly ray?: Ray & { readonly feasible: ArrayLike<number> };
}
