import { ModelError } from '../errors.js';
import { quote } from '../expression/checks.js';
import { ConstraintList } from './constraint-list.js';
import { isOptions, range, relate, spreadSide } from './constraints.js';
import type { ConstraintOptions, Operands, Relation } from './constraints.js';
import { Declarations, type MatrixOptions, type VectorOptions } from './declarations.js';
import type { Constraint, ModelDefinition } from './definition.js';
import { operandAs, type Expression, type Operand } from '../expression/expression.js';
import { toArray, type List } from '../expression/lists.js';
import { takeSnapshot, type Snapshot } from './snapshot.js';
import { checkOwner } from '../expression/ownership.js';
import { previewModel, printModel } from './print-model.js';
import { INSPECT } from '../expression/print.js';
import type { Parameter, Variable, VariableOptions } from '../expression/symbols.js';

const NO_OPTIONS: object = Object.freeze({});

/** The part of a model that says what the problem is. A call that throws changes nothing. */
export class ModelBuilder {
  private readonly declarations: Declarations = new Declarations(this);
  private readonly constraintList: ConstraintList = new ConstraintList(this);
  private goal: Pick<ModelDefinition, 'objective' | 'sense'> = {
    objective: undefined,
    sense: 'minimize',
  };
  private lastDefinition: ModelDefinition | undefined;

  /** In order of declaration, which is the order of `result.x`. */
  readonly variables: readonly Variable[] = this.declarations.variables;
  readonly parameters: readonly Parameter[] = this.declarations.parameters;

  /** Declares a variable. */
  var(options?: VariableOptions): Variable;
  var(name: string | undefined, options?: VariableOptions): Variable;
  var(first?: string | VariableOptions, options?: VariableOptions): Variable {
    return typeof first === 'object' && options === undefined
      ? this.declarations.variable(undefined, first)
      : this.declarations.variable(first as string | undefined, options ?? NO_OPTIONS);
  }

  /** Declares the variables name[0] … name[count − 1]. */
  vars(count: number, options?: VectorOptions): Variable[];
  vars(name: string | undefined, count: number, options?: VectorOptions): Variable[];
  vars(
    first?: string | number,
    second?: number | VectorOptions,
    third?: VectorOptions,
  ): Variable[] {
    return typeof first === 'number'
      ? this.declarations.vector(undefined, first, (second ?? NO_OPTIONS) as VectorOptions)
      : this.declarations.vector(first, second as number, third ?? NO_OPTIONS);
  }

  /** Declares the variables name[row][column], row by row. */
  matrix(name: string, rows: number, columns: number, options?: MatrixOptions): Variable[][] {
    return this.declarations.matrix(name, rows, columns, options ?? NO_OPTIONS);
  }

  /** Declares a number that `set` can change between solves without recompiling. */
  param(value: number): Parameter;
  param(name: string | undefined, value: number): Parameter;
  param(first?: string | number, value?: number): Parameter {
    return typeof first === 'number' && value === undefined
      ? this.declarations.parameter(undefined, first)
      : this.declarations.parameter(first as string | undefined, value as number);
  }

  /** Declares the parameters name[0], name[1] …, one for each value. */
  params(name: string, values: ArrayLike<number>): Parameter[] {
    return this.declarations.parameterVector(name, values);
  }

  /** The variable of that name, such as `x` or `y[2]`. Throws if there is none. */
  variable(name: string): Variable {
    return named(this.variables, this.variableIndex(name), 'variable', name);
  }

  /** The parameter of that name. Throws if there is none. */
  parameter(name: string): Parameter {
    return named(this.parameters, this.declarations.parameterNames.find(name), 'parameter', name);
  }

  /** Sets the objective, in place of any earlier one. */
  minimize(objective: Operand): this {
    return this.setGoal('minimize', objective);
  }

  /** Sets the objective, in place of any earlier one. */
  maximize(objective: Operand): this {
    return this.setGoal('maximize', objective);
  }

  /** lhs = rhs, where rhs is 0 if left out. */
  equal(lhs: Operand, options?: ConstraintOptions): this;
  equal(lhs: Operand, rhs: Operand, options?: ConstraintOptions): this;
  equal(lhs: Operand, ...rest: unknown[]): this {
    return this.addRelation('equal', lhs, rest);
  }

  /** lhs ≤ rhs, where rhs is 0 if left out. */
  lessEqual(lhs: Operand, options?: ConstraintOptions): this;
  lessEqual(lhs: Operand, rhs: Operand, options?: ConstraintOptions): this;
  lessEqual(lhs: Operand, ...rest: unknown[]): this {
    return this.addRelation('lessEqual', lhs, rest);
  }

  /** lhs ≥ rhs, where rhs is 0 if left out. */
  greaterEqual(lhs: Operand, options?: ConstraintOptions): this;
  greaterEqual(lhs: Operand, rhs: Operand, options?: ConstraintOptions): this;
  greaterEqual(lhs: Operand, ...rest: unknown[]): this {
    return this.addRelation('greaterEqual', lhs, rest);
  }

  /** lower ≤ expression ≤ upper. The limits may depend on parameters, but not on variables. */
  between(lower: Operand, expression: Operand, upper: Operand, options?: ConstraintOptions): this {
    const given: ConstraintOptions = options ?? NO_OPTIONS;
    const name = this.constraintList.nextName('between', given);
    this.constraintList.add(given.name, range(name, lower, expression, upper), given.multiplier);
    return this;
  }

  /** lhs[i] = rhs[i], as the constraints name[0], name[1] … One `rhs` may serve for all. */
  equalEach(lhs: List<Operand>, rhs: Operands, options?: ConstraintOptions): this {
    return this.addEach('equal', lhs, rhs, options);
  }

  /** lhs[i] ≤ rhs[i], in the manner of `equalEach`. */
  lessEqualEach(lhs: List<Operand>, rhs: Operands, options?: ConstraintOptions): this {
    return this.addEach('lessEqual', lhs, rhs, options);
  }

  /** lhs[i] ≥ rhs[i], in the manner of `equalEach`. */
  greaterEqualEach(lhs: List<Operand>, rhs: Operands, options?: ConstraintOptions): this {
    return this.addEach('greaterEqual', lhs, rhs, options);
  }

  /** lower[i] ≤ expressions[i] ≤ upper[i], in the manner of `equalEach`. */
  betweenEach(
    lower: Operands,
    expressions: List<Operand>,
    upper: Operands,
    options?: ConstraintOptions,
  ): this {
    const bodies = toArray('betweenEach', expressions);
    const [lows, highs] = [lower, upper].map((side) =>
      spreadSide('betweenEach', side, bodies.length),
    );
    this.constraintList.addEach('betweenEach', bodies.length, options ?? NO_OPTIONS, (name, i) =>
      range(name, lows[i], bodies[i], highs[i]),
    );
    return this;
  }

  toString(): string {
    return printModel(this.definition());
  }

  /** @internal */
  [INSPECT](): string {
    return previewModel(this.definition());
  }

  /** @internal The lists are copies, so later additions to the model leave them as they are. */
  definition(): ModelDefinition {
    const { variables, parameters, lastDefinition: last } = this;
    const constraints = this.constraintList.items;
    const isCurrent =
      last?.variables.length === variables.length &&
      last.parameters.length === parameters.length &&
      last.constraints.length === constraints.length;
    if (isCurrent) return last;
    return (this.lastDefinition = {
      variables: variables.slice(),
      parameters: parameters.slice(),
      constraints: constraints.slice(),
      ...this.goal,
    });
  }

  /** @internal */
  snapshot(): Snapshot {
    return takeSnapshot(this.definition());
  }

  /** @internal */
  variableIndex(name: string): number | undefined {
    return this.declarations.variableNames.find(name);
  }

  /** @internal */
  constraintIndex(name: string): number | undefined {
    return this.constraintList.names.find(name);
  }

  /** @internal `var` without an object of options, for readers of large files. */
  addVariable(name: string | undefined, start: number, lower: number, upper: number): Variable {
    return this.declarations.addVariable(name, start, lower, upper);
  }

  /** @internal Adds a row as it stands. An empty name asks for the default one. */
  addConstraint(constraint: Constraint): this {
    this.constraintList.add(constraint.name || undefined, constraint, constraint.startMultiplier);
    return this;
  }

  private setGoal(sense: ModelDefinition['sense'], operand: Operand): this {
    const objective: Expression = operandAs('The objective', operand);
    checkOwner(objective, this, (): string => 'the objective');
    this.goal = { objective, sense };
    this.lastDefinition = undefined;
    return this;
  }

  private addRelation(relation: Relation, lhs: Operand, rest: readonly unknown[]): this {
    // Only an absent right-hand side is 0: an undefined one comes from an index out of range.
    const hasRhs = rest.length > 1 || (rest.length === 1 && !isOptions(rest[0]));
    const options = (rest[hasRhs ? 1 : 0] ?? NO_OPTIONS) as ConstraintOptions;
    const name = this.constraintList.nextName(relation, options);
    const row = relate(name, relation, lhs, hasRhs ? (rest[0] as Operand) : 0);
    this.constraintList.add(options.name, row, options.multiplier);
    return this;
  }

  private addEach(
    relation: Relation,
    lhs: List<Operand>,
    rhs: Operands,
    options?: ConstraintOptions,
  ): this {
    const call = `${relation}Each`;
    const left = toArray(call, lhs);
    const right = spreadSide(call, rhs, left.length);
    this.constraintList.addEach(call, left.length, options ?? NO_OPTIONS, (name, i) =>
      relate(name, relation, left[i], right[i]),
    );
    return this;
  }
}

function named<Item>(
  items: readonly Item[],
  index: number | undefined,
  kind: string,
  name: string,
): Item {
  if (index !== undefined) return items[index];
  throw new ModelError(`The model has no ${kind} named ${quote(String(name))}.`);
}
