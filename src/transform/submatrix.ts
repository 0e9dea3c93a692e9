import { assemble } from '../compile/sparse.js';
import type { Problem, SparsePattern } from '../problem/problem.js';
import { clear } from '../problem/vectors.js';
import { floats, ints } from '../wasm/arena.js';
import { REMOVED, type Substitution } from './substitution.js';

/** A derivative after a substitution. Each of its entries is a weighted sum of the whole matrix's. */
export class Submatrix {
  /** For the caller to fill before `reduce`. */
  readonly whole: Float64Array;
  pattern!: SparsePattern;
  private readonly sources: Int32Array;
  private readonly weights: Float64Array;
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;
  private targets!: Int32Array;
  private count: number = 0;

  private constructor({ columns: { length } }: SparsePattern) {
    this.whole = floats(length);
    this.sources = ints(length);
    this.weights = floats(length);
    this.rows = ints(length);
    this.columns = ints(length);
  }

  static jacobian(problem: Problem, { variables, rows, places, factors }: Substitution): Submatrix {
    const { jacobianPattern, constraintCount, linkCount } = problem;
    const { starts, columns } = jacobianPattern;
    const matrix = new Submatrix(jacobianPattern);
    // @wasm
    for (let k = 0; k < rows.length + linkCount; k++) {
      const row = k < rows.length ? rows[k] : constraintCount + k - rows.length;
      for (let e = starts[row]; e < starts[row + 1]; e++) {
        matrix.add(e, k, places[columns[e]], factors[columns[e]]);
      }
    }
    return matrix.assemble(rows.length + linkCount, variables.length + linkCount);
  }

  static hessian({ hessianPattern, linkCount }: Problem, substitution: Substitution): Submatrix {
    const { variables, places, factors } = substitution;
    const { starts, columns } = hessianPattern;
    const matrix = new Submatrix(hessianPattern);
    // @wasm
    for (let row = 0; row + 1 < starts.length; row++) {
      for (let e = starts[row]; e < starts[row + 1]; e++) {
        const a = places[row];
        const b = places[columns[e]];
        // An entry that lands on the diagonal brings its mirror image along.
        const copies = a === b && row !== columns[e] ? 2 : 1;
        matrix.add(e, Math.max(a, b), Math.min(a, b), copies * factors[row] * factors[columns[e]]);
      }
    }
    return matrix.assemble(variables.length + linkCount, variables.length + linkCount);
  }

  reduce(values: Float64Array): void {
    const { whole, sources, weights, targets } = this;
    clear(values);
    // @wasm
    for (let k = 0; k < targets.length; k++) values[targets[k]] += weights[k] * whole[sources[k]];
  }

  private add(source: number, row: number, column: number, weight: number): void {
    if (column === REMOVED) return;
    this.sources[this.count] = source;
    this.weights[this.count] = weight;
    this.rows[this.count] = row;
    this.columns[this.count++] = column;
  }

  private assemble(rowCount: number, columnCount: number): this {
    const [rows, columns] = [this.rows, this.columns].map((list) => list.subarray(0, this.count));
    ({ pattern: this.pattern, positions: this.targets } = assemble(
      rowCount,
      columnCount,
      rows,
      columns,
    ));
    return this;
  }
}
