import { evaluateGraph } from '../../compile/evaluate.js';
import { flatten } from '../../compile/flatten.js';
import { ModelError, OptionError } from '../../errors.js';
import { isList, quote, wrongValue } from '../../expression/checks.js';
import { badCell, commonLength } from '../../expression/column.js';
import { isRecord } from '../../expression/family.js';
import { parse } from '../../expression/formula/formulas.js';
import { sourceOf } from '../../expression/source.js';
import { ModelBuilder } from '../../model/builder.js';
import { SKIP_ADVICE, type FitData } from '../data.js';
import { namesIn } from '../names.js';
import type { FitOptions } from '../options.js';
import type { WrittenEquation } from './equation-list.js';

/** What people and programs put in a cell that has no measurement, as the reader of tables reports it. */
const BLANK = /^(empty|"(na|n\/a|#n\/a|nan|null|none|-|\.)")$/i;

export interface Observed {
  readonly equation: WrittenEquation;
  /** The columns that each of its rows needs. */
  readonly needs: readonly string[];
}

/** The measurements of all the equations, one after another. */
export class StackedRows {
  /** For each measurement: the position of its equation, its row in the table, its value and its sigma. */
  readonly choices: number[] = [];
  readonly sources: number[] = [];
  readonly values: number[] = [];
  readonly sigmas: number[] = [];
  /** The cells that held no measurement, or were left out with their row. */
  missingCells: number = 0;
  private readonly cells: Map<string, ArrayLike<unknown>> = new Map();

  constructor(
    private readonly data: FitData,
    observed: readonly Observed[],
    private readonly options: Pick<FitOptions, 'sigma' | 'missing'>,
  ) {
    const names = observed.map(({ equation }) => equation.name);
    const { sigma } = options;
    const stray = isRecord(sigma)
      ? Object.keys(sigma).find((name) => !names.includes(name))
      : undefined;
    if (stray)
      throw new OptionError(
        `sigma names ${quote(stray)}, but the observed columns are ${names.map(quote).join(', ')}.`,
      );
    observed.forEach((each, choice) => this.add(each, choice));
  }

  /** The sum of the squares of the measurements about their equation's mean, each over its sigma. */
  get variation(): number {
    const { choices, values, sigmas } = this;
    const [sums, weights]: number[][] = [[], []];
    choices.forEach((choice, row) => {
      sums[choice] = (sums[choice] ?? 0) + values[row] / sigmas[row] ** 2;
      weights[choice] = (weights[choice] ?? 0) + 1 / sigmas[row] ** 2;
    });
    return choices.reduce(
      (sum, choice, row) =>
        sum + ((values[row] - sums[choice] / weights[choice]) / sigmas[row]) ** 2,
      0,
    );
  }

  /** A column as numbers, with NaN where it has none. */
  numbers(name: string): Float64Array {
    const cells = this.column(name);
    return Float64Array.from(cells, (_, row) =>
      this.has(name, row, true) ? (cells[row] as number) : NaN,
    );
  }

  /** A column's cell for each measurement. It is 0 where one that does not need it has none. */
  stacked(name: string): number[] {
    const cells = this.column(name);
    return this.sources.map((row) => (Number.isFinite(cells[row]) ? (cells[row] as number) : 0));
  }

  private add({ equation, needs }: Observed, choice: number): void {
    const { name, kind } = equation;
    const own = kind === 'other' ? namesIn(name) : [name];
    const valueAt =
      kind === 'other'
        ? this.evaluator(name, own)
        : (row: number): number => this.column(name)[row] as number;
    const { sigma: all = 1 } = this.options;
    const sigma = isRecord(all) ? (Object.hasOwn(all, name) ? all[name] : 1) : all;
    const ofSigma = typeof sigma === 'string' ? sigma : `sigma of ${name}`;
    if (isList(sigma)) this.column(ofSigma, sigma);
    else if (
      typeof sigma !== 'string' &&
      !(typeof sigma === 'number' && sigma > 0 && sigma < Infinity)
    ) {
      throw wrongValue(
        `The sigma of ${quote(name)}`,
        "a number above 0, a column's name or an array",
        sigma,
      );
    }
    const needed = typeof sigma === 'number' ? needs : [...needs, ofSigma];
    const { length } = this.column(own[0]);
    for (let row = 0; row < length; row++) {
      if (
        !own.every((column) => this.has(column, row, true)) ||
        !needed.every((column) => this.has(column, row, false))
      ) {
        this.missingCells++;
        continue;
      }
      const deviation = typeof sigma === 'number' ? sigma : (this.column(ofSigma)[row] as number);
      if (deviation <= 0)
        throw badCell(
          ofSigma,
          this.column(ofSigma),
          row,
          'above 0, since it is a standard deviation',
        );
      if (!Number.isFinite(valueAt(row)))
        throw badCell(own[0], this.column(own[0]), row, `a number at which ${name} is defined`);
      this.choices.push(choice);
      this.sources.push(row);
      this.values.push(valueAt(row));
      this.sigmas.push(deviation);
    }
  }

  /** Whether a cell holds a number. A blank is a measurement that was not taken, and any other fault is an error unless it may be skipped. */
  private has(name: string, row: number, mayBeBlank: boolean): boolean {
    const { missing } = this.options;
    const cells = this.column(name);
    const cell = cells[row];
    if (Number.isFinite(cell)) return true;
    const isBlank =
      (cell ?? '') === '' ||
      (Number.isNaN(cell) && BLANK.test(sourceOf(cells)?.faults.get(row) ?? 'empty'));
    if (missing === 'skip' || (mayBeBlank && isBlank && missing !== 'error')) return false;
    throw badCell(name, cells, row, 'a finite number', SKIP_ADVICE);
  }

  private column(name: string, given?: unknown): ArrayLike<unknown> {
    if (!this.cells.has(name)) {
      this.cells.set(name, this.data.cells(name, given));
      commonLength([...this.cells].map(([each, { length }]) => ({ name: each, length })));
    }
    return this.cells.get(name) as ArrayLike<unknown>;
  }

  private evaluator(formula: string, names: readonly string[]): (row: number) => number {
    const stray = names.find((name) => !this.data.names.includes(name));
    if (stray !== undefined || names.length === 0) {
      throw new ModelError(
        `The left of an equation must be one name, or a formula of columns, but is ${quote(formula)}. ${this.data.describeColumns()}`,
      );
    }
    const scratch = new ModelBuilder();
    const graph = flatten([
      parse(formula, Object.fromEntries(names.map((name) => [name, scratch.var()]))),
    ]);
    const results = new Float64Array(graph.ops.length);
    return (row) => {
      evaluateGraph(
        graph,
        Float64Array.from(names, (name) => this.column(name)[row] as number),
        results,
        results,
      );
      return results[graph.roots[0]];
    };
  }
}
