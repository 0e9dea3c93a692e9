import { analyse } from '../../linalg/analyse.js';
import type { Factorization } from '../../linalg/factorization.js';
import { Progress } from '../../linalg/portable/numeric/progress.js';
import type { SparsePattern } from '../../problem/problem.js';
import type { Timer } from '../clock.js';
import type { Iterate } from '../iterate.js';
import type { StandardForm } from '../standard-form.js';
import { floats, ints } from '../../wasm/arena.js';

/** As lax as a reliable inertia allows. */
const PIVOT_THRESHOLD = 1e-4;
/** The backward error that refinement aims for. */
const WANTED_SOLVE_ERROR = 1e-9;

/**
 * The matrix [H + diagonal, Jᵀ; J, −diagonal]. Its unknowns are the variables, the links, the rows'
 * multipliers and the links' multipliers; its entries the diagonal, H, J and a −1 for each link.
 */
export class KktMatrix {
  readonly size: number;
  /** Variables and links: the index of the first multiplier. */
  readonly primalCount: number;
  /** The first `size` entries are the added diagonal, which the caller sets. */
  readonly values: Float64Array;
  readonly factorization: Factorization;
  private readonly hessian: Float64Array;
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;

  constructor(private readonly form: StandardForm) {
    const { hessianPattern, jacobianPattern, linkCount } = form.problem;
    const primalCount = (this.primalCount = form.n + linkCount);
    const size = (this.size = primalCount + form.m + linkCount);
    const jacobianStart = size + hessianPattern.columns.length;
    const linkStart = jacobianStart + jacobianPattern.columns.length;
    this.values = floats(linkStart + linkCount).fill(-1, linkStart);
    this.hessian = this.values.subarray(size, jacobianStart);
    const rows = (this.rows = ints(this.values.length));
    const columns = (this.columns = ints(this.values.length));
    for (let i = 0; i < size; i++) rows[i] = columns[i] = i;
    this.placeBlock(hessianPattern, size, 0);
    this.placeBlock(jacobianPattern, jacobianStart, primalCount);
    for (let k = 0; k < linkCount; k++) {
      rows[linkStart + k] = primalCount + form.m + k;
      columns[linkStart + k] = form.n + k;
    }
    this.factorization = analyse({ size, rows, columns });
  }

  /** Fills in H and J. Curvature that is not finite is left out, and the line search copes. */
  load({ point, gradient }: Iterate, isHeld: Uint8Array): void {
    const { problem, objectiveWeight, n } = this.form;
    problem.hessian(point.evaluation.x, 1, gradient.problemMultipliers, this.hessian);
    scaleFinite(this.hessian, objectiveWeight);
    this.loadJacobian(point.evaluation.jacobian.values);
    this.scaleVariables();
    if (isHeld.subarray(0, n).includes(1)) this.decouple(isHeld);
  }

  /** Fills in J alone, and leaves H as it was: zero, if `load` is never called. */
  loadFirstOrder(jacobian: Float64Array): void {
    this.loadJacobian(jacobian);
    this.scaleVariables();
  }

  private loadJacobian(jacobian: Float64Array): void {
    const { problem, m, scaling } = this.form;
    const { values } = this;
    const { starts } = problem.jacobianPattern;
    const offset = this.size + this.hessian.length;
    // @wasm
    for (let i = 0; i < m + problem.linkCount; i++) {
      const scale = i < m ? scaling.rows[i] : 1;
      for (let e = starts[i], end = starts[i + 1]; e < end; e++) {
        values[offset + e] = scale * jacobian[e];
      }
    }
  }

  /** Returns whether the inertia shows the subproblem's model to be strictly convex. */
  *factor(timer: Timer): Generator<undefined, boolean> {
    const { factorization, values } = this;
    let progress = Progress.Abandoned;
    while (
      (progress = factorization.advance(progress, values, PIVOT_THRESHOLD)) !== Progress.Finished
    ) {
      if (timer.isDue()) yield;
    }
    return factorization.positive === this.primalCount && factorization.zero === 0;
  }

  /** Returns the backward error. */
  solve(rightHandSide: Float64Array, solution: Float64Array): number {
    return this.factorization.solveRefined(rightHandSide, solution, WANTED_SOLVE_ERROR);
  }

  /** Adds H's diagonal over the variables to `curvatures`. */
  addCurvatures(curvatures: Float64Array): void {
    const { values, rows, columns, size } = this;
    // @wasm
    for (let e = size; e < size + this.hessian.length; e++) {
      if (rows[e] === columns[e] && rows[e] < curvatures.length) curvatures[rows[e]] += values[e];
    }
  }

  private scaleVariables(): void {
    const { n, scaling } = this.form;
    const { variables } = scaling;
    const { values, rows, columns } = this;
    // @wasm
    for (let e = this.size; e < values.length; e++) {
      if (columns[e] < n) values[e] *= variables[columns[e]];
      if (rows[e] < n) values[e] *= variables[rows[e]];
    }
  }

  private decouple(isHeld: Uint8Array): void {
    const { n } = this.form;
    const { values, rows, columns } = this;
    // @wasm
    for (let e = this.size; e < values.length; e++) {
      const row = rows[e];
      const column = columns[e];
      if ((column < n && isHeld[column]) || (row < n && isHeld[row])) values[e] = 0;
    }
  }

  private placeBlock({ starts, columns }: SparsePattern, offset: number, firstRow: number): void {
    this.columns.set(columns, offset);
    const { rows } = this;
    // @wasm
    for (let i = 0; i + 1 < starts.length; i++) {
      for (let e = starts[i]; e < starts[i + 1]; e++) rows[offset + e] = firstRow + i;
    }
  }
}

function scaleFinite(values: Float64Array, factor: number): void {
  // @wasm
  for (let e = 0; e < values.length; e++) {
    const value = factor * values[e];
    values[e] = Number.isFinite(value) ? value : 0;
  }
}
