import type { Problem } from './problem.js';
import { clear, copy } from './vectors.js';

/** The constraints' Jacobian at a point, with products that carry links through the chain rule. */
export class Jacobian {
  readonly values: Float64Array;
  /** A vector over the variables and then the links. */
  private readonly extended: Float64Array;

  constructor(private readonly problem: Problem) {
    this.values = new Float64Array(problem.jacobianPattern.columns.length);
    this.extended = new Float64Array(problem.variableCount + problem.linkCount);
  }

  /** product = J·direction */
  multiply(direction: Float64Array, product: Float64Array): void {
    const { variableCount: n, constraintCount: m, linkCount } = this.problem;
    const { extended } = this;
    for (let j = 0; j < n; j++) extended[j] = direction[j];
    for (let k = 0; k < linkCount; k++) extended[n + k] = this.rowProduct(m + k);
    for (let i = 0; i < m; i++) product[i] = this.rowProduct(i);
  }

  /** product = Jᵀ·weights */
  multiplyTransposed(weights: Float64Array, product: Float64Array): void {
    const { variableCount: n, constraintCount: m, linkCount } = this.problem;
    const { extended } = this;
    clear(extended);
    for (let i = 0; i < m; i++) this.addRow(i, weights[i]);
    for (let k = linkCount - 1; k >= 0; k--) this.addRow(m + k, extended[n + k]);
    copy(product, extended);
  }

  /** sizes = |J|·|x|: how large the terms of each row are, and so how large its rounding error. */
  rowSizes(x: Float64Array, sizes: Float64Array): void {
    const { variableCount: n, constraintCount: m, linkCount } = this.problem;
    const { extended } = this;
    for (let j = 0; j < n; j++) extended[j] = Math.abs(x[j]);
    for (let k = 0; k < linkCount; k++) extended[n + k] = this.absoluteRowProduct(m + k);
    for (let i = 0; i < m; i++) sizes[i] = this.absoluteRowProduct(i);
  }

  /** sizes = |J|ᵀ·|weights|, leaving out what passes through links. */
  columnSizes(weights: Float64Array, sizes: Float64Array): void {
    const { starts, columns } = this.problem.jacobianPattern;
    const { values, extended } = this;
    clear(extended);
    for (let i = 0; i < weights.length; i++) {
      const weight = weights[i];
      for (let e = starts[i], end = starts[i + 1]; e < end; e++) {
        extended[columns[e]] += Math.abs(values[e] * weight);
      }
    }
    copy(sizes, extended);
  }

  private rowProduct(row: number): number {
    const { starts, columns } = this.problem.jacobianPattern;
    const { values, extended } = this;
    let total = 0;
    for (let e = starts[row], end = starts[row + 1]; e < end; e++) {
      total += values[e] * extended[columns[e]];
    }
    return total;
  }

  private absoluteRowProduct(row: number): number {
    const { starts, columns } = this.problem.jacobianPattern;
    const { values, extended } = this;
    let total = 0;
    for (let e = starts[row], end = starts[row + 1]; e < end; e++) {
      total += Math.abs(values[e]) * extended[columns[e]];
    }
    return total;
  }

  private addRow(row: number, weight: number): void {
    const { starts, columns } = this.problem.jacobianPattern;
    const { values, extended } = this;
    for (let e = starts[row], end = starts[row + 1]; e < end; e++) {
      extended[columns[e]] += values[e] * weight;
    }
  }
}
