import { compile, type CompiledProblem } from '../compile/compile.js';
import { quote } from '../expression/checks.js';
import { rootsOf } from '../model/definition.js';
import { withRows, type Snapshot } from '../model/snapshot.js';
import { Constant, type Expression } from '../expression/expression.js';
import { substitute } from '../expression/substitute.js';
import { Parameter, Variable } from '../expression/symbols.js';
import type { Problem } from '../problem/problem.js';
import { join } from '../problem/vectors.js';

/** Enough names to find the culprit, in a one-line message. */
const NAMES_SHOWN: number = 3;

/**
 * A compiled snapshot whose bounds and constraints are treated alike, as *items*: the n variables,
 * then the m constraints.
 */
export class ItemisedModel {
  readonly problem: CompiledProblem;
  readonly n: number;
  readonly m: number;
  readonly sense: number;
  /** Of each item. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The constraints' bodies, then the objective. */
  readonly roots: readonly Expression[];

  constructor(readonly snapshot: Snapshot) {
    const { variables, constraints } = snapshot.definition;
    this.n = variables.length;
    this.m = constraints.length;
    this.roots = rootsOf(snapshot.definition);
    const problem = (this.problem = compile(snapshot));
    this.sense = problem.sense;
    this.lower = join(problem.lower, problem.constraintLower);
    this.upper = join(problem.upper, problem.constraintUpper);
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
      if (symbol instanceof Parameter) return symbol === parameter ? lifted : symbol;
      return isPinned(symbol.index) ? new Constant(x[symbol.index]) : symbol;
    });
    const { definition, start, lower, upper, scales, ...rest } = withRows(this.snapshot, rows);
    const variables = [...definition.variables, lifted];
    return compile({
      ...rest,
      definition: { ...definition, variables },
      start: extend(start, 0),
      lower: extend(lower, -Infinity),
      upper: extend(upper, Infinity),
      scales: extend(scales, NaN),
    });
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
}

export function extend(vector: Float64Array, last: number): Float64Array {
  return join(vector, [last]);
}

function listed(items: readonly number[], describe: (item: number) => string): string {
  const words = items.slice(0, NAMES_SHOWN).map(describe);
  if (items.length > NAMES_SHOWN) words.push(`${items.length - NAMES_SHOWN} more`);
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} and ${words.at(-1)}` : words[0];
}
