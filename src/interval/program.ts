import type { Op, Operation } from '../operators/operators.js';
import type { Interval } from './interval.js';
import type { Special } from './partials.js';

export interface Node {
  readonly op: Op.Variable | Op.Sum | Operation | Special;
  /** Positions of earlier nodes. */
  readonly operands: readonly number[];
  /** A sum's weights. */
  readonly weights: readonly Interval[];
  /** A sum's offset, or a power's exponent. */
  readonly constant: Interval;
}

/**
 * A model as sums and single nonlinear operations, each distinct one once, at the parameters'
 * present values. Its constants are intervals, so it encloses the expressions as the user wrote
 * them. Node j is variable j.
 */
export interface FactorableProgram {
  readonly variableCount: number;
  readonly nodes: readonly Node[];
  /** The sum that is each constraint's body. After the model's own come some that those imply. */
  readonly rows: readonly number[];
  readonly limits: readonly Interval[];
  /** The sum that is the objective, negated if it is maximised. */
  readonly objective: number;
  /** 1 where a node has to be defined at a feasible point. One in a branch or a test need not be. */
  readonly isRequired: Uint8Array;
  /** 1 where a node is a whole number at every feasible point. */
  readonly isWhole: Uint8Array;
}

/** An interval for each variable, or for each node. */
export type Box = Interval[];
