import { OptionError } from '../errors.js';
import { isList } from '../expression/checks.js';
import { isRecord } from '../expression/family.js';
import type { VariableOptions } from '../expression/symbols.js';
import type { ColumnNames, Table } from '../model/table.js';
import { BOOLEAN, checkSettings, type Rules } from '../settings.js';
import { SOLVE_RULES, type SolveOptions } from '../solve/options.js';
import type { Loss, LossName } from './loss.js';

export interface FitOptions<
  Name extends string = string,
  Data extends Table = Table,
> extends SolveOptions {
  /** Columns by name, or an array of rows. */
  readonly data: Data;
  /** Each one's start, or its options as a variable. */
  readonly parameters: Readonly<Record<Name, number | VariableOptions>>;
  /** The standard deviation of each row: a column's name, a number for each, or one for all. */
  readonly sigma?: ColumnNames<Data> | (string & {}) | ArrayLike<number> | number | undefined;
  /** Whether `sigma` only weighs the rows against each other, so that the residuals tell the noise. */
  readonly relativeSigma?: boolean | undefined;
  readonly loss?: Loss | LossName | undefined;
}

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;

const RULES: Rules<FitOptions> = {
  data: { expected: 'an object of columns, or an array of rows', accepts: isObject },
  parameters: {
    expected: 'an object of starts, such as { a: 1, b: { start: 2, lower: 0 } }',
    accepts: (value): boolean => isRecord(value) && Object.keys(value).length > 0,
  },
  sigma: {
    expected: "a column's name, an array of numbers or one number",
    accepts: (value): boolean =>
      typeof value === 'string' || typeof value === 'number' || isList(value),
  },
  relativeSigma: BOOLEAN,
  loss: {
    expected: "a name such as 'huber', or { name, width }",
    accepts: (value): boolean => typeof value === 'string' || isObject(value),
  },
  ...SOLVE_RULES,
};

/** @internal Checks them all, and returns those of `solve`. */
export function solveOptionsOf(options: FitOptions): SolveOptions {
  checkSettings('fit', options, RULES);
  for (const key of ['data', 'parameters'] as const) {
    if (options[key] === undefined)
      throw new OptionError(`fit needs the option ${key}: ${RULES[key].expected}.`);
  }
  return Object.fromEntries(Object.entries(options).filter(([key]) => key in SOLVE_RULES));
}
