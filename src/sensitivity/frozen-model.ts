import { compile } from '../compile/compile.js';
import { evaluateExpressions } from '../compile/evaluate.js';
import { quote } from '../expression/checks.js';
import type { ModelDefinition } from '../model/definition.js';
import { Constant, type Expression } from '../expression/expression.js';
import { substitute } from '../expression/substitute.js';
import { Parameter, Variable } from '../expression/symbols.js';
import type { Problem } from '../problem/problem.js';

/** A model's structure with the numbers that it had at one solve. */
export interface Snapshot {
  readonly definition: ModelDefinition;
  readonly parameters: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Enough names to find the culprit, in a one-line message. */
const NAMES_SHOWN: number = 3;

/**
 * A model compiled with its parameters as constants, so that later changes cannot reach it.
 *
 * Bounds and constraints are treated alike, as *items*: the n variables, then the m constraints.
 */
export class FrozenModel {
  readonly problem: Problem;
  readonly n: number;
  readonly m: number;
  /** Of each item. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The constraints' bodies, then the objective. */
  readonly roots: readonly Expression[];

  constructor(readonly snapshot: Snapshot) {
    const { variables, constraints, objective } = snapshot.definition;
    this.n = variables.length;
    this.m = constraints.length;
    this.roots = [...constraints.map(({ body }) => body), objective ?? new Constant(0)];
    const roots = substitute(this.roots, (symbol) => this.freeze(symbol));
    this.problem = compileRows(variables, roots.slice(0, this.m), roots[this.m]);
    this.lower = this.limits('lower');
    this.upper = this.limits('upper');
  }

  get sense(): number {
    return this.snapshot.definition.sense === 'maximize' ? -1 : 1;
  }

  /**
   * The expressions as the constraints of a problem in which the parameter is variable number n.
   * Pinned variables become constants, since a derivative in them may be infinite and is not needed.
   */
  lift(
    expressions: readonly Expression[],
    parameter: Parameter,
    x: Float64Array,
    isPinned: (index: number) => boolean,
  ): Problem {
    const { owner, name } = parameter;
    const lifted = new Variable(owner, this.n, name, 0, -Infinity, Infinity);
    const rows = substitute(expressions, (symbol) => {
      if (symbol instanceof Parameter) return symbol === parameter ? lifted : this.freeze(symbol);
      return isPinned(symbol.index) ? new Constant(x[symbol.index]) : symbol;
    });
    return compileRows([...this.snapshot.definition.variables, lifted], rows, undefined);
  }

  /** The point x for a problem from `lift`. */
  liftPoint(x: Float64Array, parameter: Parameter): Float64Array {
    return extend(x, this.snapshot.parameters[parameter.index]);
  }

  /** Such as `the bound of "x" and the constraint "cap"`. */
  describeLimits(items: readonly number[]): string {
    const { variables, constraints } = this.snapshot.definition;
    return listed(items, (item) =>
      item < this.n
        ? `the bound of ${quote(variables[item].name)}`
        : `the constraint ${quote(constraints[item - this.n].name)}`,
    );
  }

  describeVariables(indices: readonly number[]): string {
    return listed(indices, (index) => quote(this.snapshot.definition.variables[index].name));
  }

  private freeze(symbol: Variable | Parameter): Expression {
    return symbol instanceof Parameter
      ? new Constant(this.snapshot.parameters[symbol.index])
      : symbol;
  }

  private limits(side: 'lower' | 'upper'): Float64Array {
    const { definition, parameters } = this.snapshot;
    const expressions = definition.constraints.map(({ [side]: limit }) =>
      typeof limit === 'number' ? new Constant(limit) : limit,
    );
    const limits = new Float64Array(this.n + this.m);
    limits.set(this.snapshot[side]);
    limits.set(evaluateExpressions(expressions, new Float64Array(0), parameters), this.n);
    return limits;
  }
}

export function extend(vector: Float64Array, last: number): Float64Array {
  const longer = new Float64Array(vector.length + 1).fill(last);
  longer.set(vector);
  return longer;
}

function compileRows(
  variables: readonly Variable[],
  rows: readonly Expression[],
  objective: Expression | undefined,
): Problem {
  const constraints = rows.map((body) => ({
    name: '',
    body,
    lower: 0,
    upper: 0,
    startMultiplier: 0,
  }));
  return compile({ variables, parameters: [], constraints, objective, sense: 'minimize' });
}

function listed(items: readonly number[], describe: (item: number) => string): string {
  const words = items.slice(0, NAMES_SHOWN).map(describe);
  if (items.length > NAMES_SHOWN) words.push(`${items.length - NAMES_SHOWN} more`);
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} and ${words.at(-1)}` : words[0];
}
