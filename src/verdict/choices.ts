import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import { Feasibility } from './feasibility.js';
import { LOCAL_OPTIMUM } from './messages.js';
import type { Finding } from './proposal.js';
import type { Limit } from './status.js';
import type { Verdict } from './verdict.js';

/**
 * A point's status in the user's model. `found` is the verdict on the model with one alternative of each
 * choice imposed, which checks each comparison by its own terms. `verdict` checks the other rows as they were written.
 */
export function confirmChoices(verdict: Verdict, found: Finding): Finding {
  const own = verdict.confirm(found);
  return {
    ...own,
    isFeasible: own.isFeasible && found.isFeasible,
    violation: Math.max(own.violation, found.violation),
    violationsGain: found.violationsGain,
  };
}

/** Whether each row holds at a point, given the variables' units and what those change each row by. */
export function rowsHolding(
  problem: Problem,
  at: Evaluation,
  variables: Float64Array,
  sizes: Float64Array,
): boolean[] {
  const rows = sizes.map((size) => (size > 0 && size < Infinity ? 1 / size : 1));
  const violated = new Set(
    new Feasibility(problem).violatedRows(at, { variables, rows, objective: 1 }),
  );
  return Array.from(sizes, (_, i) => !violated.has(i));
}

/**
 * The status of the best point of a model with complementarities, where the search over all pairs is not
 * complete. It is a local optimum only if no piece that meets there leads lower, which is B-stationarity.
 */
export function decidePairs(
  best: Finding,
  isStationary: boolean,
  limit: Limit | undefined,
): Finding {
  if (best.status === 'optimal' && isStationary && limit !== 'aborted') {
    const message = `${LOCAL_OPTIMUM}. Other sides of the complementarities may hold a better one.`;
    return { ...best, message };
  }
  const cause = !limit
    ? 'Progress stopped at a feasible point that could not be shown to be an optimum. Try another start or method.'
    : limit === 'aborted'
      ? 'Stopped on request, at a feasible point.'
      : `Reached the ${limit.replace('-', ' ')} at a feasible point, before it was shown to be an optimum.`;
  return { ...best, status: limit ?? 'stalled', message: cause };
}
