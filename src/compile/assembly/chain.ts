import type { SparsePattern } from '../../problem/problem.js';
import { Congruence } from './congruence.js';
import type { RowEvaluator } from './evaluator.js';
import { chooseLinks } from './links.js';
import { multiplyRow, withValues, type SparseMatrix } from '../sparse.js';
import { floats, ints } from '../../wasm/arena.js';

/** Turns the rows' derivatives into those that `Problem` promises. */
export interface Derivatives {
  readonly linkCount: number;
  readonly jacobianPattern: SparsePattern;
  readonly hessianPattern: SparsePattern;
  jacobian(x: Float64Array, values: Float64Array): void;
  /** The adjoints of the roots must be set. */
  hessian(x: Float64Array, values: Float64Array): void;
}

export function createDerivatives(rows: RowEvaluator, constraintCount: number): Derivatives {
  return rows.intermediateCount === 0
    ? new DirectDerivatives(rows, constraintCount)
    : new ChainedDerivatives(rows, constraintCount);
}

/** With no intermediates, the rows' derivatives are already the answer. */
class DirectDerivatives implements Derivatives {
  readonly linkCount: number = 0;
  readonly jacobianPattern: SparsePattern;
  readonly hessianPattern: SparsePattern;
  private readonly jacobianValues: Float64Array;

  constructor(
    private readonly rows: RowEvaluator,
    constraintCount: number,
  ) {
    const { starts, columns, values } = rows.partials;
    this.jacobianPattern = {
      starts: starts.subarray(0, constraintCount + 1),
      columns: columns.subarray(0, starts[constraintCount]),
    };
    this.jacobianValues = values.subarray(0, starts[constraintCount]);
    this.hessianPattern = patternOf(rows.curvature);
  }

  jacobian(x: Float64Array, values: Float64Array): void {
    this.rows.updatePartials(x);
    values.set(this.jacobianValues);
  }

  hessian(x: Float64Array, values: Float64Array): void {
    this.rows.updateValues(x);
    this.rows.computeCurvature(values);
  }
}

/** Joins intermediates by the chain rule, except for the links. */
class ChainedDerivatives implements Derivatives {
  readonly linkCount: number;
  readonly jacobianPattern: SparsePattern;
  readonly hessianPattern: SparsePattern;

  private readonly linkRows: Int32Array;
  private readonly expansion: SparseMatrix;
  private readonly product: SparseMatrix;
  private readonly congruence: Congruence;
  private readonly scratch: Float64Array;
  /** The rows' `revision` when the expansion was computed. */
  private revision: number = -1;

  constructor(
    private readonly rows: RowEvaluator,
    private readonly constraintCount: number,
  ) {
    const { linkRows, expansion, jacobian } = chooseLinks(rows);
    this.linkRows = ints(linkRows.length);
    this.linkRows.set(linkRows);
    this.linkCount = linkRows.length;
    this.expansion = withValues(expansion);
    this.expansion.values.fill(1);
    this.product = withValues(jacobian);
    this.scratch = floats(rows.variableCount + this.linkCount);
    this.congruence = new Congruence(rows.curvature, this.expansion, this.scratch.length);
    this.jacobianPattern = jacobian;
    this.hessianPattern = patternOf(this.congruence.result);
  }

  jacobian(x: Float64Array, values: Float64Array): void {
    this.expand(x);
    const { rows, product, constraintCount, linkRows } = this;
    // @wasm
    for (let i = 0; i < constraintCount; i++) this.multiply(rows.intermediateCount + i, product, i);
    for (let i = 0; i < linkRows.length; i++) {
      this.multiply(linkRows[i], product, constraintCount + i);
    }
    this.silenceUnusedLinks();
    values.set(product.values);
  }

  hessian(x: Float64Array, values: Float64Array): void {
    const { rows, congruence } = this;
    this.expand(x);
    rows.propagate(rows.intermediateCount);
    rows.computeCurvature(rows.curvature.values);
    congruence.compute();
    values.set(congruence.result.values);
  }

  private expand(x: Float64Array): void {
    const { rows, linkRows } = this;
    rows.updatePartials(x);
    if (this.revision === rows.revision) return;
    this.revision = rows.revision;
    // @wasm
    for (let row = 0, link = 0; row < rows.intermediateCount; row++) {
      if (link < linkRows.length && linkRows[link] === row) link++;
      else this.multiply(row, this.expansion, rows.variableCount + row);
    }
  }

  private multiply(row: number, target: SparseMatrix, targetRow: number): void {
    const { partials, switchable } = this.rows;
    multiplyRow(partials, row, this.expansion, target, targetRow, switchable, this.scratch);
  }

  /** A link that only unused branches refer to may be undefined, and the solver must not see it. */
  private silenceUnusedLinks(): void {
    const { rows, linkRows, constraintCount } = this;
    const { starts, values } = this.product;
    let k = starts[constraintCount];
    while (k < values.length && Number.isFinite(values[k])) k++;
    if (k === values.length) return;
    rows.adjoints.fill(1);
    rows.propagate(rows.intermediateCount);
    for (let i = 0; i < linkRows.length; i++) {
      if (rows.reached[rows.variableCount + linkRows[i]] === 1) continue;
      values.fill(0, starts[constraintCount + i], starts[constraintCount + i + 1]);
    }
  }
}

function patternOf({ starts, columns }: SparsePattern): SparsePattern {
  return { starts, columns };
}
