import { SensitivityError } from './error.js';
import type { ItemisedModel } from './itemised-model.js';
import { forEachEntry, type Linearisation } from './linearisation.js';
import { SingularSolver, type Triplets } from './singular-solver.js';

/** Each pass halves the exponents of the rows' sizes. */
const SCALING_PASSES: number = 6;
/** Scaling further would blow a row of rounding errors up into a real one. */
const LARGEST_GROWTH: number = 1e8;

/** For each item: −1 if it is held at its lower limit, 1 at its upper limit, and 0 if it is free. */
export type Sides = Int8Array;

/**
 * The matrix [H Jᵀ; J 0] of the free variables and the held constraints, scaled and factored.
 *
 * Its unknowns are dx, then dλ, then each link's change and multiplier. A held variable or a free
 * constraint has an empty row, and its unknown stays 0.
 */
export class KktSystem {
  readonly solver: SingularSolver;
  /** An unknown in the user's units is its scale times the solver's. */
  readonly scales: Float64Array;

  constructor(
    private readonly model: ItemisedModel,
    readonly point: Linearisation,
    readonly sides: Sides,
  ) {
    const { n, m, problem, sense } = model;
    const matrix = this.assemble();
    this.scales = equilibrate(matrix, this.naturalScales());
    const isPrimal = (k: number): boolean => k < n || (k >= n + m && k < n + m + problem.linkCount);
    const signs = Array.from(this.scales, (_, k) => (isPrimal(k) ? sense : -sense));
    this.solver = new SingularSolver(matrix, signs);
  }

  takesPart(unknown: number): boolean {
    return unknown >= this.sides.length || (this.sides[unknown] === 0) === unknown < this.model.n;
  }

  /** A right-hand side for the solver, from its entry for each item in the user's units. */
  load(entry: (item: number) => number): Float64Array {
    const { sides } = this;
    return this.scales.map((scale, k) =>
      k < sides.length && this.takesPart(k) ? scale * entry(k) : 0,
    );
  }

  /** dx, then dλ, in the user's units. */
  unload(z: Float64Array): Float64Array {
    return z.subarray(0, this.sides.length).map((value, k) => value * this.scales[k]);
  }

  changeInX(z: Float64Array): Float64Array {
    return this.unload(z).slice(0, this.model.n);
  }

  /** How large each entry of dx can be in a solution z of that size. */
  sizesOfX(size: number): Float64Array {
    return this.scales.slice(0, this.model.n).map((scale) => scale * size);
  }

  private assemble(): Triplets {
    const { n, m, problem } = this.model;
    const { hessian, jacobian } = this.point;
    const matrix: Triplets = { rows: [], columns: [], values: [] };
    const ofColumn = (column: number): number => (column < n ? column : m + column);
    const ofRow = (row: number): number => (row < m ? n + row : n + problem.linkCount + row);
    const enter = (row: number, column: number, value: number): void => {
      if (value === 0 || !this.takesPart(row) || !this.takesPart(column)) return;
      if (!Number.isFinite(value)) throw this.undefinedAt(Math.min(row, column));
      matrix.rows.push(row);
      matrix.columns.push(column);
      matrix.values.push(value);
    };
    forEachEntry(problem.hessianPattern, (i, j, e) => enter(ofColumn(i), ofColumn(j), hessian[e]));
    forEachEntry(problem.jacobianPattern, (i, j, e) =>
      enter(ofRow(i), ofColumn(j), jacobian.values[e]),
    );
    for (let link = 0; link < problem.linkCount; link++)
      enter(ofRow(m + link), ofColumn(n + link), -1);
    return matrix;
  }

  /** Scales that take the units of the objective, the constraints and large variables out. */
  private naturalScales(): Float64Array {
    const { n, m, problem } = this.model;
    const { valueSizes, objectiveSize } = this.point;
    const root = Math.sqrt(objectiveSize || 1);
    return new Float64Array(n + m + 2 * problem.linkCount).map((_, k) => {
      if (k < n + m) return k < n ? valueSizes[k] / root : root / valueSizes[k];
      return k < n + m + problem.linkCount ? 1 / root : root;
    });
  }

  private undefinedAt(unknown: number): SensitivityError {
    const where = unknown < this.model.n ? ` in ${this.model.describeVariables([unknown])}` : '';
    return new SensitivityError(`The model has no finite derivatives${where} at the solution.`);
  }
}

/** Ruiz's scaling from the given start, in place: it brings each row's largest entry near 1. */
function equilibrate({ rows, columns, values }: Triplets, start: Float64Array): Float64Array {
  const scales = start.slice();
  const scaled = (e: number): number => values[e] * scales[rows[e]] * scales[columns[e]];
  for (let pass = 0; pass < SCALING_PASSES; pass++) {
    const largest = new Float64Array(scales.length);
    for (let e = 0; e < values.length; e++) {
      const size = Math.abs(scaled(e));
      largest[rows[e]] = Math.max(largest[rows[e]], size);
      largest[columns[e]] = Math.max(largest[columns[e]], size);
    }
    largest.forEach((size, k) => {
      if (size > 0) scales[k] = Math.min(scales[k] / Math.sqrt(size), LARGEST_GROWTH * start[k]);
    });
  }
  for (let e = 0; e < values.length; e++) values[e] = scaled(e);
  return scales;
}
