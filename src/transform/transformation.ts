import type { Snapshot } from '../model/snapshot.js';
import type { Problem } from '../problem/problem.js';
import type { Proposal } from '../verdict/proposal.js';
import type { Restriction } from './restriction.js';

export interface PrimalDual {
  readonly x: ArrayLike<number>;
  readonly multipliers: ArrayLike<number>;
}

export interface Answer {
  readonly x: number[];
  readonly multipliers: number[];
  readonly boundMultipliers: number[];
}

/** Maps a problem to an easier one, and knows the way back. */
export interface Transformation {
  /** The easier problem. */
  readonly problem: Problem;
  /** Takes in another snapshot's numbers. Returns false if they call for a new transformation. */
  load(snapshot: Snapshot): boolean;
  /** A start, cold or warm, for the easier problem. */
  forward(start: PrimalDual): PrimalDual;
}

/** A transformation to fewer variables or rows. Its way back rebuilds the rest. */
export interface Reduction extends Transformation {
  readonly problem: Restriction;
  restorePoint(x: ArrayLike<number>): number[];
  /** `isActive` tells which of the easier problem's variables rest on a bound. */
  restoreMultipliers(point: PrimalDual, isActive: (variable: number) => boolean): number[];
}

/** The proposal in the variables and rows of the problem that was reduced. */
export function restoreProposal(
  proposal: Proposal,
  reduction: Reduction,
  isActive: (variable: number) => boolean,
): Proposal {
  const { ray, infeasibility } = proposal;
  const origin = ray && reduction.restorePoint(ray.origin);
  const ahead =
    ray && reduction.restorePoint(Array.from(ray.origin, (value, j) => value + ray.direction[j]));
  return {
    ...proposal,
    x: reduction.restorePoint(proposal.x),
    multipliers: reduction.restoreMultipliers(proposal, isActive),
    units: reduction.problem.embedUnits(proposal.units),
    ray: origin && ahead && { origin, direction: ahead.map((value, j) => value - origin[j]) },
    infeasibility: infeasibility && {
      x: reduction.restorePoint(infeasibility.x),
      units: reduction.problem.embedUnits(infeasibility.units),
      // After a presolve these prove nothing, and the verdict will say so.
      weights:
        infeasibility.weights && reduction.problem.embedMultipliers(infeasibility.weights).slice(),
    },
  };
}
