import { Constant, type Expression } from '../expression/expression.js';
import { allowedRanges } from '../expression/symbols.js';
import type { Span } from '../operators/record.js';
import type { Constraint, ModelDefinition } from './definition.js';

/**
 * A model at one moment. Its numbers stand beside the expressions, so that `set` on a variable or
 * parameter cannot reach a solve in progress, or a result.
 */
export interface Snapshot {
  /** The same object for as long as the model's structure stays the same. */
  readonly definition: ModelDefinition;
  /** The parameters' values, and then the cells of each column. */
  readonly parameters: Float64Array;
  readonly start: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** NaN for a variable that was given none. */
  readonly scales: Float64Array;
  /** The positions of the constraints that are switched off, in order. */
  readonly off: readonly number[];
  /** The positions of the integer and binary variables, in order. */
  readonly integers: readonly number[];
  /** The ranges of the variables that `orZero` or `oneOf` leave gaps in, by position. Their bounds here span the gaps. */
  readonly allowed?: ReadonlyMap<number, readonly Span[]>;
}

export function takeSnapshot(definition: ModelDefinition, off: readonly number[] = []): Snapshot {
  const { variables, parameters, columns } = definition;
  const integers: number[] = [];
  let allowed: Map<number, readonly Span[]> | undefined;
  const snapshot: Snapshot = {
    definition,
    parameters: new Float64Array(
      columns.reduce((count, { length }) => count + length, parameters.length),
    ),
    start: new Float64Array(variables.length),
    lower: new Float64Array(variables.length),
    upper: new Float64Array(variables.length),
    scales: new Float64Array(variables.length),
    off,
    integers,
  };
  for (let k = 0; k < parameters.length; k++) snapshot.parameters[k] = parameters[k].value;
  for (const { column, offset } of columns) snapshot.parameters.set(column.cells, offset);
  for (let j = 0; j < variables.length; j++) {
    snapshot.start[j] = variables[j].start;
    snapshot.lower[j] = variables[j].lower;
    snapshot.upper[j] = variables[j].upper;
    snapshot.scales[j] = variables[j].scale ?? NaN;
    if (variables[j].kind !== 'continuous') integers.push(j);
    const ranges = allowedRanges(variables[j]);
    if (!ranges) continue;
    [snapshot.lower[j], snapshot.upper[j]] = [ranges[0][0], ranges[ranges.length - 1][1]];
    if (ranges.length > 1) (allowed ??= new Map()).set(j, ranges);
  }
  return allowed ? { ...snapshot, allowed } : snapshot;
}

/** Whether a variable has gaps, or a constraint that is on is a choice. */
export function hasChoices({ allowed, definition, off }: Snapshot): boolean {
  if (allowed || !definition.mayHaveChoices) return allowed !== undefined;
  const isOff = new Set(off);
  return definition.constraints.some(({ choice }, i) => choice && !isOff.has(i));
}

/** The snapshot with each integer variable held at its value in x. */
export function withIntegersFixed(snapshot: Snapshot, x: ArrayLike<number>): Snapshot {
  const [lower, upper] = [snapshot.lower.slice(), snapshot.upper.slice()];
  for (const j of snapshot.integers) lower[j] = upper[j] = x[j];
  return { ...snapshot, lower, upper };
}

/** The snapshot with no objective, and with these expressions in place of its constraints. */
export function withRows(snapshot: Snapshot, rows: readonly Expression[]): Snapshot {
  const constraints = rows.map((body) => ({
    name: '',
    body,
    lower: 0,
    upper: 0,
    startMultiplier: 0,
  }));
  return withConstraints(snapshot, constraints);
}

/** The snapshot with no objective, and with other constraints. */
export function withConstraints(snapshot: Snapshot, constraints: readonly Constraint[]): Snapshot {
  const { definition } = snapshot;
  return {
    ...snapshot,
    definition: { ...definition, constraints, objective: undefined, sense: 'minimize' },
    off: [],
  };
}

/** Each constraint that is switched off keeps its place and name, but says nothing. */
export function withoutOffRows(snapshot: Snapshot): Snapshot {
  const { definition, off } = snapshot;
  if (off.length === 0) return snapshot;
  const constraints = definition.constraints.slice();
  const blank = { body: new Constant(0), lower: -Infinity, upper: Infinity, startMultiplier: 0 };
  for (const i of off) constraints[i] = { ...blank, name: constraints[i].name };
  return { ...snapshot, definition: { ...definition, constraints }, off: [] };
}
