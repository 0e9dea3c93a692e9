import type { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { clear, euclideanNorm } from '../../problem/vectors.js';
import type { Timer } from '../clock.js';
import { KktMatrix } from '../newton/kkt-matrix.js';
import { StandardForm } from '../standard-form.js';
import { floats } from '../../wasm/arena.js';

/** Stands for infinity on the diagonal, where a variable cannot move. */
const IMMOBILE = 1e30;

/**
 * Minimises ‖r + J·dx‖² + damping·‖dx‖² with the rows weighted, as the sparse system
 * [damping, Jᵀ; J, −I]. Residuals are measured against their norm, and each variable against the
 * lesser of its scale and the move that would change them by that much.
 */
export class DampedSystem {
  /** Half the gradient of the sum of squares. */
  readonly slopes: Float64Array;
  /** How much a move by each variable's scale changes the residuals, as a share of them, squared. */
  readonly effects: Float64Array;
  private readonly form: StandardForm;
  private readonly matrix: KktMatrix;
  private readonly boundCurvature: Float64Array;
  private readonly weighted: Float64Array;
  private readonly rightHandSide: Float64Array;
  private readonly solution: Float64Array;

  constructor(private readonly problem: Problem) {
    this.form = new StandardForm(problem);
    this.matrix = new KktMatrix(this.form);
    this.slopes = floats(problem.variableCount);
    this.effects = floats(problem.variableCount);
    this.boundCurvature = floats(problem.variableCount);
    this.weighted = floats(problem.constraintCount);
    this.rightHandSide = floats(this.matrix.size);
    this.solution = floats(this.matrix.size);
    const { values, primalCount } = this.matrix;
    values.fill(-1, primalCount, primalCount + problem.constraintCount);
  }

  /** `value` is the weighted sum of squares at the point. */
  load(at: Evaluation, value: number, weights: Float64Array, scales: Float64Array): void {
    const { slopes, effects, weighted, boundCurvature } = this;
    const { lower, upper } = this.problem;
    const { rows, variables } = this.form.scaling;
    for (let i = 0; i < weights.length; i++) {
      weighted[i] = weights[i] * at.constraints[i];
      rows[i] = Math.sqrt(weights[i] / value);
    }
    at.jacobian.multiplyTransposed(weighted, slopes);
    this.measureEffects(at.jacobian.values, scales);
    for (let j = 0; j < slopes.length; j++) {
      variables[j] = scales[j] / Math.sqrt(1 + effects[j]);
      // Coleman and Li's term, which makes a step towards a bound end on it.
      const gap = slopes[j] > 0 ? at.x[j] - lower[j] : upper[j] - at.x[j];
      const curvature = (Math.abs(slopes[j]) * variables[j] ** 2) / (value * gap);
      boundCurvature[j] = curvature < IMMOBILE ? curvature : IMMOBILE;
    }
    this.matrix.loadFirstOrder(at.jacobian.values);
  }

  /** Returns false if rounding has made the matrix singular. */
  factor(damping: number, timer: Timer): Generator<undefined, boolean> {
    const { matrix, boundCurvature } = this;
    for (let j = 0; j < boundCurvature.length; j++) matrix.values[j] = damping + boundCurvature[j];
    return matrix.factor(timer);
  }

  /** Writes the step for these residuals, and returns its length in the damping's measure. */
  solve(residuals: Float64Array, step: Float64Array): number {
    const { matrix, rightHandSide, solution } = this;
    const { scaling, n } = this.form;
    clear(rightHandSide);
    for (let i = 0; i < residuals.length; i++) {
      rightHandSide[matrix.primalCount + i] = -scaling.rows[i] * residuals[i];
    }
    matrix.solve(rightHandSide, solution);
    scaling.restore(solution, step);
    return euclideanNorm(solution.subarray(0, n));
  }

  private measureEffects(jacobian: Float64Array, scales: Float64Array): void {
    const { starts, columns } = this.problem.jacobianPattern;
    const { n, m, scaling } = this.form;
    const { effects } = this;
    clear(effects);
    for (let i = 0; i < m; i++) {
      for (let e = starts[i]; e < starts[i + 1]; e++) {
        const j = columns[e];
        if (j < n) effects[j] += (scaling.rows[i] * jacobian[e] * scales[j]) ** 2;
      }
    }
  }
}
