import { analyse } from '../linalg/analyse.js';
import type { Factorization } from '../linalg/factorization.js';
import { maximumNorm } from '../problem/vectors.js';

/** Eigenvalues of the scaled matrix well below this count as zero. It stays clear of rounding. */
const SHIFT: number = 1e-12;
/** Accuracy matters more here than fill. */
const PIVOT_THRESHOLD: number = 0.1;
/** Enough to go from 1 to rounding level at the slowest rate that is pursued, one half. */
const MAXIMUM_REFINEMENTS: number = 50;
/** A residual within these shares of the right-hand side, and of the products, is no misfit. */
const MISFIT: number = 1e-7;
const ROUNDING: number = 8 * Number.EPSILON;

/** One triangle of a symmetric matrix. Repeated positions add up. */
export interface Triplets {
  readonly rows: number[];
  readonly columns: number[];
  readonly values: number[];
}

export interface Solution {
  readonly z: Float64Array;
  /** The part of the right-hand side that no z can meet, if there is one. */
  readonly misfit: Float64Array | undefined;
}

/**
 * Solves with a well-scaled saddle-point matrix that may be singular, by factoring a shifted copy
 * and refining against the true one. Refinement never changes the null part of its starting point.
 */
export class SingularSolver {
  private readonly factorization: Factorization;

  /** `signs` has 1 for each primal unknown and −1 for each dual one. */
  constructor(
    private readonly matrix: Triplets,
    signs: readonly number[],
  ) {
    const diagonal = signs.map((_, k) => k);
    this.factorization = analyse({
      size: signs.length,
      rows: Int32Array.from(matrix.rows.concat(diagonal)),
      columns: Int32Array.from(matrix.columns.concat(diagonal)),
    });
    const values = matrix.values.concat(signs.map((sign) => sign * SHIFT));
    this.factorization.factor(Float64Array.from(values), PIVOT_THRESHOLD);
  }

  solve(rightHandSide: Float64Array): Solution {
    const z = new Float64Array(rightHandSide.length);
    const residual = this.refine(rightHandSide, z);
    const terms = this.multiply(z, Math.abs);
    const allowed = MISFIT * maximumNorm(rightHandSide) + ROUNDING * maximumNorm(terms);
    return { z, misfit: maximumNorm(residual) <= allowed ? undefined : residual };
  }

  /** The part of a vector that the matrix sends to zero. */
  nullPart(vector: Float64Array): Float64Array {
    const z = vector.slice();
    this.refine(new Float64Array(z.length), z);
    return z;
  }

  /** Improves z in place while the residual halves, and returns the residual. */
  private refine(rightHandSide: Float64Array, z: Float64Array): Float64Array {
    for (let step = 0, previous = Infinity; ; step++) {
      const residual = this.multiply(z, Number).map((product, k) => rightHandSide[k] - product);
      const size = maximumNorm(residual);
      if (!(size < previous / 2) || size === 0 || step === MAXIMUM_REFINEMENTS) return residual;
      previous = size;
      this.factorization.solve(residual);
      for (let k = 0; k < z.length; k++) z[k] += residual[k];
    }
  }

  private multiply(z: Float64Array, term: (product: number) => number): Float64Array {
    const { rows, columns, values } = this.matrix;
    const product = new Float64Array(z.length);
    for (let entry = 0; entry < values.length; entry++) {
      const row = rows[entry];
      const column = columns[entry];
      product[row] += term(values[entry] * z[column]);
      if (row !== column) product[column] += term(values[entry] * z[row]);
    }
    return product;
  }
}
