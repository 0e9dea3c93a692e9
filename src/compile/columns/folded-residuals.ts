import type { Variable } from '../../expression/symbols.js';
import type { Total } from '../../expression/total.js';
import type { Problem, SparsePattern } from '../../problem/problem.js';
import type { Structure } from '../../problem/structure.js';
import { join } from '../../problem/vectors.js';
import { evaluateExpressions } from '../evaluate.js';
import { PatternBuilder } from '../sparse.js';
import { varyingArguments } from './body.js';
import { FoldedRows } from './folded-rows.js';
import { RowLoop } from './loop.js';

/** The residuals of one total, at the point last asked for. */
class Fold {
  readonly variables: number[];
  readonly rows: FoldedRows;
  private readonly varying: number[];
  private readonly loop: RowLoop;
  private knownOrder: number = -1;

  constructor(
    private readonly total: Total,
    mostRows: number,
  ) {
    this.varying = varyingArguments(total);
    this.variables = this.varying.map((k) => (total.terms[k] as Variable).index);
    this.loop = new RowLoop(
      total,
      this.varying,
      FoldedRows.roomPerRow(this.varying.length),
      mostRows,
    );
    this.rows = new FoldedRows(this.loop, this.varying.length);
  }

  load(x: Float64Array, parameters: Float64Array): void {
    this.loop.inputs.set(evaluateExpressions(this.total.terms, x, parameters));
    this.loop.load(parameters);
    this.knownOrder = -1;
  }

  update(x: Float64Array, order: 0 | 1): void {
    const { varying, variables, loop } = this;
    for (let k = 0; k < varying.length; k++) {
      if (loop.setArgument(varying[k], x[variables[k]])) this.knownOrder = -1;
    }
    if (this.knownOrder >= order) return;
    loop.open(() => this.rows.update(order));
    this.knownOrder = order;
  }
}

/**
 * The residuals of a sum of squares, as the constraints of a problem: each total's few folded ones,
 * and then the plain ones. Asking for the Jacobian turns the folded ones, and they count as linear.
 */
export class FoldedResiduals implements Problem {
  readonly variableCount: number;
  readonly constraintCount: number;
  readonly linkCount: number;
  readonly sense: 1 | -1 = 1;
  readonly start: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly startMultipliers: Float64Array;
  readonly constraintLower: Float64Array;
  readonly constraintUpper: Float64Array;
  readonly jacobianPattern: SparsePattern;
  readonly hessianPattern: SparsePattern;
  readonly structure: Structure<Problem>;
  private readonly folds: Fold[];
  private readonly foldedCount: number;

  constructor(
    totals: readonly Total[],
    private readonly plain: Problem,
    /** A total with more rows than this is sampled. */
    mostRows: number,
  ) {
    this.folds = totals.map((total) => new Fold(total, mostRows));
    this.foldedCount = this.folds.reduce((count, { rows }) => count + rows.size + 1, 0);
    this.constraintCount = this.foldedCount + plain.constraintCount;
    this.startMultipliers =
      this.constraintLower =
      this.constraintUpper =
        new Float64Array(this.constraintCount);
    this.variableCount = plain.variableCount;
    this.linkCount = plain.linkCount;
    this.start = plain.start;
    this.lower = plain.lower;
    this.upper = plain.upper;
    this.hessianPattern = plain.hessianPattern;
    this.structure = plain.structure;
    this.jacobianPattern = this.findPattern();
  }

  load(parameters: Float64Array): void {
    for (const fold of this.folds) fold.load(this.start, parameters);
  }

  /** A value for each row, from one for each total and one for each plain residual. */
  spread(ofTotals: readonly number[], ofPlain: ArrayLike<number>): Float64Array {
    const folded = this.folds.flatMap(({ rows }, k) =>
      new Array<number>(rows.size + 1).fill(ofTotals[k]),
    );
    return join(Float64Array.from(folded), ofPlain);
  }

  objective(): number {
    return 0;
  }

  gradient(_x: Float64Array, values: Float64Array): void {
    values.fill(0);
  }

  constraints(x: Float64Array, values: Float64Array): void {
    let row = 0;
    for (const fold of this.folds) {
      fold.update(x, 0);
      values.set(fold.rows.values, row);
      row += fold.rows.values.length;
    }
    this.plain.constraints(x, values.subarray(row));
  }

  jacobian(x: Float64Array, values: Float64Array): void {
    let entry = 0;
    for (const fold of this.folds) {
      fold.update(x, 1);
      const { size, triangle } = fold.rows;
      for (let i = 0; i < size; i++)
        for (let j = i; j < size; j++) values[entry++] = triangle[i * size + j];
    }
    this.plain.jacobian(x, values.subarray(entry));
  }

  hessian(x: Float64Array, weight: number, multipliers: Float64Array, values: Float64Array): void {
    this.plain.hessian(x, weight, multipliers.subarray(this.foldedCount), values);
  }

  variableName(index: number): string {
    return this.plain.variableName(index);
  }

  constraintName(): string {
    return '';
  }

  explainUndefined(x: Float64Array): string | undefined {
    return this.plain.explainUndefined(x);
  }

  private findPattern(): SparsePattern {
    const pattern = new PatternBuilder(
      this.constraintCount + this.linkCount,
      this.variableCount + this.linkCount,
      0,
    );
    for (const { variables } of this.folds) {
      for (let i = 0; i <= variables.length; i++) {
        pattern.columns.reserve(variables.length);
        for (const variable of variables.slice(i)) pattern.add(variable);
        pattern.endRow();
      }
    }
    const { starts, columns } = this.plain.jacobianPattern;
    for (let row = 0; row + 1 < starts.length; row++) {
      pattern.addRow(starts, columns, row);
      pattern.endRow();
    }
    return pattern.finish();
  }
}
