import { LARGEST_RECORDED_MODEL, type Iteration } from '../local/history.js';
import type { StartingPoint } from '../local/local-solve.js';
import type { Settings } from '../local/run.js';
import type { ResultFields } from '../result/fields.js';
import type { SearchSolution } from '../search/solution.js';
import type { Transformation } from '../transform/transformation.js';

/** A warm start's scaling is of use only if as many variables and rows reach the solver as before. */
export function forward(start: StartingPoint, transformation: Transformation): StartingPoint {
  const { variableCount, constraintCount } = transformation.problem;
  const { state } = start;
  const scaling = state?.scaling;
  const fits =
    scaling?.variables.length === variableCount && scaling.rows.length === constraintCount;
  return {
    ...transformation.forward(start),
    state: state && !fits ? { ...state, scaling: undefined } : state,
  };
}

/** What a search found, in the user's own variables and constraints. */
export function restore(
  found: SearchSolution,
  history: readonly Iteration[],
  transformation: Transformation,
): Omit<ResultFields, 'method' | 'seconds'> {
  return {
    ...found,
    ...transformation.restore(found),
    iterations: history.length,
    history: history.map((iteration) => restoreIteration(iteration, transformation)),
    optima: found.optima?.map((optimum) => ({
      ...optimum,
      x: transformation.restorePoint(optimum.x),
    })),
  };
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

function restoreIteration(iteration: Iteration, transformation: Transformation): Iteration {
  if (!iteration.x || !iteration.multipliers) return iteration;
  const x = transformation.restorePoint(iteration.x);
  const isSmall = x.length + iteration.multipliers.length <= LARGEST_RECORDED_MODEL;
  return isSmall ? { ...iteration, x } : { ...iteration, x: undefined, multipliers: undefined };
}
