import { OptionError } from '../errors.js';
import { isList } from '../expression/checks.js';
import { isRecord } from '../expression/family.js';
import type { VariableOptions } from '../expression/symbols.js';
import type { ColumnNames, Table } from '../model/table.js';
import {
  BOOLEAN,
  checkSettings,
  numberRule,
  oneOf,
  POSITIVE,
  type Rule,
  type Rules,
} from '../settings.js';
import { SOLVE_RULES, type SolveOptions } from '../solve/options.js';
import type { Loss, LossName } from './loss.js';

type Sigma<Data> = ColumnNames<Data> | (string & {}) | ArrayLike<number> | number;

/** The options of `fit`, which include those of `solve`. */
export interface FitOptions<
  Name extends string = string,
  Data extends Table = Table,
> extends SolveOptions {
  /** Columns by name, or an array of rows. */
  readonly data: Data;
  /** Each one's start, or its options as a variable. A start that is not given is searched for. */
  readonly parameters?: Readonly<Record<Name, number | VariableOptions>> | undefined;
  /** The standard deviation of each row: a column's name, a number for each, or one for all. With several equations, also those by observed column. */
  readonly sigma?: Sigma<Data> | Readonly<Record<string, Sigma<Data>>> | undefined;
  /** Whether `sigma` only weighs the rows against each other, so that the residuals tell the noise. */
  readonly relativeSigma?: boolean | undefined;
  /** How residuals are counted. The default is `squares`, and the others see past outliers. */
  readonly loss?: Loss | LossName | undefined;
  /** What to do with a row that lacks a number in a column in use. The default is `error`, but with several equations a blank measurement is passed over. */
  readonly missing?: 'error' | 'skip' | undefined;
  /** Each state's value at the time `from`: a number, or a formula of the parameters. */
  readonly initial?: Readonly<Record<string, number | string>> | undefined;
  /** The time at which the initial values hold. The default is 0. */
  readonly from?: number | undefined;
  /** The column that holds the time of differential equations. The default is `t`. */
  readonly time?: string | undefined;
  /** Of the differential equations, as in `model.trajectory`. */
  readonly accuracy?: number | undefined;
}

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;

/** @internal */
export const MISSING: Rule = oneOf(['error', 'skip']);

/** @internal */
export const FINITE: Rule = numberRule('a finite number', Number.isFinite);

const RULES: Rules<FitOptions> = {
  data: { expected: 'an object of columns, or an array of rows', accepts: isObject },
  parameters: {
    expected: 'an object of starts, such as { a: 1, b: { start: 2, lower: 0 } }',
    accepts: isRecord,
  },
  sigma: {
    expected: "a column's name, an array of numbers or one number",
    accepts: (value): boolean =>
      typeof value === 'string' || typeof value === 'number' || isList(value) || isRecord(value),
  },
  relativeSigma: BOOLEAN,
  loss: {
    expected: "a name such as 'huber', or { name, width }",
    accepts: (value): boolean => typeof value === 'string' || isObject(value),
  },
  missing: MISSING,
  initial: {
    expected: "an object of initial values, such as { a: 1, b: 'b0' }",
    accepts: isRecord,
  },
  from: FINITE,
  time: { expected: "a column's name", accepts: (value): boolean => typeof value === 'string' },
  accuracy: POSITIVE,
  ...SOLVE_RULES,
};

/** @internal Checks them all, and returns those of `solve`. */
export function solveOptionsOf(options: FitOptions): SolveOptions {
  checkSettings('fit', options, RULES);
  if (options.data === undefined) {
    throw new OptionError(`fit needs the option data: ${RULES.data.expected}.`);
  }
  return Object.fromEntries(Object.entries(options).filter(([key]) => key in SOLVE_RULES));
}
