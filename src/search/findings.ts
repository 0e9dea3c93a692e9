/** A proof about the global optimum. */
export interface Certificate {
  /** No feasible point has a better objective than this. */
  readonly bound: number;
  /** |objective − bound| / max(1, |objective|) */
  readonly gap: number;
}

/** One of the distinct local optima that a multistart found. */
export interface Optimum {
  readonly objective: number;
  readonly x: readonly number[];
  /** How many starts ended here. */
  readonly count: number;
}
