import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import type { Scaling } from '../problem/scaling.js';
import { maximumNorm } from '../problem/vectors.js';

/** Scaled terms up to this size leave a residual absolute; larger ones make it relative to them. */
const ORDINARY_TERM = 100;
/** The same for a row's value, which leaves the default tolerance some 5,000 roundings. */
const ORDINARY_ROW = 1e4;
/** Roundings by which a value may miss the bound it rests on. */
const ROUNDING = 4 * Number.EPSILON;

/** How far a point and its multipliers are from the KKT conditions of the user's own problem. */
export class Residuals {
  /** The largest violation of a constraint or bound. */
  violation: number = 0;
  /** The Euclidean norm of the violations: the paper's ‖h‖. */
  infeasibility: number = 0;
  /** The paper's √(‖∇f + Jᵀλ‖² + ‖h‖²). Near a bound, a slope counts times its distance. */
  kkt: number = 0;
  /** Projected gradient and complementarity, relative to max(1, ‖∇f‖∞). */
  stationarity: number = 0;
  /** What doubling one variable would gain, to first order, relative to max(1, |f|). */
  remainingGain: number = 0;
  /** What the violations are worth in objective, Σ|λ|·violation, relative to max(1, |f|). */
  unearnedGain: number = 0;

  /** ∇f + Jᵀλ */
  readonly lagrangianGradient: Float64Array;
  private readonly columnSizes: Float64Array;
  private readonly rowSizes: Float64Array;

  constructor(private readonly problem: Problem) {
    this.lagrangianGradient = new Float64Array(problem.variableCount);
    this.columnSizes = new Float64Array(problem.variableCount);
    this.rowSizes = new Float64Array(problem.constraintCount);
  }

  measure(at: Evaluation, multipliers: Float64Array): void {
    const { lower, upper, constraintLower, constraintUpper, sense } = this.problem;
    const { x, gradient, constraints } = at;
    const { lagrangianGradient } = this;
    const scale = Math.max(1, maximumNorm(gradient));
    let violation = 0;
    let violationSquares = 0;
    let squares = 0;
    let stationarity = 0;
    let gain = 0;
    let unearned = 0;
    at.jacobian.multiplyTransposed(multipliers, lagrangianGradient);
    for (let j = 0; j < x.length; j++) {
      const slope = sense * (lagrangianGradient[j] += gradient[j]);
      const size = Math.abs(slope);
      const room = roomToFall(slope, x[j], lower[j], upper[j]);
      squares += (size * Math.min(1, room)) ** 2;
      stationarity = Math.max(stationarity, Math.min(size / scale, room));
      gain = Math.max(gain, size * Math.min(Math.abs(x[j]), room));
    }
    for (let i = 0; i < constraints.length; i++) {
      const missed = excess(constraints[i], constraintLower[i], constraintUpper[i]);
      violation = Math.max(violation, missed);
      violationSquares += missed * missed;
      unearned += missed * Math.abs(multipliers[i]);
      if (constraintLower[i] === constraintUpper[i]) continue;
      const slope = -sense * multipliers[i];
      const room = roomToFall(slope, constraints[i], constraintLower[i], constraintUpper[i]);
      squares += (Math.abs(slope) * Math.min(1, room)) ** 2;
      stationarity = Math.max(stationarity, Math.min(Math.abs(slope) / scale, room));
    }
    this.violation = violation;
    this.infeasibility = Math.sqrt(violationSquares);
    this.kkt = Math.sqrt(squares + violationSquares);
    this.stationarity = stationarity;
    const objectiveSize = Math.max(1, Math.abs(at.objective));
    this.remainingGain = gain / objectiveSize;
    this.unearnedGain = unearned / objectiveSize;
  }

  /** The largest residual of the scaled problem, at the point last measured. */
  scaledError(at: Evaluation, multipliers: Float64Array, scaling: Scaling): number {
    const { lower, upper, constraintLower, constraintUpper, sense } = this.problem;
    const { x, gradient, constraints } = at;
    const { columnSizes, rowSizes } = this;
    at.jacobian.columnSizes(multipliers, columnSizes);
    at.jacobian.rowSizes(x, rowSizes);
    let error = 0;
    for (let j = 0; j < x.length; j++) {
      const slope = sense * scaling.objective * this.lagrangianGradient[j];
      const room = roomToFall(slope, x[j], lower[j], upper[j]);
      const terms = scaling.objective * (Math.abs(gradient[j]) + columnSizes[j]);
      const residual = Math.abs(slope) * Math.min(1, room);
      error = Math.max(error, residual / Math.max(1, terms / ORDINARY_TERM));
    }
    for (let i = 0; i < constraints.length; i++) {
      const scale = scaling.rows[i];
      const missed = excess(constraints[i], constraintLower[i], constraintUpper[i]);
      const size = Math.max(1, (scale * rowSizes[i]) / ORDINARY_ROW);
      error = Math.max(error, (scale * missed) / size);
      const slope = (-sense * scaling.objective * multipliers[i]) / scale;
      const room = roomToFall(slope, constraints[i], constraintLower[i], constraintUpper[i]);
      const residual = Math.abs(slope) * Math.min(1, (scale * room) / size);
      error = Math.max(error, residual / Math.max(1, Math.abs(slope) / ORDINARY_TERM));
    }
    return error;
  }

  /** The largest error that rounding may have put in a row's value. */
  rowRounding(at: Evaluation): number {
    at.jacobian.rowSizes(at.x, this.rowSizes);
    return Number.EPSILON * maximumNorm(this.rowSizes);
  }

  /** The largest violation relative to the size of its row's terms. */
  relativeViolation(at: Evaluation): number {
    const { constraintLower, constraintUpper } = this.problem;
    const { rowSizes } = this;
    at.jacobian.rowSizes(at.x, rowSizes);
    let largest = 0;
    for (let i = 0; i < rowSizes.length; i++) {
      const missed = excess(at.constraints[i], constraintLower[i], constraintUpper[i]);
      largest = Math.max(largest, missed / Math.max(1, rowSizes[i]));
    }
    return largest;
  }
}

export function excess(value: number, lower: number, upper: number): number {
  return Math.max(0, lower - value, value - upper);
}

/** How far a value can move against its slope before a bound stops it. */
export function roomToFall(slope: number, value: number, lower: number, upper: number): number {
  return Math.max(0, (slope > 0 ? value - lower : upper - value) - ROUNDING * Math.abs(value));
}
