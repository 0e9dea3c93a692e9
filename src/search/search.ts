import { solveLocally, type StartingPoint } from '../local/local-solve.js';
import type { Run } from '../local/run.js';
import { isGlobal } from '../methods/global-method.js';
import type { Snapshot } from '../model/snapshot.js';
import { solveGlobally } from './exact/global-solve.js';
import { multistart } from './multistart/multistart.js';
import type { SearchSolution } from './solution.js';

/**
 * Runs the search that the settings ask for: global, from several starts, or one local solve.
 * A global method needs `snapshot` to be that of the run's problem.
 */
export function* search(
  run: Run,
  start: StartingPoint,
  snapshot: Snapshot,
): Generator<undefined, SearchSolution> {
  const { method, starts, seed } = run.settings;
  if (isGlobal(method)) return yield* solveGlobally(run, method, start, snapshot);
  const solution = yield* starts === undefined
    ? solveLocally(run, method, start)
    : multistart(run.workspace.problem, { starts, seed }, start, (from) =>
        solveLocally(run, method, from),
      );
  return Object.assign(solution, { innerIterations: run.workspace.steps.count });
}
