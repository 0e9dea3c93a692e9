import { LimitError, ModelError } from '../errors.js';
import { checkOptions, isList, quote, wrongValue } from '../expression/checks.js';
import { Column, commonLength, readCells } from '../expression/column.js';
import { Family, isRecord } from '../expression/family.js';
import { checkDistinct, nameOf, Names, type Run } from '../expression/names.js';
import {
  checkParameter,
  checkVariable,
  Parameter,
  Variable,
  VARIABLE_OPTIONS,
} from '../expression/symbols.js';
import type { Integrality, VariableNumbers, VariableOptions } from '../expression/symbols.js';
import { KeyGrid, type KeyedValues } from './keys.js';

/** One number for all, a number for each, or a function of the index. */
export type VectorValues = number | ArrayLike<number> | ((index: number) => number);
export type MatrixValues =
  number | readonly ArrayLike<number>[] | ((row: number, column: number) => number);

/** The options of `model.vars`. Each number may also be an array, or a function of the index. */
export type VectorOptions = Integrality & { readonly [Key in keyof VariableNumbers]: VectorValues };
/** The options of `model.matrix`. Each number may also be an array of rows, or a function of the indices. */
export type MatrixOptions = Integrality & { readonly [Key in keyof VariableNumbers]: MatrixValues };
/** The options of `model.vars` with lists of keys. Each number may also be records, or a function of the keys. */
export type KeyedOptions<Lists extends readonly unknown[]> = Integrality & {
  readonly [Key in keyof VariableNumbers]: KeyedValues<Lists>;
};

type AnyOptions = Integrality & { readonly [Key in keyof VariableNumbers]: unknown };

/** More variables than this in one call would exhaust a default heap before they were solved. */
const MAXIMUM_COUNT: number = 10_000_000;

/**
 * A model's variables and parameters. Each call checks everything before it enters anything, so a
 * failed one leaves no trace. An absent name asks for default names.
 */
export class Declarations {
  readonly variables: Variable[] = [];
  readonly parameters: Parameter[] = [];
  readonly columns: Column[] = [];
  readonly variableNames: Names = new Names('_x', 'variable', this.variables);
  readonly parameterNames: Names = new Names(
    '_p',
    'parameter',
    this.parameters,
    this.variableNames,
  );

  constructor(private readonly owner: object) {}

  variable(name: string | undefined, options: VariableOptions): Variable {
    checkOptions(options, VARIABLE_OPTIONS, 'var');
    const { start = 0, lower = -Infinity, upper = Infinity, scale } = options;
    return this.addVariable(name, start, lower, upper, scale, options);
  }

  addVariable(
    name: string | undefined,
    start: number,
    lower: number,
    upper: number,
    scale?: number,
    integrality?: Integrality,
  ): Variable {
    const index = this.variables.length;
    const label = this.variableNames.label(name);
    const variable = new Variable(this.owner, index, label, start, lower, upper, scale);
    checkVariable(variable, variable);
    if (integrality) giveKind(variable, integrality);
    if (name !== undefined) this.variableNames.claim(name, index);
    this.variables.push(variable);
    return variable;
  }

  vector(name: string | undefined, count: number, options: VectorOptions): Variable[] {
    checkCount(count, `The number of variables in ${title(name)}`);
    checkOptions(options, VARIABLE_OPTIONS, 'vars');
    const values = (given: unknown, subject: string): Float64Array =>
      spread(given as VectorValues, count, subject);
    return this.enterVariables(
      name,
      (index: number): string => `${name}[${index}]`,
      options,
      values,
      name === undefined ? undefined : this.variableNames.run(name, count),
    );
  }

  matrix(name: string, rows: number, columns: number, options: MatrixOptions): Variable[][] {
    this.variableNames.checkFree(name);
    checkCount(rows, `The number of rows of ${quote(name)}`);
    checkCount(columns, `The number of columns of ${quote(name)}`);
    checkCount(rows * columns, `The number of variables in ${quote(name)}`);
    checkOptions(options, VARIABLE_OPTIONS, 'matrix');
    const values = (given: unknown, subject: string): Float64Array =>
      spreadMatrix(given as MatrixValues, rows, columns, subject);
    const flat = this.enterVariables(
      name,
      (index: number): string => `${name}[${Math.floor(index / columns)}][${index % columns}]`,
      options,
      values,
    );
    return Array.from({ length: rows }, (_, row) => flat.slice(row * columns, (row + 1) * columns));
  }

  keyedVariables(
    name: string | undefined,
    lists: readonly unknown[],
    options: AnyOptions,
  ): unknown {
    const grid = gridOf(name, lists, 'variables');
    checkOptions(options, VARIABLE_OPTIONS, 'vars');
    const names = name === undefined ? [] : checkDistinct(grid.names(name));
    const made = this.enterVariables(
      name,
      (index: number): string => names[index],
      options,
      (given, subject): Float64Array => grid.numbers(subject, given),
    );
    return grid.build((_, position) => made[position]);
  }

  parameter(name: string | undefined, value: number): Parameter {
    const index = this.parameters.length;
    const label = this.parameterNames.label(name);
    checkParameter(nameOf(label, index), value);
    const parameter = new Parameter(this.owner, index, label, value);
    if (name !== undefined) this.parameterNames.claim(name, index);
    this.parameters.push(parameter);
    return parameter;
  }

  parameterFamily(name: string, values: unknown): unknown {
    this.parameterNames.checkFree(name);
    if (!isList(values) && !isRecord(values)) {
      throw wrongValue(`The values of ${quote(name)}`, 'an array, or a record by keys', values);
    }
    const family = new Family<number>(quote(name), values);
    const made = this.enterParameters(name, family.names(name), family.items);
    return family.fill((position) => made[position]);
  }

  keyedParameters(name: string, lists: readonly unknown[], values: unknown): unknown {
    this.parameterNames.checkFree(name);
    const grid = gridOf(name, lists, 'parameters');
    const numbers = grid.numbers(`values of ${quote(name)}`, values);
    const made = this.enterParameters(name, grid.names(name), numbers);
    return grid.build((_, position) => made[position]);
  }

  /** Columns that are declared together have one length. */
  addColumns(table: readonly (readonly [name: string, values: unknown])[]): Column[] {
    const made = table.map(([name, values], k): Column => {
      this.parameterNames.checkFree(name);
      return new Column(this.owner, this.columns.length + k, name, readCells(name, values));
    });
    if (made.length > 0) commonLength(made);
    for (const column of made) {
      this.parameterNames.claim(column.name);
      this.columns.push(column);
    }
    return made;
  }

  private enterParameters(name: string, labels: string[], values: ArrayLike<number>): Parameter[] {
    const made = checkDistinct(labels).map((label, index): Parameter => {
      this.parameterNames.checkFree(label);
      checkParameter(label, values[index]);
      return new Parameter(this.owner, this.parameters.length + index, label, values[index]);
    });
    return enter(this.parameters, this.parameterNames, name, made);
  }

  private enterVariables(
    name: string | undefined,
    itemName: (index: number) => string,
    options: AnyOptions,
    numbers: (given: unknown, subject: string) => Float64Array,
    run?: Run,
  ): Variable[] {
    const values = (key: keyof VariableNumbers, fallback: number): Float64Array =>
      numbers(options[key] === undefined ? fallback : options[key], `${key} of ${title(name)}`);
    const [starts, lowers, uppers] = [
      values('start', 0),
      values('lower', -Infinity),
      values('upper', Infinity),
    ];
    const scales = options.scale === undefined ? undefined : values('scale', NaN);
    if (name !== undefined) this.variableNames.checkFree(name);
    const made: Variable[] = [];
    for (let item = 0; item < starts.length; item++) {
      const index = this.variables.length + item;
      const label = run ?? this.variableNames.label(name && itemName(item));
      const variable = new Variable(
        this.owner,
        index,
        label,
        starts[item],
        lowers[item],
        uppers[item],
        scales?.[item],
      );
      checkVariable(variable, variable);
      giveKind(variable, options);
      made.push(variable);
    }
    if (run) this.variableNames.claimRun(run);
    return enter(this.variables, this.variableNames, run ? undefined : name, made);
  }
}

function giveKind(variable: Variable, { integer, binary, orZero, oneOf }: Integrality): void {
  if (integer !== undefined || binary !== undefined || orZero !== undefined || oneOf !== undefined)
    variable.set({ integer, binary, orZero, oneOf });
}

function enter<Item extends Variable | Parameter>(
  list: Item[],
  names: Names,
  name: string | undefined,
  made: Item[],
): Item[] {
  if (name !== undefined) names.claim(name);
  for (const item of made) {
    if (name !== undefined) names.claim(item.name, item.index);
    list.push(item);
  }
  return made;
}

function gridOf(name: string | undefined, lists: readonly unknown[], kind: string): KeyGrid {
  const grid = new KeyGrid(title(name), lists);
  checkCount(grid.size, `The number of ${kind} in ${title(name)}`);
  return grid;
}

function title(name: string | undefined): string {
  return typeof name === 'string' ? quote(name) : 'vars';
}

function checkCount(count: number, subject: string): void {
  if (!Number.isInteger(count) || count < 0) throw wrongValue(subject, 'a whole number', count);
  if (count > MAXIMUM_COUNT) {
    throw new LimitError(`${subject} is ${count}, above the limit of ${MAXIMUM_COUNT}.`);
  }
}

function spread(values: VectorValues, count: number, subject: string): Float64Array {
  const result = new Float64Array(count);
  if (typeof values === 'number') return result.fill(values);
  if (typeof values !== 'function') checkLength(values, count, subject);
  for (let index = 0; index < count; index++) {
    const value = typeof values === 'function' ? values(index) : values[index];
    if (typeof value !== 'number')
      throw wrongValue(`Item ${index} in ${subject}`, 'a number', value);
    result[index] = value;
  }
  return result;
}

function spreadMatrix(
  values: MatrixValues,
  rows: number,
  columns: number,
  subject: string,
): Float64Array {
  const result = new Float64Array(rows * columns);
  if (typeof values === 'number') return result.fill(values);
  if (typeof values !== 'function') checkLength(values, rows, subject);
  for (let row = 0; row < rows; row++) {
    if (typeof values !== 'function') checkLength(values[row], columns, `row ${row} of ${subject}`);
    const line: VectorValues =
      typeof values === 'function' ? (column: number): number => values(row, column) : values[row];
    result.set(spread(line, columns, `row ${row} of ${subject}`), row * columns);
  }
  return result;
}

function checkLength(values: unknown, count: number, subject: string): void {
  if (!isList(values)) throw wrongValue(`The ${subject}`, `an array of ${count}`, values);
  if (values.length !== count) {
    throw new ModelError(`The ${subject} has ${values.length} entries, but needs ${count}.`);
  }
}
