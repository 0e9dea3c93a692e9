import { ModelError } from '../errors.js';
import type { Snapshot } from '../model/snapshot.js';
import { TrajectoryResult } from '../result/trajectory-result.js';
import { Model } from '../solve/model.js';

/**
 * A model with trajectories is checked on the mesh of one of its results, with that result's point there. Any other
 * model and point are returned as they are.
 */
export function onMesh<Point>(call: string, model: Model, point: Point): [Model, Point] {
  if (model.owner.trajectories.length === 0) return [model, point];
  const outcome = point instanceof TrajectoryResult ? point.outcome : undefined;
  if (outcome?.solution.system.written !== model.written().definition) {
    throw new ModelError(
      `For a model with a trajectory, ${call} needs a result of the model as it now stands, since the mesh comes with it.`,
    );
  }
  const snapshot = outcome.transcription.snapshot(model.written());
  const { variables } = snapshot.definition;
  const collocated = Object.assign(new Model(), { variables, written: (): Snapshot => snapshot });
  Object.assign(collocated.owner, { variables });
  return [collocated, outcome.inner as Point];
}
