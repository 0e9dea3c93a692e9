import { LARGEST_RECORDED_MODEL, type Iteration } from '../local/history.js';
import type { StartingPoint } from '../local/local-solve.js';
import type { Transformation } from '../transform/transformation.js';

/** A warm start's scaling is of use only if as many variables and rows reach the solver as before. */
export function forward(start: StartingPoint, transformation: Transformation): StartingPoint {
  const { variableCount, constraintCount } = transformation.problem;
  const { state } = start;
  const scaling = state?.scaling;
  const fits =
    scaling?.variables.length === variableCount && scaling.rows.length === constraintCount;
  const { x, multipliers } = transformation.forward(start);
  return {
    x,
    multipliers,
    state: state && !fits ? { ...state, scaling: undefined } : state,
  };
}

export function restoreIteration(iteration: Iteration, transformation: Transformation): Iteration {
  if (!iteration.x || !iteration.multipliers) return iteration;
  const x = transformation.restorePoint(iteration.x);
  const isSmall = x.length + iteration.multipliers.length <= LARGEST_RECORDED_MODEL;
  return isSmall ? { ...iteration, x } : { ...iteration, x: undefined, multipliers: undefined };
}
