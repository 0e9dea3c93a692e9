/** Where a call has left a factorisation. */
export enum Progress {
  Finished,
  /** It has done a slice of the work, and can be resumed. */
  Paused,
  /** It has to begin again, with more room or another plan. */
  Abandoned,
}
