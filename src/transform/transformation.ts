import type { Snapshot } from '../model/snapshot.js';
import type { Problem } from '../problem/problem.js';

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
  restorePoint(x: ArrayLike<number>): number[];
  restore(answer: Answer): Answer;
}

export function identity(problem: Problem): Transformation {
  return {
    problem,
    load: (): boolean => true,
    forward: (start): PrimalDual => start,
    restorePoint: (x): number[] => Array.from(x),
    restore: (answer): Answer => answer,
  };
}
