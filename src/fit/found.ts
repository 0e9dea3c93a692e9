import type { CompiledProblem } from '../compile/compile.js';
import { ModelError } from '../errors.js';
import type { Expression } from '../expression/expression.js';
import { sumSquares } from '../expression/reductions.js';
import { listSome } from '../verdict/messages.js';
import type { Status } from '../verdict/status.js';
import type { Table } from '../model/table.js';
import type { Result } from '../result/result.js';
import type { Model } from '../solve/model.js';
import { errorModel } from '../statistics/errors.js';
import { covarianceOf } from '../statistics/uncertainty.js';
import { formatNumber, formatTable } from '../table.js';
import type { FitModel } from './fit-model.js';
import { predict } from './predict.js';

/** Errors are estimates themselves, and seldom better than this. */
const ERROR_DIGITS = 3;

/** What `fit` found. A parameter that has no standard error has NaN there, and in the covariance. */
export class Fit<Name extends string = string> {
  readonly status: Status;
  readonly message: string;
  readonly values: Record<Name, number>;
  readonly standardErrors: Record<Name, number>;
  /** In the order of `parameters`. */
  readonly covariance: number[][];
  /** The parameters that the data cannot tell apart, or that have no effect on it. */
  readonly undetermined: Name[];
  /** The parameters that rest on a bound, or are fixed. */
  readonly atBound: Name[];
  /** Observed less predicted, for each row, and not divided by `sigma`. */
  readonly residuals: number[];
  /** The rows, less the parameters that they determine. */
  readonly degreesOfFreedom: number;
  /** Of the solve behind it. */
  readonly result: Result;
  readonly #model: Model;
  readonly #weighted: Expression;
  readonly #predicted: Expression | undefined;

  /** @internal `squares` has the plain sum as its objective. Without `varianceFor`, that sum tells the noise. */
  constructor(
    { model, equation, weighted, rowCount }: FitModel,
    result: Result,
    squares: CompiledProblem,
    varianceFor?: (rank: number) => number,
  ) {
    const { variables } = model;
    const names = variables.map(({ name }) => name as Name);
    const byName = (values: readonly number[]): Record<Name, number> =>
      Object.fromEntries(names.map((name, j) => [name, values[j]])) as Record<Name, number>;
    const errors = result.status === 'optimal' ? errorModel(squares, result, 'squares') : undefined;
    const rank = errors?.uncertainty.rank ?? variables.length;
    const variance = varianceFor?.(rank) ?? errors?.variance ?? NaN;
    const spreads = errors?.uncertainty
      .spreadsOf(variables)
      .map((spread, j) =>
        variables[j].lower === variables[j].upper
          ? { ...spread, obstacle: 'on a bound' as const }
          : spread,
      );

    this.status = result.status;
    this.values = byName(result.x);
    this.covariance = names.map((_, i) =>
      names.map((_, j) => (spreads ? covarianceOf(spreads[i], spreads[j], variance) : NaN)),
    );
    this.standardErrors = byName(this.covariance.map((row, j) => Math.sqrt(row[j])));
    this.undetermined = names.filter((_, j) => spreads?.[j].obstacle === 'undetermined');
    this.atBound = names.filter((_, j) => spreads?.[j].obstacle === 'on a bound');
    this.residuals = result.rows(equation.residual);
    this.degreesOfFreedom = rowCount - rank;
    // The solver's own sentence may go on about slopes in the user's units, which say little of a fit.
    const isPlain = result.status === 'optimal' && !result.certificate;
    this.message = [
      isPlain ? 'Found a local optimum.' : result.message,
      ...this.#remarks(errors !== undefined && Number.isNaN(variance)),
    ].join(' ');
    this.result = result;
    this.#model = model;
    this.#weighted = weighted;
    this.#predicted = equation.predicted;
  }

  /** The model that was solved, for `sharpopt solve` and `sharpopt/testing`. */
  get model(): Model {
    return this.#model;
  }

  /** The side of the formula that has the parameters, for each row of new data. */
  predict(data: Table): number[] {
    if (this.#predicted) return predict(this.result, this.#predicted, data);
    throw new ModelError(
      "predict needs a formula such as 'y = a * x + b', with parameters on one side only.",
    );
  }

  /** The status, the size of the residuals, and each parameter with its standard error. */
  summary(): string {
    const squares = this.result.value(sumSquares(this.#weighted));
    const figures = [
      ['rows', `${this.residuals.length}, with ${this.degreesOfFreedom} degrees of freedom`],
      [
        'sum of squares',
        `${formatNumber(squares)}, or ${roughly(squares / this.degreesOfFreedom)} for each degree`,
      ],
    ];
    const parameters = this.#model.variables.map(({ name }) => {
      const error = this.standardErrors[name as Name];
      const obstacle = this.atBound.includes(name as Name)
        ? 'on a bound'
        : this.undetermined.includes(name as Name)
          ? 'undetermined'
          : 'none';
      return [
        name,
        formatNumber(this.values[name as Name]),
        Number.isNaN(error) ? obstacle : roughly(error),
      ];
    });
    const listing = formatTable([['parameter', 'value', 'standard error'], ...parameters]);
    return `${this.status}: ${this.message}\n${formatTable(figures)}\n\n${listing}`;
  }

  #remarks(isNoiseUnknown: boolean): string[] {
    const list = (names: readonly string[]): string =>
      listSome(names, (name) => JSON.stringify(name));
    const { undetermined, atBound } = this;
    const remarks: string[] = [];
    if (undetermined.length > 1)
      remarks.push(
        `The data cannot tell ${list(undetermined)} apart, so they have no standard errors.`,
      );
    if (undetermined.length === 1)
      remarks.push(
        `The data does not determine ${list(undetermined)}, so it has no standard error.`,
      );
    if (atBound.length > 0)
      remarks.push(`On a bound, and so with no standard error: ${list(atBound)}.`);
    if (isNoiseUnknown)
      remarks.push('The residuals do not tell the noise, so there are no standard errors.');
    return remarks;
  }
}

function roughly(value: number): string {
  return formatNumber(Number(value.toPrecision(ERROR_DIGITS)));
}
