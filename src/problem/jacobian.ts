import { floats } from '../wasm/arena.js';
import type { Problem } from './problem.js';
import { clear, copy, copyHead } from './vectors.js';

/** The constraints' Jacobian at a point, with products that carry links through the chain rule. */
export class Jacobian {
  readonly values: Float64Array;
  /** A vector over the variables and then the links. */
  private readonly extended: Float64Array;
  private readonly linkPart: Float64Array;
  private spare: Float64Array | undefined;

  constructor(private readonly problem: Problem) {
    this.values = floats(problem.jacobianPattern.columns.length);
    this.extended = floats(problem.variableCount + problem.linkCount);
    this.linkPart = this.extended.subarray(problem.variableCount);
  }

  /** What the last `multiply` found for each link. */
  get linkChanges(): Float64Array {
    return this.linkPart;
  }

  /** product = J·direction */
  multiply(direction: Float64Array, product: Float64Array): void {
    const { variableCount: n, constraintCount: m, linkCount } = this.problem;
    copyHead(this.extended, direction, n);
    this.multiplyRows(m, linkCount, this.linkPart, false);
    this.multiplyRows(0, m, product, false);
  }

  /** sizes = |J|·|x|: how large the terms of each row are, and so how large its rounding error. */
  rowSizes(x: Float64Array, sizes: Float64Array): void {
    const { variableCount: n, constraintCount: m, linkCount } = this.problem;
    copyHead(this.extended, x, n);
    this.multiplyRows(m, linkCount, this.linkPart, true);
    this.multiplyRows(0, m, sizes, true);
  }

  /** product = Jᵀ·weights */
  multiplyTransposed(weights: Float64Array, product: Float64Array): void {
    clear(this.extended);
    this.addRows(0, weights, false);
    this.addRows(weights.length, this.linkPart, false);
    copy(product, this.extended);
  }

  /** sizes = |J|ᵀ·|weights| */
  columnSizes(weights: Float64Array, sizes: Float64Array): void {
    clear(this.extended);
    this.addRows(0, weights, true);
    this.addRows(weights.length, this.linkPart, true);
    copy(sizes, this.extended);
  }

  /** sizes = |H|·|x| for the Hessian with these entries: how large the terms of each slope are. */
  curvatureSizes(hessian: Float64Array, x: Float64Array, sizes: Float64Array): void {
    const { variableCount: n, constraintCount: m, linkCount, hessianPattern } = this.problem;
    const { starts, columns } = hessianPattern;
    const { extended } = this;
    copyHead(extended, x, n);
    this.multiplyRows(m, linkCount, this.linkPart, true);
    const given = (this.spare ??= floats(extended.length));
    copy(given, extended);
    clear(extended);
    // @wasm
    for (let row = 0; row < given.length; row++) {
      for (let e = starts[row], end = starts[row + 1]; e < end; e++) {
        const column = columns[e];
        extended[row] += Math.abs(hessian[e] * given[column]);
        if (column !== row) extended[column] += Math.abs(hessian[e] * given[row]);
      }
    }
    this.addRows(m, this.linkPart, true);
    copy(sizes, extended);
  }

  /** First to last, since a link's row reads the links before it. */
  private multiplyRows(
    first: number,
    count: number,
    into: Float64Array,
    isAbsolute: boolean,
  ): void {
    const { starts, columns } = this.problem.jacobianPattern;
    const { values, extended } = this;
    // @wasm
    for (let i = 0; i < count; i++) {
      let total = 0;
      for (let e = starts[first + i], end = starts[first + i + 1]; e < end; e++) {
        const term = values[e] * extended[columns[e]];
        const size = Math.abs(term);
        total += isAbsolute ? size : term;
      }
      into[i] = total;
    }
  }

  /** Last to first, since a link's weight gathers from the links after it. */
  private addRows(first: number, weights: Float64Array, isAbsolute: boolean): void {
    const { starts, columns } = this.problem.jacobianPattern;
    const { values, extended } = this;
    // @wasm
    for (let i = weights.length - 1; i >= 0; i--) {
      const weight = weights[i];
      for (let e = starts[first + i], end = starts[first + i + 1]; e < end; e++) {
        const term = values[e] * weight;
        const size = Math.abs(term);
        extended[columns[e]] += isAbsolute ? size : term;
      }
    }
  }
}
