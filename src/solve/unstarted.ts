import { GRACE_SECONDS, type Clock } from '../local/clock.js';
import { NEAR_A_SOLUTION } from '../local/start/warm-start.js';
import type { Status } from '../verdict/status.js';
import type { Owner } from '../model/owner.js';
import type { Snapshot } from '../model/snapshot.js';
import { toArray, withinBounds } from '../problem/vectors.js';
import { Result } from '../result/result.js';

/** Runs the set-up of a solve with the clock's pauses. Returns the reason instead, if it has to stop. */
export function* paceSetUp<Value extends object>(
  work: Generator<undefined, Value>,
  clock: Clock,
): Generator<undefined, Value | Status> {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
    if (clock.seconds < GRACE_SECONDS || !clock.isDue()) continue;
    yield;
    const reason = clock.resume();
    if (reason) return reason;
  }
}

/** Of a solve that was stopped before it could evaluate anything. */
export function unstartedResult(
  status: Status,
  method: string,
  owner: Owner,
  snapshot: Snapshot,
  seconds: number,
): Result {
  const { definition, start } = snapshot;
  const x = toArray(withinBounds(snapshot, start));
  for (const j of snapshot.integers) x[j] = Math.round(x[j]);
  const cause = status === 'aborted' ? 'The solve was aborted' : 'The time limit ran out';
  return new Result(
    {
      status,
      message: `${cause} while the model was being compiled, so the point is its start.`,
      isGlobal: false,
      method,
      objective: NaN,
      x,
      multipliers: definition.constraints.map(() => 0),
      boundMultipliers: definition.variables.map(() => 0),
      kkt: NaN,
      violation: NaN,
      iterations: 0,
      innerIterations: 0,
      history: [],
      seconds: { compile: seconds, solve: 0, total: seconds },
    },
    {
      owner,
      written: definition,
      snapshot,
      violated: [...definition.constraints.keys()],
      solverState: { ...NEAR_A_SOLUTION, isSound: false },
    },
  );
}
