import type { SolverState } from '../local/start/warm-start.js';
import type { Snapshot } from '../model/snapshot.js';
import type { Answer } from '../transform/transformation.js';
import type { Certificate } from '../verdict/certificate.js';
import type { Finding } from '../verdict/proposal.js';
import type { Optimum } from './multistart/optima.js';

/** Where one start ended, with what a warm start needs to go on from there. */
export interface LocalSolution extends Finding {
  readonly state: SolverState;
}

export interface SearchSolution extends LocalSolution {
  /** Absent unless a tree has settled it. */
  readonly isGlobal?: boolean;
  readonly certificate?: Certificate;
  readonly optima?: readonly Optimum[];
  /** The alternatives that hold, by the position of their constraint. An implication has one if it is in force. */
  readonly chosen?: ReadonlyMap<number, readonly number[]>;
  readonly piece?: SolvedPiece;
}

/** The model with its choices made, which extends the user's, and the solution in it. */
export interface SolvedPiece extends Answer {
  readonly snapshot: Snapshot;
}
