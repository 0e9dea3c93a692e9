import { LimitError, ModelError, OptionError } from '../errors.js';
import { isList, quote, wrongValue } from '../expression/checks.js';
import { Constant, type Expression } from '../expression/expression.js';
import { isRecord } from '../expression/family.js';
import type { Scope } from '../expression/formula/run.js';
import type { Variable } from '../expression/symbols.js';
import { ModelBuilder } from '../model/builder.js';
import { Model } from '../solve/model.js';
import { MOST_ESTIMATES } from '../statistics/uncertainty.js';
import { FitData } from './data.js';
import { readEquation, type Equation } from './formula.js';
import { namesIn, readNames } from './names.js';
import type { FitOptions } from './options.js';
import { isSeveral } from './several/equation-list.js';
import { checkStates, Several, type Stack } from './several/several.js';
import { isThreshold, pathsOf } from './starts/paths.js';

/** Where a parameter with no start stands before the search. At 0, a product or a quotient would hide it. */
const FIRST_GUESS = 1;

/** A formula and its data as a model, which has no objective yet. */
export class FitModel {
  readonly model: Model = new Model();
  readonly data: FitData;
  /** Absent if it was given as a function. */
  readonly formula: string | undefined;
  readonly equation: Equation;
  readonly sigma: Expression | undefined;
  /** Each residual over its sigma. */
  readonly weighted: Expression;
  readonly rowCount: number;
  /** The parameters that were given no start. */
  readonly unstarted: Variable[] = [];
  /** Of names that may be slips. */
  readonly warnings: readonly string[];
  /** Of several equations, or a differential one. */
  readonly stack: Stack | undefined;
  /** Whether the equations were given as an array. */
  readonly isList: boolean;

  constructor(formula: unknown, options: FitOptions) {
    const { data, parameters = {}, sigma, missing } = options;
    // Several equations get columns of their own, with a row for each measurement.
    this.data = isSeveral(formula)
      ? new FitData(new ModelBuilder(), data, true)
      : new FitData(this.model, data, missing === 'skip');
    const declared: Readonly<Record<string, unknown>> = parameters;
    if (isList(data) && data.length === 0) throw new ModelError('The data has 0 rows.');
    const several = isSeveral(formula) ? new Several(formula, this.data, options) : undefined;
    if (!several) checkStates([], options);
    const named =
      several ??
      (typeof formula === 'string'
        ? readNames(formula, this.data, Object.keys(declared))
        : { parameters: [], warnings: [] });
    const given = new Map(Object.entries(declared));
    const listed = named.parameters.every((name) => given.has(name))
      ? []
      : (several?.parameters ?? namesIn(formula as string));
    // Where the formula adds parameters of its own, it also sets their order.
    const names = new Set([
      ...listed.filter((name) => given.has(name) || named.parameters.includes(name)),
      ...given.keys(),
    ]);
    const variables = [...names].map((name) => [
      name,
      this.declare(name, given.has(name) ? given.get(name) : {}),
    ]);
    this.formula = typeof formula === 'function' ? undefined : [formula].flat().join('; ');
    this.isList = Array.isArray(formula);
    this.warnings = named.warnings;
    const columns: Scope = {};
    for (const name of this.data.names) {
      Object.defineProperty(columns, name, { enumerable: true, get: () => this.data.column(name) });
    }
    if (variables.length === 0) {
      throw new ModelError(
        typeof formula === 'string' || several
          ? 'The formula of fit has no parameter: every name in it is a column of the data.'
          : 'A formula that is a function needs its parameters listed, as in parameters: { a: {}, b: {} }.',
      );
    }
    const scope: Scope = Object.fromEntries(variables);
    const stack = (this.stack = several?.build(this.model, scope, (wish) => this.freeName(wish)));
    this.equation = stack?.equation ?? readEquation(formula, scope, columns);
    const { residual } = this.equation;
    this.sigma = stack || sigma === undefined ? stack?.sigma : this.readSigma(sigma);
    this.weighted = this.sigma ? residual.div(this.sigma) : residual;
    this.rowCount = stack?.rows.values.length ?? this.data.close();
    this.checkEnough(this.rowCount);
  }

  /** Those parameters that occur only in comparisons, so that the residuals have no slope in them. */
  thresholdsAmong(names: readonly string[]): string[] {
    if (names.length === 0 || this.stack?.dynamics) return [];
    const paths = [
      ...pathsOf(
        this.weighted,
        names.map((name) => this.model.variable(name)),
      ),
    ];
    return paths
      .filter(([, own]) => own.length > 0 && own.every(isThreshold))
      .map(([{ name }]) => name);
  }

  /** A name that neither the data nor the parameters use. */
  freeName(wish: string): string {
    const isTaken = this.data.names.includes(wish) || this.model.variableIndex(wish) !== undefined;
    return isTaken ? this.freeName(`${wish}_`) : wish;
  }

  private checkEnough(rowCount: number): void {
    const { length } = this.model.variables.filter(({ lower, upper }) => lower < upper);
    if (length > MOST_ESTIMATES) {
      throw new LimitError(
        `fit takes at most ${MOST_ESTIMATES} parameters, but got ${length}. Build a Model instead.`,
      );
    }
    if (rowCount >= Math.max(1, length)) return;
    const rows = rowCount === 1 ? '1 row' : `${rowCount} rows`;
    const cause = `The data has ${rows}, which is fewer than the ${length} parameters to fit.`;
    throw new ModelError([cause, ...this.data.remarks].join(' '));
  }

  private declare(name: string, given: unknown): Variable {
    if (this.data.names.includes(name)) {
      throw new ModelError(`${quote(name)} is both a parameter and a column of the data.`);
    }
    if (typeof given === 'number') return this.model.var(name, { start: given });
    if (!isRecord(given)) {
      throw wrongValue(
        `The parameter ${quote(name)}`,
        'a start, or { start, lower, upper }',
        given,
      );
    }
    const variable = this.model.var(name, given);
    if (given.start === undefined) this.unstarted.push(variable.set({ start: FIRST_GUESS }));
    return variable;
  }

  private readSigma(sigma: FitOptions['sigma']): Expression {
    if (isRecord(sigma))
      throw new OptionError(
        'sigma by column is for several equations. Give the formula in an array.',
      );
    if (typeof sigma === 'number') {
      if (sigma > 0 && sigma < Infinity) return new Constant(sigma);
      throw wrongValue('sigma', 'a finite number above 0', sigma);
    }
    const column =
      typeof sigma === 'string'
        ? this.data.column(sigma)
        : this.data.column(this.freeName('sigma'), sigma);
    this.data.checkPositive(column);
    return column;
  }
}
