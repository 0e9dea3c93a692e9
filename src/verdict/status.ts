/** How a solve ended. Only `optimal`, `infeasible` and `unbounded` claim anything about the model. */
export type Status =
  | 'optimal'
  | 'infeasible'
  | 'unbounded'
  | 'iteration-limit'
  | 'time-limit'
  | 'stalled'
  | 'evaluation-error'
  | 'aborted';

/** What cuts a search short. */
export type Limit = 'iteration-limit' | 'time-limit' | 'aborted';

/**
 * Why a local search stopped. None of these is a claim. It is `blocked` at a point whose
 * violation it cannot reduce, and has `diverged` when its iterates run off with a falling objective.
 */
export type Stop = 'converged' | 'blocked' | 'diverged' | 'stalled' | 'evaluation-error' | Limit;

/** @internal Whether a search ended where another start might do better. */
export function isStuck(ending: Status | Stop): boolean {
  return ending === 'stalled' || ending === 'infeasible' || ending === 'blocked';
}

/** @internal Whether the time is up, or the user has asked to stop. */
export function isLate(status: Status | undefined): status is 'time-limit' | 'aborted' {
  return status === 'time-limit' || status === 'aborted';
}
