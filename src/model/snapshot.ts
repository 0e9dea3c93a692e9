import type { Expression } from '../expression/expression.js';
import type { ModelDefinition } from './definition.js';

/**
 * A model at one moment. Its numbers stand beside the expressions, so that `set` on a variable or
 * parameter cannot reach a solve in progress, or a result.
 */
export interface Snapshot {
  /** The same object for as long as the model's structure stays the same. */
  readonly definition: ModelDefinition;
  readonly parameters: Float64Array;
  readonly start: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** NaN for a variable that was given none. */
  readonly scales: Float64Array;
}

export function takeSnapshot(definition: ModelDefinition): Snapshot {
  const { variables, parameters } = definition;
  const snapshot: Snapshot = {
    definition,
    parameters: new Float64Array(parameters.length),
    start: new Float64Array(variables.length),
    lower: new Float64Array(variables.length),
    upper: new Float64Array(variables.length),
    scales: new Float64Array(variables.length),
  };
  for (let k = 0; k < parameters.length; k++) snapshot.parameters[k] = parameters[k].value;
  for (let j = 0; j < variables.length; j++) {
    snapshot.start[j] = variables[j].start;
    snapshot.lower[j] = variables[j].lower;
    snapshot.upper[j] = variables[j].upper;
    snapshot.scales[j] = variables[j].scale ?? NaN;
  }
  return snapshot;
}

/** The definition with no objective, and with these expressions in place of its constraints. */
export function withRows(
  definition: ModelDefinition,
  rows: readonly Expression[],
): ModelDefinition {
  const constraints = rows.map((body) => ({
    name: '',
    body,
    lower: 0,
    upper: 0,
    startMultiplier: 0,
  }));
  return { ...definition, constraints, objective: undefined, sense: 'minimize' };
}
