import { ModelError } from '../errors.js';
import { quote } from '../expression/checks.js';
import type { Column } from '../expression/column.js';
import { hasStraightTables } from '../expression/interpolate.js';
import { complementsRow, eitherRow, impliesRow } from './choices.js';
import type { Alternative, Requirement } from './choices.js';
import type { ConstraintList } from './constraint-list.js';
import { checkSingle, familyOf, isOptions, range, relate, spreadSide } from './constraints.js';
import type { ConstraintOptions, OperandFamily, Operands, Relation, Row } from './constraints.js';
import type { Declarations } from './declarations.js';
import type { KeyedOptions, MatrixOptions, VectorOptions } from './declarations.js';
import type { ModelDefinition } from './definition.js';
import { operandAs, type Expression, type Operand } from '../expression/expression.js';
import type { Nested, Reshaped } from '../expression/family.js';
import { isKeyList, type Keyed, type KeyedValues, type KeyLists } from './keys.js';
import type { Listing } from './node-list.js';
import { Owner } from './owner.js';
import { setAll, type NewValues } from './set.js';
import type { Tuple } from './tuple.js';
import { takeSnapshot, type Snapshot } from './snapshot.js';
import { TableReader, type ColumnNames, type Table } from './table.js';
import { plainForm } from './unroll.js';
import { checkOwner } from '../expression/ownership.js';
import { previewModel, printModel } from './print-model.js';
import { INSPECT } from '../expression/print.js';
import type { Parameter, Variable, VariableOptions } from '../expression/symbols.js';

interface Goal {
  readonly objective: () => Expression | undefined;
  readonly sense: ModelDefinition['sense'];
}

/** @internal The constraints and objective of a file. Without a sense, it has no objective. */
export interface ReadModel {
  readonly listing: Listing;
  /** By position, in place of the listing's rows or after them. */
  readonly choices: ReadonlyMap<number, Row>;
  readonly names: readonly string[] | undefined;
  readonly lower: ArrayLike<number>;
  readonly upper: ArrayLike<number>;
  readonly multipliers: ArrayLike<number>;
  readonly sense: ModelDefinition['sense'] | undefined;
}

const NO_OPTIONS: object = Object.freeze({});

/** The part of a model that says what the problem is. A call that throws changes nothing. */
export class ModelBuilder {
  /** @internal */
  readonly owner: Owner = new Owner();
  private readonly declarations: Declarations = this.owner.declarations;
  private readonly constraintList: ConstraintList = this.owner.constraintList;
  private goal: Goal = { objective: (): undefined => undefined, sense: 'minimize' };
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
  vars<Count extends number>(count: Count, options?: VectorOptions): Tuple<Variable, Count>;
  vars<Count extends number>(
    name: string | undefined,
    count: Count,
    options?: VectorOptions,
  ): Tuple<Variable, Count>;
  /** Declares a variable name[a,b] for each combination of keys, as nested records. */
  vars<const Lists extends KeyLists>(
    name: string | undefined,
    ...lists: Lists
  ): Keyed<Lists, Variable>;
  vars<const Lists extends KeyLists>(
    name: string | undefined,
    ...rest: [...lists: Lists, options: KeyedOptions<NoInfer<Lists>>]
  ): Keyed<Lists, Variable>;
  vars<const Lists extends KeyLists>(...lists: Lists): Keyed<Lists, Variable>;
  vars<const Lists extends KeyLists>(
    ...given: [...lists: Lists, options: KeyedOptions<NoInfer<Lists>>]
  ): Keyed<Lists, Variable>;
  vars(count: number, options?: VectorOptions): Variable[];
  vars(name: string | undefined, count: number, options?: VectorOptions): Variable[];
  vars(...given: unknown[]): unknown {
    const isUnnamed =
      typeof given[0] === 'number' || (isKeyList(given[0]) && typeof given[1] !== 'number');
    const [name, ...rest] = (isUnnamed ? [undefined, ...given] : given) as [string?, ...unknown[]];
    if (!isKeyList(rest[0])) {
      return this.declarations.vector(name, rest[0] as number, rest[1] ?? NO_OPTIONS);
    }
    const options = isKeyList(rest.at(-1)) ? undefined : rest.pop();
    return this.declarations.keyedVariables(name, rest, options ?? NO_OPTIONS);
  }

  /** Declares the variables name[row][column], row by row. */
  matrix<Rows extends number, Columns extends number>(
    name: string,
    rows: Rows,
    columns: Columns,
    options?: MatrixOptions,
  ): Tuple<Tuple<Variable, Columns>, Rows>;
  matrix(name: string, rows: number, columns: number, options?: MatrixOptions): Variable[][];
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

  /** Declares a parameter for each value in arrays or records, in the same shape. */
  params<const Values extends Nested<number> & object>(
    name: string,
    values: Values,
  ): Reshaped<Values, number, Parameter>;
  /** Declares a parameter name[a,b] for each combination of keys, as nested records. */
  params<const Lists extends KeyLists>(
    name: string,
    ...rest: [...lists: Lists, values: KeyedValues<NoInfer<Lists>>]
  ): Keyed<Lists, Parameter>;
  params(name: string, values: ArrayLike<number>): Parameter[];
  params(name: string, ...rest: unknown[]): unknown {
    const values = rest.pop();
    return rest.length === 0
      ? this.declarations.parameterFamily(name, values)
      : this.declarations.keyedParameters(name, rest, values);
  }

  /** Declares data with a value for each row. */
  column(name: string, values: ArrayLike<number>): Column {
    return this.declarations.addColumns([[name, values]])[0];
  }

  /** Declares a table's columns, or those named. It may be an object of columns or an array of rows. */
  columns<Data extends Table, Name extends ColumnNames<Data> = ColumnNames<Data>>(
    table: Data,
    names?: readonly Name[],
  ): Record<Name, Column> {
    const reader = new TableReader('table given to columns', table);
    const chosen = [...new Set<string>(names ?? reader.names)];
    const made = this.declarations.addColumns(chosen.map((name) => [name, reader.column(name)]));
    return Object.fromEntries(made.map((column) => [column.name, column])) as Record<Name, Column>;
  }

  /** Sets a family of parameters or columns from values in its shape. A record may leave keys out. */
  set<Targets extends Nested<Parameter | Column>>(
    targets: Targets,
    values: NewValues<Targets>,
  ): this {
    setAll(this.owner, targets, values);
    return this;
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
    return this.addRow('between', options, (name) => range(name, lower, expression, upper));
  }

  /** At least one of the alternatives holds. Each is a comparison, or a list of them that hold together. */
  either(alternatives: readonly Alternative[], options?: ConstraintOptions): this {
    return this.addRow('either', options, (name) => eitherRow(name, alternatives));
  }

  /** The consequence holds if a binary variable is 1, or if a comparison of discrete values holds. */
  implies(
    condition: Expression | Requirement,
    consequence: Alternative,
    options?: ConstraintOptions,
  ): this {
    return this.addRow('implies', options, (name) => impliesRow(name, condition, consequence));
  }

  /** Both are at least 0, and at least one is 0. */
  complements(first: Operand, second: Operand, options?: ConstraintOptions): this {
    return this.addRow('complements', options, (name) => complementsRow(name, first, second));
  }

  /** lhs[i] = rhs[i] for each index or key i, as the constraints name[i]. One `rhs` may serve for all. */
  equalEach(lhs: OperandFamily, rhs: Operands, options?: ConstraintOptions): this {
    return this.addEach('equal', lhs, rhs, options);
  }

  /** lhs[i] ≤ rhs[i], in the manner of `equalEach`. */
  lessEqualEach(lhs: OperandFamily, rhs: Operands, options?: ConstraintOptions): this {
    return this.addEach('lessEqual', lhs, rhs, options);
  }

  /** lhs[i] ≥ rhs[i], in the manner of `equalEach`. */
  greaterEqualEach(lhs: OperandFamily, rhs: Operands, options?: ConstraintOptions): this {
    return this.addEach('greaterEqual', lhs, rhs, options);
  }

  /** lower[i] ≤ expressions[i] ≤ upper[i], in the manner of `equalEach`. */
  betweenEach(
    lower: Operands,
    expressions: OperandFamily,
    upper: Operands,
    options?: ConstraintOptions,
  ): this {
    const bodies = familyOf('betweenEach', expressions);
    const [lows, highs] = [lower, upper].map((side) => spreadSide('betweenEach', side, bodies));
    this.constraintList.addEach('betweenEach', bodies, options ?? NO_OPTIONS, (name, i) =>
      range(name, lows[i], bodies.items[i], highs[i]),
    );
    return this;
  }

  /** Leaves the constraint or family of that name out of later solves, without recompiling. */
  disable(name: string): this {
    this.constraintList.switchOver(name, false);
    return this;
  }

  /** Undoes `disable`. */
  enable(name: string): this {
    this.constraintList.switchOver(name, true);
    return this;
  }

  toString(): string {
    return printModel(this.written());
  }

  /** @internal */
  [INSPECT](): string {
    return previewModel(this.written());
  }

  /** @internal The model at this moment, as it was written. */
  written(): Snapshot {
    return takeSnapshot(this.writtenDefinition(), this.constraintList.off);
  }

  /** @internal The same in its plainest form, for whatever reads expressions by itself. */
  snapshot(): Snapshot {
    return plainForm(this.written());
  }

  /** @internal */
  definition(): ModelDefinition {
    return this.snapshot().definition;
  }

  /** @internal */
  variableIndex(name: string): number | undefined {
    return this.owner.variableIndex(name);
  }

  /** @internal `var` without an object of options, for readers of large files. */
  addVariable(name: string | undefined, start: number, lower: number, upper: number): Variable {
    return this.declarations.addVariable(name, start, lower, upper);
  }

  /** @internal Gives a model with only variables its constraints and objective, which stay a list until someone reads them. */
  adopt({ listing, choices, names, lower, upper, multipliers, sense }: ReadModel): void {
    for (let i = 0; i < multipliers.length; i++) {
      const choice = choices.get(i);
      if (choice) this.constraintList.add(names?.[i], choice, multipliers[i]);
      else this.constraintList.addRead(names?.[i], listing, lower[i], upper[i], multipliers[i]);
    }
    for (const [i, row] of choices)
      if (i >= multipliers.length) this.constraintList.add(undefined, row);
    const objective = (): Expression | undefined =>
      sense && listing.expressions()[listing.roots[multipliers.length]];
    this.goal = { objective, sense: sense ?? 'minimize' };
    if (choices.size === 0)
      Object.defineProperty(this.writtenDefinition(), 'listing', { value: listing });
  }

  /** The lists are copies, so later additions to the model leave them as they are. */
  private writtenDefinition(): ModelDefinition {
    const { variables, parameters, lastDefinition: last } = this;
    const { columns } = this.declarations;
    const constraints = this.constraintList.items;
    const isCurrent =
      last?.variables.length === variables.length &&
      last.parameters.length === parameters.length &&
      last.constraints.length === constraints.length &&
      last.columns.length === columns.length &&
      last.columns.every(({ column, length }) => column.length === length);
    if (isCurrent) return last;
    const { objective, sense } = this.goal;
    let end = parameters.length;
    return (this.lastDefinition = {
      variables: variables.slice(),
      parameters: parameters.slice(),
      columns: columns.map((column) => ({
        column,
        offset: (end += column.length) - column.length,
        length: column.length,
      })),
      constraints: constraints.slice(),
      sense,
      mayHaveChoices: this.constraintList.hasChoices || hasStraightTables(this.owner),
      get objective(): Expression | undefined {
        return objective();
      },
    });
  }

  private setGoal(sense: ModelDefinition['sense'], operand: Operand): this {
    const objective: Expression = operandAs('The objective', operand);
    checkOwner(objective, this.owner, (): string => 'the objective');
    checkSingle(objective, (): string => 'the objective');
    this.goal = { objective: (): Expression => objective, sense };
    this.lastDefinition = undefined;
    return this;
  }

  private addRow(
    call: string,
    options: ConstraintOptions | undefined,
    rowOf: (name: string) => Row,
  ): this {
    const given: ConstraintOptions = options ?? NO_OPTIONS;
    const name = this.constraintList.nextName(call, given);
    this.constraintList.add(given.name, rowOf(name), given.multiplier);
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
    lhs: OperandFamily,
    rhs: Operands,
    options?: ConstraintOptions,
  ): this {
    const call = `${relation}Each`;
    const left = familyOf(call, lhs);
    const right = spreadSide(call, rhs, left);
    this.constraintList.addEach(call, left, options ?? NO_OPTIONS, (name, i) =>
      relate(name, relation, left.items[i], right[i]),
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
