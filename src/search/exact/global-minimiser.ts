import type { SharpLagrangian, SharpPoint } from './sharp-lagrangian.js';

/** A way to minimise the sharp Lagrangian globally. Values are those of a minimised objective. */
export interface GlobalMinimiser {
  /** The dual function's value, as the last step found it. */
  readonly dual: number;
  /** No feasible point has a lower objective. −∞ where nothing is proved. */
  readonly bound: number;
  /** Returns an infeasible minimiser, or nothing if the incumbent is one or the work must end. */
  minimize(lagrangian: SharpLagrangian): Generator<undefined, SharpPoint | undefined>;
}
