import { ModelError } from '../errors.js';
import { quote } from '../expression/checks.js';
import { isPerRow } from '../expression/column.js';
import type { Expression } from '../expression/expression.js';
import { sumSquares } from '../expression/reductions.js';
import type { Status } from '../verdict/status.js';
import type { Table } from '../model/table.js';
import { placeTotals } from '../model/unroll.js';
import { toArray } from '../problem/vectors.js';
import type { Result } from '../result/result.js';
import { checkValue, numberRule, type Rule } from '../settings.js';
import type { Model } from '../solve/model.js';
import { studentQuantile } from '../statistics/quantiles.js';
import { covarianceOf, varianceOfSum } from '../statistics/uncertainty.js';
import { findingsOf, USUAL_LEVEL, type Findings } from './findings.js';
import type { FitModel } from './fit-model.js';
import { noiseOf, type Noise, type Weighing } from './noise.js';
import { predict, type Prediction } from './predict.js';
import { profileInterval } from './profile.js';
import { remarksOn } from './remarks.js';
import { estimateNoise } from './robust.js';
import { outputsOf } from './several/outputs.js';
import { summarise } from './summary.js';

const LEVEL: Rule = numberRule('between 0 and 1, such as 0.95', (level) => level > 0 && level < 1);
/** A parameter with no standard error is first moved by this share of its size. */
const BLIND_STEP = 0.01;
/** A profile needs a rise of the objective this many times its rounding error. */
const ROUNDING_MARGIN = 1e4;

/** The lower and the upper edge of a confidence band, for each row. */
export interface Band {
  readonly low: number[];
  readonly high: number[];
}

/** One value, or for several equations one for each state and each plain equation, by name. */
export type PerEquation<Value, IsSeveral extends boolean> = IsSeveral extends true
  ? Record<string, Value>
  : Value;

/** What `fit` found. A parameter that has no standard error has NaN there, and in the covariance. */
export class Fit<Name extends string = string, IsSeveral extends boolean = false> {
  /** That of the solve. Unless it is `optimal`, there are no errors, intervals or bands. */
  readonly status: Status;
  /** The cause of the status, the parameters that have no error, and the rows that were skipped. */
  readonly message: string;
  /** The fitted parameters, by name. */
  readonly values: Record<Name, number>;
  /** By name. */
  readonly standardErrors: Record<Name, number>;
  /** In the order of `parameters` if that lists them all, and otherwise in that of the formula. */
  readonly covariance: number[][];
  /** The covariance, scaled to have 1 on its diagonal. */
  readonly correlation: number[][];
  /** The parameters that the data cannot tell apart, or that have no effect on it. */
  readonly undetermined: Name[];
  /** The parameters that rest on a bound, or are fixed. */
  readonly atBound: Name[];
  /** Observed less predicted, for each row that was fitted, and not divided by `sigma`. Several equations follow one another. */
  readonly residuals: number[];
  /** The number of rows that were fitted, or with several equations, of measurements. */
  readonly rows: number;
  /** The number of rows that `missing: 'skip'` left out. */
  readonly skippedRows: number;
  /** The rows, less the parameters that they determine. */
  readonly degreesOfFreedom: number;
  /** The residuals' standard deviation. Under a robust loss it is estimated from their median size. */
  readonly residualSpread: number;
  /** χ² over the degrees of freedom, which is near 1 if the formula and `sigma` are right. NaN without `sigma`. */
  readonly reducedChiSquared: number;
  /** By column: what dates are counted in, such as `days since 2025-01-03`, and the units that a table states. */
  readonly units: Record<string, string>;
  /** Of names that are fitted as parameters, but look like misspelt columns. */
  readonly warnings: string[];
  /** Of the solve behind it. */
  readonly result: Result;
  readonly #stated: FitModel;
  readonly #weighing: Weighing;
  readonly #noise: Noise | undefined;
  #findings: Findings | undefined;

  /** @internal */
  constructor(stated: FitModel, result: Result, weighing: Weighing) {
    const { model, equation, data, rowCount } = stated;
    const { variables } = model;
    const names = variables.map(({ name }) => name as Name);
    const byName = (values: readonly number[]): Record<Name, number> =>
      Object.fromEntries(names.map((name, j) => [name, values[j]])) as Record<Name, number>;
    const noise = result.status === 'optimal' ? noiseOf(stated, result, weighing) : undefined;
    const variance = noise?.variance ?? NaN;
    const spreads = noise?.uncertainty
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
    const errors = this.covariance.map((row, j) => Math.sqrt(row[j]));
    this.standardErrors = byName(errors);
    this.correlation = this.covariance.map((row, i) =>
      row.map((entry, j) => (i === j ? entry / entry : entry / (errors[i] * errors[j]))),
    );
    this.undetermined = names.filter((_, j) => spreads?.[j].obstacle === 'undetermined');
    this.atBound = names.filter((_, j) => spreads?.[j].obstacle === 'on a bound');
    this.residuals = result.rows(equation.residual);
    this.rows = rowCount;
    this.skippedRows = stated.stack?.rows.missingCells ?? data.skippedRows;
    this.degreesOfFreedom = rowCount - (noise?.uncertainty.rank ?? variables.length);
    const perDegree = (sum: number): number =>
      this.degreesOfFreedom > 0 ? sum / this.degreesOfFreedom : NaN;
    this.residualSpread = weighing.robust
      ? estimateNoise(Float64Array.from(this.residuals, Math.abs))
      : Math.sqrt(perDegree(this.residuals.reduce((sum, residual) => sum + residual ** 2, 0)));
    this.reducedChiSquared = weighing.isNoiseKnown
      ? perDegree(result.value(weighing.squares))
      : NaN;
    this.units = data.units;
    this.warnings = [...stated.warnings];
    this.result = result;
    this.message = [
      ...remarksOn(
        this,
        stated.thresholdsAmong(this.undetermined),
        noise !== undefined && Number.isNaN(variance),
      ),
      ...data.remarks,
      ...(stated.stack && this.skippedRows > 0
        ? [`Measurements that are missing: ${this.skippedRows}.`]
        : []),
    ].join(' ');
    this.#stated = stated;
    this.#weighing = weighing;
    this.#noise = noise;
  }

  /** The model that was solved, for `sharpopt solve` and `sharpopt/testing`. */
  get model(): Model {
    return this.#stated.model;
  }

  /** @internal */
  get stated(): FitModel {
    return this.#stated;
  }

  /** @internal What the summary, the command's JSON and the report tell beside the fields. */
  get findings(): Findings {
    const { robust } = this.#weighing;
    return (this.#findings ??= findingsOf(
      this,
      this.#stated,
      robust?.loss,
      this.#quantile(USUAL_LEVEL),
    ));
  }

  /** The side of the formula that has the parameters, for each row of new data. */
  predict(data: Table): PerEquation<number[], IsSeveral> {
    return this.#perEquation(data, 0, ({ values }) => toArray(values));
  }

  /**
   * The confidence interval of a parameter, by the profile of the objective. An end that the data do
   * not limit is the parameter's bound, or infinite. The default level is 0.95.
   */
  interval(name: Name, level: number = USUAL_LEVEL): [low: number, high: number] {
    const { model, result } = this;
    const j = model.variableIndex(name);
    if (j === undefined) throw new ModelError(`The fit has no parameter ${quote(String(name))}.`);
    const quantile = this.#quantile(level);
    const rise = (this.#noise?.rise ?? NaN) * quantile ** 2;
    const error = this.standardErrors[name];
    if (Number.isNaN(rise)) return [NaN, NaN];
    const guess = this.covariance[j].map((entry) => (quantile * entry) / error || 0);
    if (Number.isNaN(error)) guess[j] = BLIND_STEP * (Math.abs(result.x[j]) || 1);
    // Where the residuals are only rounding, so is the objective's rise.
    if (rise <= this.#rounding()) {
      return [result.x[j] - quantile * error, result.x[j] + quantile * error];
    }
    return profileInterval({ model, result, variable: model.variables[j], rise, guess });
  }

  /**
   * Where the true curve lies at each row of new data, to first order and with that confidence. It is
   * NaN where the data do not determine the curve. The default level is 0.95.
   */
  band(data: Table, level: number = USUAL_LEVEL): PerEquation<Band, IsSeveral> {
    return this.#perEquation(data, 1, (prediction) => this.bandOf(prediction, level));
  }

  /** @internal */
  bandOf({ values, symbols, slopes }: Prediction, level: number = USUAL_LEVEL): Band {
    const quantile = this.#quantile(level);
    const { uncertainty, variance = NaN } = this.#noise ?? {};
    const spreads = uncertainty?.spreadsOf(placeTotals(this.result.origin.written, symbols));
    const widths = values.map((_, row) =>
      spreads?.length === 0
        ? 0
        : spreads
          ? quantile * Math.sqrt(variance * varianceOfSum(spreads, (k) => slopes[k][row]))
          : NaN,
    );
    return {
      low: toArray(values.map((value, row) => value - widths[row])),
      high: toArray(values.map((value, row) => value + widths[row])),
    };
  }

  /** The status, the size of the residuals, each parameter with its error and interval, and their correlations. */
  summary(): string {
    return summarise(this, this.findings);
  }

  /** @internal The same fit at another result of its model. */
  at(result: Result): Fit<Name, IsSeveral> {
    return new Fit(this.#stated, result, this.#weighing);
  }

  /** @internal For several equations, the outputs of these names. */
  predictions(data: Table, order: 0 | 1, names: readonly string[]): Prediction[] {
    const { stack, equation, data: fitted } = this.#stated;
    const convert = (name: string, cells: unknown): unknown => fitted.convert(name, cells);
    const outputs = stack
      ? names.map((name) => stack.outputs.get(name) as Expression)
      : [equation.predicted];
    if (stack?.dynamics)
      return outputsOf(stack.dynamics, this.result, outputs as Expression[]).predict(
        data,
        order,
        convert,
      );
    if (outputs[0])
      return outputs.map((output) =>
        predict(this.result, output as Expression, data, order, convert),
      );
    throw new ModelError(
      `${order ? 'band' : 'predict'} needs a formula such as 'y = a * x + b', with parameters on one side only.`,
    );
  }

  #perEquation<Value>(
    data: Table,
    order: 0 | 1,
    read: (prediction: Prediction) => Value,
  ): PerEquation<Value, IsSeveral> {
    const { stack, isList } = this.#stated;
    const names = [...(stack?.outputs.keys() ?? [])];
    const values = this.predictions(data, order, names).map(read);
    return (
      isList ? Object.fromEntries(names.map((name, k) => [name, values[k]])) : values[0]
    ) as PerEquation<Value, IsSeveral>;
  }

  /** The rise of the objective that rounding in the residuals may hide or fake. */
  #rounding(): number {
    const { equation, sigma } = this.#stated;
    const squares = this.result.value(this.#weighing.squares);
    const data = isPerRow(equation.observed)
      ? this.result.value(sumSquares(equation.observed.div(sigma ?? 1)))
      : 0;
    return ROUNDING_MARGIN * Number.EPSILON * Math.sqrt((squares * data) / this.rows);
  }

  /** Noise that is estimated from the residuals widens an interval. */
  #quantile(level: number): number {
    checkValue('The confidence level', level, LEVEL);
    const { isNoiseKnown, robust } = this.#weighing;
    return studentQuantile(level, isNoiseKnown && !robust ? Infinity : this.degreesOfFreedom);
  }
}
