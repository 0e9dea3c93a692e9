import type { GlobalMethod, GlobalMinimum, GlobalSearch } from '../../methods/global-method.js';
import type { SearchContext } from '../tree/context.js';
import type { GlobalHistory } from '../tree/history.js';
import type { GlobalMinimiser } from './global-minimiser.js';
import { SharpLagrangian } from './sharp-lagrangian.js';

const FINISHED: GlobalMinimum = { x: new Float64Array(0), h: new Float64Array(0), t: 0 };

/** Runs a global method's outer iterations on a minimiser, and records them. */
export function* follow(
  method: GlobalMethod,
  context: SearchContext,
  minimiser: GlobalMinimiser,
  history: GlobalHistory,
): Generator<undefined, void> {
  const { localSolves, problem, journal, scheduler } = context;
  const search: GlobalSearch = {
    problem,
    *minimize(multipliers: Float64Array, r: number): Generator<undefined, GlobalMinimum> {
      if (journal.history.length >= journal.settings.maxIterations) {
        scheduler.stop('iteration-limit');
        return FINISHED;
      }
      const point = yield* minimiser.minimize(new SharpLagrangian(problem, multipliers, r));
      if (point) return point;
      yield* localSolves.polish();
      history.recordLast(r, minimiser);
      return FINISHED;
    },
  };
  for (const outer of method.iterateGlobally(search)) {
    if (outer) history.record(outer, minimiser);
    else yield;
  }
}
