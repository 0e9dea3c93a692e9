import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import type { Scaling } from '../transform/scaling.js';
import { addScaled, excess, maximumNorm, multiplyHead } from '../problem/vectors.js';
import { floats } from '../wasm/arena.js';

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
  violationsWorth: number = 0;

  /** ∇f + Jᵀλ */
  readonly lagrangianGradient: Float64Array;
  private slopeSquares: number = 0;
  private violationSquares: number = 0;
  private readonly columnSizes: Float64Array;
  private readonly rowSizes: Float64Array;

  constructor(private readonly problem: Problem) {
    this.lagrangianGradient = floats(problem.variableCount);
    this.columnSizes = floats(problem.variableCount);
    this.rowSizes = floats(problem.constraintCount);
  }

  measure(at: Evaluation, multipliers: Float64Array): void {
    this.violation = this.stationarity = this.remainingGain = this.violationsWorth = 0;
    this.slopeSquares = this.violationSquares = 0;
    at.jacobian.multiplyTransposed(multipliers, this.lagrangianGradient);
    addScaled(this.lagrangianGradient, 1, at.gradient);
    const scale = Math.max(1, maximumNorm(at.gradient));
    this.measureVariables(at.x, scale);
    this.measureRows(at.constraints, multipliers, scale);
    this.infeasibility = Math.sqrt(this.violationSquares);
    this.kkt = Math.sqrt(this.slopeSquares + this.violationSquares);
    const objectiveSize = Math.max(1, Math.abs(at.objective));
    this.remainingGain /= objectiveSize;
    this.violationsWorth /= objectiveSize;
  }

  /** The largest residual of the scaled problem, at the point last measured. */
  scaledError(at: Evaluation, multipliers: Float64Array, scaling: Scaling): number {
    at.jacobian.columnSizes(multipliers, this.columnSizes);
    at.jacobian.rowSizes(at.x, this.rowSizes);
    return Math.max(
      this.scaledVariableError(at, scaling),
      this.scaledRowError(at.constraints, multipliers, scaling),
    );
  }

  /** The largest error that rounding may have put in a scaled row's value. */
  rowRounding(at: Evaluation, scaling: Scaling): number {
    at.jacobian.rowSizes(at.x, this.rowSizes);
    multiplyHead(this.rowSizes, this.rowSizes, scaling.rows);
    return Number.EPSILON * maximumNorm(this.rowSizes);
  }

  private measureVariables(x: Float64Array, scale: number): void {
    const { lower, upper, sense } = this.problem;
    // @wasm
    for (let j = 0; j < x.length; j++) {
      const slope = sense * this.lagrangianGradient[j];
      const size = Math.abs(slope);
      const room = roomToFall(slope, x[j], lower[j], upper[j]);
      this.addSlope(size, room, scale);
      this.remainingGain = Math.max(this.remainingGain, size * Math.min(Math.abs(x[j]), room));
    }
  }

  private measureRows(values: Float64Array, multipliers: Float64Array, scale: number): void {
    const { constraintLower: lower, constraintUpper: upper, sense } = this.problem;
    // @wasm
    for (let i = 0; i < values.length; i++) {
      const missed = excess(values[i], lower[i], upper[i]);
      const size = Math.abs(multipliers[i]);
      this.violation = Math.max(this.violation, missed);
      this.violationSquares += missed * missed;
      this.violationsWorth += missed * size;
      if (lower[i] === upper[i]) continue;
      this.addSlope(
        size,
        roomToFall(-sense * multipliers[i], values[i], lower[i], upper[i]),
        scale,
      );
    }
  }

  private addSlope(size: number, room: number, scale: number): void {
    this.slopeSquares += (size * Math.min(1, room)) ** 2;
    this.stationarity = Math.max(this.stationarity, Math.min(size / scale, room));
  }

  private scaledVariableError({ x, gradient }: Evaluation, scaling: Scaling): number {
    const { lower, upper, sense } = this.problem;
    let error = 0;
    // @wasm
    for (let j = 0; j < x.length; j++) {
      const unit = scaling.variables[j];
      const objectiveScale = scaling.objective * unit;
      const slope = sense * objectiveScale * this.lagrangianGradient[j];
      const residual =
        Math.abs(slope) * Math.min(1, roomToFall(slope, x[j], lower[j], upper[j]) / unit);
      const terms = objectiveScale * (Math.abs(gradient[j]) + this.columnSizes[j]);
      error = Math.max(error, residual / Math.max(1, terms / ORDINARY_TERM));
    }
    return error;
  }

  private scaledRowError(
    values: Float64Array,
    multipliers: Float64Array,
    scaling: Scaling,
  ): number {
    const { constraintLower: lower, constraintUpper: upper, sense } = this.problem;
    let error = 0;
    // @wasm
    for (let i = 0; i < values.length; i++) {
      const scale = scaling.rows[i];
      const unit = scale / Math.max(1, (scale * this.rowSizes[i]) / ORDINARY_ROW);
      const slope = (-sense * scaling.objective * multipliers[i]) / scale;
      const room = unit * roomToFall(slope, values[i], lower[i], upper[i]);
      const slackness = Math.min(Math.abs(slope), ORDINARY_TERM) * Math.min(1, room);
      error = Math.max(error, unit * excess(values[i], lower[i], upper[i]), slackness);
    }
    return error;
  }
}

/** How far a value can move against its slope before a bound stops it. */
export function roomToFall(slope: number, value: number, lower: number, upper: number): number {
  return Math.max(0, (slope > 0 ? value - lower : upper - value) - ROUNDING * Math.abs(value));
}
