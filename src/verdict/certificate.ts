/** A proof about the global optimum. */
export interface Certificate {
  /** No feasible point has a better objective than this. */
  readonly bound: number;
  /** |objective − bound| / max(1, |objective|) */
  readonly gap: number;
}
