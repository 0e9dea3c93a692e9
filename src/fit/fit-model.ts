import { LimitError, ModelError } from '../errors.js';
import { isList, quote, wrongValue } from '../expression/checks.js';
import { commonLength, type Column } from '../expression/column.js';
import type { Expression } from '../expression/expression.js';
import { isRecord } from '../expression/family.js';
import type { Scope } from '../expression/formula/run.js';
import type { Variable } from '../expression/symbols.js';
import { TableReader } from '../model/table.js';
import { Model } from '../solve/model.js';
import { MOST_ESTIMATES } from '../statistics/uncertainty.js';
import { readEquation, type Equation } from './formula.js';
import type { FitOptions } from './options.js';

/** A formula and its data as a model, which has no objective yet. */
export class FitModel {
  readonly model: Model = new Model();
  readonly equation: Equation;
  /** Each residual over its sigma. */
  readonly weighted: Expression;
  readonly rowCount: number;
  private readonly table: TableReader;
  private readonly columns: Map<string, Column> = new Map();

  constructor(formula: unknown, { data, parameters, sigma }: FitOptions) {
    this.table = new TableReader('data', data);
    const variables = Object.entries(parameters).map(([name, given]) => [
      name,
      this.declare(name, given),
    ]);
    if (isList(data)) this.checkEnough(data.length);
    const columns: Scope = {};
    for (const name of this.table.names) {
      Object.defineProperty(columns, name, { enumerable: true, get: () => this.column(name) });
    }
    this.equation = readEquation(formula, Object.fromEntries(variables), columns);
    const { residual } = this.equation;
    this.weighted = sigma === undefined ? residual : residual.div(this.readSigma(sigma));
    this.rowCount = commonLength([...this.columns.values()]);
    this.checkEnough(this.rowCount);
  }

  /** A name that neither the data nor the parameters use. */
  freeName(wish: string): string {
    const isTaken = this.table.names.includes(wish) || this.model.variableIndex(wish) !== undefined;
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
    throw new ModelError(
      `The data has ${rows}, which is fewer than the ${length} parameters to fit.`,
    );
  }

  private declare(name: string, given: unknown): Variable {
    if (this.table.names.includes(name)) {
      throw new ModelError(`${quote(name)} is both a parameter and a column of the data.`);
    }
    if (typeof given === 'number') return this.model.var(name, { start: given });
    if (isRecord(given)) return this.model.var(name, given);
    throw wrongValue(`The parameter ${quote(name)}`, 'a start, or { start, lower, upper }', given);
  }

  private column(name: string, values?: unknown): Column {
    const column =
      this.columns.get(name) ??
      this.model.column(name, (values ?? this.table.column(name)) as number[]);
    this.columns.set(name, column);
    return column;
  }

  private readSigma(sigma: string | number | ArrayLike<number>): Column | number {
    if (typeof sigma === 'number') {
      if (sigma > 0 && sigma < Infinity) return sigma;
      throw wrongValue('sigma', 'a finite number above 0', sigma);
    }
    const column =
      typeof sigma === 'string' ? this.column(sigma) : this.column(this.freeName('sigma'), sigma);
    const row = column.cells.findIndex((cell) => cell <= 0);
    if (row < 0) return column;
    throw new ModelError(
      `Row ${row} of the column ${quote(column.name)} is a standard deviation, so it must be above 0, but is ${column.cells[row]}. Rows count from 0.`,
    );
  }
}
