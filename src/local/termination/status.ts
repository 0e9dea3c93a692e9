export type Status =
  | 'optimal'
  | 'infeasible'
  | 'unbounded'
  | 'iteration-limit'
  | 'time-limit'
  | 'stalled'
  | 'evaluation-error'
  | 'aborted';
