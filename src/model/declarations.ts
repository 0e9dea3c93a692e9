import { LimitError, ModelError } from '../errors.js';
import { checkOptions, isList, quote, wrongValue } from '../expression/checks.js';
import { nameOf, Names } from '../expression/names.js';
import {
  checkParameter,
  checkVariable,
  Parameter,
  Variable,
  VARIABLE_OPTIONS,
} from '../expression/symbols.js';
import type { VariableOptions } from '../expression/symbols.js';

/** One number for all, a number for each, or a function of the index. */
export type VectorValues = number | ArrayLike<number> | ((index: number) => number);
export type MatrixValues =
  number | readonly ArrayLike<number>[] | ((row: number, column: number) => number);

export type VectorOptions = { readonly [Key in keyof VariableOptions]: VectorValues };
export type MatrixOptions = { readonly [Key in keyof VariableOptions]: MatrixValues };

/** More variables than this in one call would exhaust a default heap before they were solved. */
const MAXIMUM_COUNT: number = 10_000_000;

/**
 * A model's variables and parameters. Each call checks everything before it enters anything, so a
 * failed one leaves no trace. An absent name asks for default names.
 */
export class Declarations {
  readonly variables: Variable[] = [];
  readonly parameters: Parameter[] = [];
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
    return this.addVariable(name, start, lower, upper, scale);
  }

  addVariable(
    name: string | undefined,
    start: number,
    lower: number,
    upper: number,
    scale?: number,
  ): Variable {
    const index = this.variables.length;
    const label = this.variableNames.label(name);
    const variable = new Variable(this.owner, index, label, start, lower, upper, scale);
    checkVariable(variable, variable);
    if (name !== undefined) this.variableNames.claim(name, index);
    this.variables.push(variable);
    return variable;
  }

  vector(name: string | undefined, count: number, options: VectorOptions): Variable[] {
    checkCount(count, `The number of variables in ${title(name)}`);
    checkOptions(options, VARIABLE_OPTIONS, 'vars');
    const values = (key: keyof VectorOptions, fallback: number): Float64Array =>
      spread(
        options[key] === undefined ? fallback : options[key],
        count,
        `${key} of ${title(name)}`,
      );
    return this.enterVariables(
      name,
      (index: number): string => `${name}[${index}]`,
      options,
      values,
    );
  }

  matrix(name: string, rows: number, columns: number, options: MatrixOptions): Variable[][] {
    this.variableNames.checkFree(name);
    checkCount(rows, `The number of rows of ${quote(name)}`);
    checkCount(columns, `The number of columns of ${quote(name)}`);
    checkCount(rows * columns, `The number of variables in ${quote(name)}`);
    checkOptions(options, VARIABLE_OPTIONS, 'matrix');
    const values = (key: keyof MatrixOptions, fallback: number): Float64Array => {
      const given = options[key] === undefined ? fallback : options[key];
      return spreadMatrix(given, rows, columns, `${key} of ${quote(name)}`);
    };
    const flat = this.enterVariables(
      name,
      (index: number): string => `${name}[${Math.floor(index / columns)}][${index % columns}]`,
      options,
      values,
    );
    return Array.from({ length: rows }, (_, row) => flat.slice(row * columns, (row + 1) * columns));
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

  parameterVector(name: string, values: ArrayLike<number>): Parameter[] {
    this.parameterNames.checkFree(name);
    if (!isList(values)) throw wrongValue(`The values of ${quote(name)}`, 'an array', values);
    const made = Array.from(values, (value: number, index: number): Parameter => {
      const label = `${name}[${index}]`;
      this.parameterNames.checkFree(label);
      checkParameter(label, value);
      return new Parameter(this.owner, this.parameters.length + index, label, value);
    });
    return enter(this.parameters, this.parameterNames, name, made);
  }

  private enterVariables(
    name: string | undefined,
    itemName: (index: number) => string,
    options: VectorOptions | MatrixOptions,
    values: (key: keyof VariableOptions, fallback: number) => Float64Array,
  ): Variable[] {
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
      const label = this.variableNames.label(name && itemName(item));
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
      made.push(variable);
    }
    return enter(this.variables, this.variableNames, name, made);
  }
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
