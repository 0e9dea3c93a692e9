import { Jacobian } from '../problem/jacobian.js';
import type { Problem, SparsePattern } from '../problem/problem.js';
import type { ItemisedModel } from './itemised-model.js';

/** A multiplier this small beside the objective is rounding, and must not pass for curvature. */
const NEGLIGIBLE_FORCE: number = 1e-14;

/** The derivatives at one point, and the sizes against which to judge what is small. */
export class Linearisation {
  readonly multipliers: Float64Array;
  readonly jacobian: Jacobian;
  /** Of the Lagrangian. */
  readonly hessian: Float64Array;
  /** Of each item: x, then c(x). */
  readonly values: Float64Array;
  /** Of each item: the ν that makes ∇f + Jᵀλ + ν zero, then λ. */
  readonly forces: Float64Array;
  /** How large the terms are that make up each value, and each force. */
  readonly valueSizes: Float64Array;
  readonly forceSizes: Float64Array;
  /** How much the objective changes over a step of the variables' own size. */
  readonly objectiveSize: number;

  constructor(
    private readonly model: ItemisedModel,
    readonly x: Float64Array,
    multipliers: Float64Array,
  ) {
    const { problem, n, m } = model;
    this.values = new Float64Array(n + m);
    this.values.set(x);
    problem.constraints(x, this.values.subarray(n));
    this.jacobian = new Jacobian(problem);
    problem.jacobian(x, this.jacobian.values);
    this.valueSizes = this.measureValues();

    const gradient = new Float64Array(n);
    problem.gradient(x, gradient);
    const slopes = this.slopeSizes(gradient, hessianAt(problem, x, 1, new Float64Array(m)));
    this.objectiveSize = slopes.reduce(
      (most, size, j) => Math.max(most, size * this.valueSizes[j]),
      0,
    );
    this.multipliers = multipliers.map((multiplier, i) => {
      const work = Math.abs(multiplier) * this.valueSizes[n + i];
      return this.objectiveSize > 0 && work > NEGLIGIBLE_FORCE * this.objectiveSize
        ? multiplier
        : 0;
    });

    this.hessian = hessianAt(problem, x, 1, this.multipliers);
    this.forces = new Float64Array(n + m);
    this.jacobian.multiplyTransposed(this.multipliers, this.forces.subarray(0, n));
    for (let j = 0; j < n; j++) this.forces[j] = -this.forces[j] - gradient[j];
    this.forces.set(this.multipliers, n);
    this.forceSizes = this.measureForces(gradient);
  }

  private measureValues(): Float64Array {
    const { problem, n, m } = this.model;
    const sizes = new Float64Array(n + m);
    for (let j = 0; j < n; j++) sizes[j] = Math.max(1, Math.abs(this.x[j]));
    const finite = new Jacobian(problem);
    finite.values.set(this.jacobian.values.map(magnitude));
    finite.rowSizes(sizes.subarray(0, n), sizes.subarray(n));
    for (let i = n; i < n + m; i++) sizes[i] = Math.max(sizes[i], magnitude(this.values[i])) || 1;
    return sizes;
  }

  /** A constraint's force is large if it is so beside the other terms in one of its columns. */
  private measureForces(gradient: Float64Array): Float64Array {
    const { problem, n, m } = this.model;
    const sizes = new Float64Array(n + m).fill(Infinity);
    this.jacobian.columnSizes(this.multipliers, sizes.subarray(0, n));
    this.slopeSizes(gradient, this.hessian).forEach(
      (size, j) => (sizes[j] = magnitude(sizes[j]) + size),
    );
    for (let i = n; i < n + m; i++) sizes[i] = this.objectiveSize / this.valueSizes[i];
    forEachEntry(problem.jacobianPattern, (row, column, entry) => {
      const size = sizes[column] / magnitude(this.jacobian.values[entry]);
      if (row < m && column < n && size > 0) sizes[n + row] = Math.min(sizes[n + row], size);
    });
    return sizes;
  }

  /** |gradient| + |hessian|·sizes, where a link counts as having size 1. */
  private slopeSizes(gradient: Float64Array, hessian: Float64Array): Float64Array {
    const { problem, n } = this.model;
    const sizeOf = (column: number): number => (column < n ? this.valueSizes[column] : 1);
    const sums = new Float64Array(n + problem.linkCount);
    sums.set(gradient.map(magnitude));
    forEachEntry(problem.hessianPattern, (row, column, entry) => {
      sums[row] += magnitude(hessian[entry]) * sizeOf(column);
      if (row !== column) sums[column] += magnitude(hessian[entry]) * sizeOf(row);
    });
    const linkShares = new Float64Array(sums.length);
    const { starts, columns } = problem.jacobianPattern;
    for (let link = problem.linkCount - 1; link >= 0; link--) {
      const row = problem.constraintCount + link;
      const size = sums[n + link] + linkShares[n + link];
      for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
        linkShares[columns[entry]] += magnitude(this.jacobian.values[entry]) * size;
      }
    }
    return sums.subarray(0, n).map((sum, j) => sum + linkShares[j]);
  }
}

export function hessianAt(
  problem: Problem,
  x: Float64Array,
  objectiveWeight: number,
  multipliers: Float64Array,
): Float64Array {
  const values = new Float64Array(problem.hessianPattern.columns.length);
  problem.hessian(x, objectiveWeight, multipliers, values);
  return values;
}

export function forEachEntry(
  { starts, columns }: SparsePattern,
  visit: (row: number, column: number, entry: number) => void,
): void {
  for (let row = 0; row + 1 < starts.length; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++)
      visit(row, columns[entry], entry);
  }
}

/** A derivative may be infinite on a bound, where it plays no part. */
function magnitude(value: number): number {
  return Number.isFinite(value) ? Math.abs(value) : 0;
}
