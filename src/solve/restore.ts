import type { Run, Settings } from '../local/run.js';
import type { RecordedSolution, SearchSolution } from '../search/solution.js';
import { restoreIteration } from '../search/translation.js';
import type { Transformation } from '../transform/transformation.js';

/** What a search found, in the user's own variables and constraints. */
export function* restoring(
  search: Generator<undefined, SearchSolution>,
  { history }: Run,
  transformation: Transformation,
): Generator<undefined, RecordedSolution> {
  const found = yield* search;
  return Object.assign(found, transformation.restore(found), {
    history: history.map((iteration) => restoreIteration(iteration, transformation)),
    optima: found.optima?.map((optimum) => ({
      ...optimum,
      x: transformation.restorePoint(optimum.x),
    })),
  });
}

/** The settings, with an `onIteration` that takes the way back first. */
export function restoringReports(settings: Settings, transformation: Transformation): Settings {
  const { onIteration } = settings;
  if (!onIteration) return settings;
  return {
    ...settings,
    onIteration: (iteration): void => onIteration(restoreIteration(iteration, transformation)),
  };
}
