/** A way to look for a better integer point. What it finds goes to the incumbent. */
export interface Heuristic {
  /** Work that neither the bounder nor the local solves have counted. */
  readonly ownWork: number;
  /** The most of all the work so far that it may spend for each success, and before the first. */
  readonly mostShare: number;
  /** How many times as much work it gets as another with the same successes. The default is 1. */
  readonly weight?: number;
  /** Whether it suits the model and the state of the search. */
  isApt(): boolean;
  /** One try. `relaxed` is the solution of a box that the tree has just split. */
  run(relaxed: Float64Array): Generator<undefined, void>;
}
