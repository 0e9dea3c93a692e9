export type Status =
  | 'optimal'
  | 'infeasible'
  | 'unbounded'
  | 'iteration-limit'
  | 'time-limit'
  | 'stalled'
  | 'evaluation-error'
  | 'aborted';

/** @internal Whether a path ended where another might do better. */
export function isStuck(status: Status): boolean {
  return status === 'stalled' || status === 'infeasible';
}
