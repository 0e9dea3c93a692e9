import { ModelError } from '../errors.js';
import type { Constraint, ModelDefinition } from '../model/definition.js';
import type { Expression } from '../expression/expression.js';
import { Op } from '../operators/operators.js';
import type { Variable } from '../expression/symbols.js';
import type { Snapshot } from '../model/snapshot.js';
import { copy } from '../problem/vectors.js';
import { floats } from '../wasm/arena.js';
import { evaluateGraph } from './evaluate.js';
import { flatten } from './flatten.js';
import type { Graph } from './graph.js';
import { checkOwnership, firstRootUsing } from './ownership.js';

/** Expressions of parameters alone, ready to be evaluated again and again. */
export class ParametricValues {
  readonly graph: Graph;
  private readonly results: Float64Array;

  constructor(expressions: readonly Expression[]) {
    this.graph = flatten(expressions);
    this.results = floats(this.graph.ops.length);
  }

  update(parameters: Float64Array): void {
    evaluateGraph(this.graph, undefined, parameters, this.results);
  }

  get(root: number): number {
    return this.results[this.graph.roots[root]];
  }
}

/** The numbers of a model that may change without changing its structure. */
export class ModelData {
  /** The snapshot's own, since with columns they can be many. */
  parameters: Float64Array = new Float64Array(0);
  readonly start: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly startMultipliers: Float64Array;
  readonly constraintLower: Float64Array;
  readonly constraintUpper: Float64Array;

  private readonly limits: ParametricValues;

  constructor(private readonly definition: ModelDefinition) {
    const { variables, constraints } = definition;
    this.start = floats(variables.length);
    this.lower = floats(variables.length);
    this.upper = floats(variables.length);
    this.startMultipliers = floats(constraints.length);
    this.constraintLower = floats(constraints.length);
    this.constraintUpper = floats(constraints.length);
    this.limits = prepareLimits(definition);
  }

  load({ parameters, start, lower, upper, off }: Snapshot): void {
    this.parameters = parameters;
    copy(this.start, start);
    copy(this.lower, lower);
    copy(this.upper, upper);
    this.loadLimits(off);
  }

  private loadLimits(off: readonly number[]): void {
    const { limits, constraintLower, constraintUpper } = this;
    const { constraints } = this.definition;
    limits.update(this.parameters);
    for (let i = 0, limit = 0, next = 0; i < constraints.length; i++) {
      const { lower, upper, startMultiplier } = constraints[i];
      const low = (constraintLower[i] = typeof lower === 'number' ? lower : limits.get(limit++));
      const high = (constraintUpper[i] = typeof upper === 'number' ? upper : limits.get(limit++));
      this.startMultipliers[i] = startMultiplier;
      if (next < off.length && off[next] === i) {
        constraintLower[i] = -Infinity;
        constraintUpper[i] = Infinity;
        this.startMultipliers[i] = 0;
        next++;
        continue;
      }
      if (low <= high && low < Infinity && high > -Infinity) continue;
      throw new ModelError(
        `Constraint '${constraints[i].name}' has the lower limit ${low} and the upper limit ` +
          `${high}, which no value lies between. Check the parameters that they depend on.`,
      );
    }
  }
}

function prepareLimits(definition: ModelDefinition): ParametricValues {
  const { constraints } = definition;
  const expressions: Expression[] = [];
  const owners: Constraint[] = [];
  for (let i = 0; i < constraints.length; i++) {
    const { lower, upper } = constraints[i];
    if (typeof lower !== 'number') expressions.push(lower);
    if (typeof upper !== 'number') expressions.push(upper);
    while (owners.length < expressions.length) owners.push(constraints[i]);
  }
  const limits = new ParametricValues(expressions);
  const { graph } = limits;
  const describe = (root: number): string => `a limit of constraint '${owners[root].name}'`;
  checkOwnership(graph, definition, describe);
  const node = graph.ops.indexOf(Op.Variable);
  if (node < 0) return limits;
  throw new ModelError(
    `The variable '${(graph.expressionOf(node) as Variable).name}' is in ` +
      `${describe(firstRootUsing(graph, node))}, which may depend only on parameters.`,
  );
}
