import { analyse } from '../../linalg/analyse.js';
import type { Factorization } from '../../linalg/factorization.js';
import { Progress } from '../../linalg/portable/numeric/progress.js';
import type { SparsePattern } from '../../problem/problem.js';
import type { Timer } from '../clock.js';
import type { Iterate } from '../iterate.js';
import type { StandardForm } from '../standard-form.js';
import { floats } from '../../wasm/arena.js';
import { kktPattern } from './kkt-pattern.js';

/** As lax as a reliable inertia allows. */
const PIVOT_THRESHOLD = 1e-4;
/** The backward error that refinement aims for. */
const WANTED_SOLVE_ERROR = 1e-9;

const LATE = new Error('The time ran out during an ordering.');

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
  private readonly hessian: Float64Array;
  /** Made by the first `factor`, which has a timer. */
  private factorization: Factorization | undefined = undefined;
  private timer: Timer | undefined = undefined;

  constructor(private readonly form: StandardForm) {
    const { hessianPattern, jacobianPattern, linkCount } = form.problem;
    this.primalCount = form.n + linkCount;
    this.size = this.primalCount + form.m + linkCount;
    const jacobianStart = this.size + hessianPattern.columns.length;
    this.values = floats(jacobianStart + jacobianPattern.columns.length + linkCount);
    this.values.fill(-1, this.values.length - linkCount);
    this.hessian = this.values.subarray(this.size, jacobianStart);
  }

  /** Fills in H and J. Curvature that is not finite is left out, and the line search copes. */
  load({ point, gradient }: Iterate, isHeld: Uint8Array): void {
    const { problem, objectiveWeight, n } = this.form;
    problem.hessian(point.evaluation.x, 1, gradient.problemMultipliers, this.hessian);
    this.scaleHessian(objectiveWeight);
    this.loadFirstOrder(point.evaluation.jacobian.values);
    const firstHeld = isHeld.indexOf(1);
    if (firstHeld < 0 || firstHeld >= n) return;
    this.decouple(problem.hessianPattern, this.size, n, isHeld);
    this.decouple(problem.jacobianPattern, this.size + this.hessian.length, 0, isHeld);
  }

  /** Fills in J alone, and leaves H as it was: zero, if `load` is never called. */
  loadFirstOrder(jacobian: Float64Array): void {
    const { problem, n, m, scaling } = this.form;
    const { values } = this;
    const { starts, columns } = problem.jacobianPattern;
    const offset = this.size + this.hessian.length;
    // @wasm
    for (let i = 0; i < m + problem.linkCount; i++) {
      const scale = i < m ? scaling.rows[i] : 1;
      for (let e = starts[i], end = starts[i + 1]; e < end; e++) {
        const value = scale * jacobian[e];
        values[offset + e] = columns[e] < n ? value * scaling.variables[columns[e]] : value;
      }
    }
  }

  /** Returns whether the inertia shows the subproblem's model to be strictly convex. */
  *factor(timer: Timer): Generator<undefined, boolean> {
    this.timer = timer;
    let progress = Progress.Abandoned;
    while ((progress = this.advance(progress)) !== Progress.Finished) if (timer.isDue()) yield;
    const { positive, zero } = this.factorization as Factorization;
    return positive === this.primalCount && zero === 0;
  }

  /** Returns the backward error. */
  solve(rightHandSide: Float64Array, solution: Float64Array): number {
    const factorization = this.factorization as Factorization;
    return factorization.solveRefined(rightHandSide, solution, WANTED_SOLVE_ERROR);
  }

  /** In place, and without refinement. */
  solveRoughly(vector: Float64Array): void {
    this.factorization?.solve(vector);
  }

  /** Adds H's diagonal over the variables to `curvatures`. */
  addCurvatures(curvatures: Float64Array): void {
    const { starts, columns } = this.form.problem.hessianPattern;
    // @wasm
    for (let i = 0; i < curvatures.length; i++) {
      for (let e = starts[i]; e < starts[i + 1]; e++)
        if (columns[e] === i) curvatures[i] += this.hessian[e];
    }
  }

  /** An ordering cannot pause, so one that runs late is thrown away. */
  private advance(last: Progress): Progress {
    try {
      if (this.factorization) return this.factorization.advance(last, this.values, PIVOT_THRESHOLD);
      this.factorization = analyse(kktPattern(this.form), {
        checkpoint: (): void => this.giveUpIfLate(),
      });
    } catch (error) {
      if (error !== LATE) throw error;
      this.factorization = undefined;
    }
    return Progress.Abandoned;
  }

  private giveUpIfLate(): void {
    if (this.timer?.isLate()) throw LATE;
  }

  private scaleHessian(weight: number): void {
    const { problem, n, scaling } = this.form;
    const { starts, columns } = problem.hessianPattern;
    const { hessian } = this;
    // @wasm
    for (let i = 0; i + 1 < starts.length; i++) {
      const scale = i < n ? scaling.variables[i] : 1;
      for (let e = starts[i], end = starts[i + 1]; e < end; e++) {
        const value = weight * hessian[e];
        const across = columns[e] < n ? scaling.variables[columns[e]] : 1;
        hessian[e] = Number.isFinite(value) ? value * across * scale : 0;
      }
    }
  }

  /** Clears the held variables out of a block, whose first `variableRows` rows are variables too. */
  private decouple(
    { starts, columns }: SparsePattern,
    offset: number,
    variableRows: number,
    isHeld: Uint8Array,
  ): void {
    const { n } = this.form;
    const { values } = this;
    // @wasm
    for (let i = 0; i + 1 < starts.length; i++) {
      const isRowHeld = i < variableRows && isHeld[i] === 1;
      for (let e = starts[i], end = starts[i + 1]; e < end; e++) {
        if (isRowHeld || (columns[e] < n && isHeld[columns[e]])) values[offset + e] = 0;
      }
    }
  }
}
