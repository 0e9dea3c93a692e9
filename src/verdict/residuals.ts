import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import { addScaled, excess, maximumNorm } from '../problem/vectors.js';
import { floats } from '../wasm/arena.js';
import { ROUNDING } from './tolerances.js';

/** How far a point and its multipliers are from the KKT conditions, in the user's units, for results and messages. */
export class Residuals {
  /** The largest violation of a constraint or bound. */
  violation: number = 0;
  /** The Euclidean norm of the violations: the paper's ‖h‖. */
  infeasibility: number = 0;
  /** The paper's √(‖∇f + Jᵀλ‖² + ‖h‖²). Near a bound, a slope counts times its distance. */
  kkt: number = 0;
  /** Projected gradient and complementarity, relative to max(1, ‖∇f‖∞). */
  stationarity: number = 0;
  /** What the violations are worth in objective, Σ|λ|·violation, relative to max(1, |f|). */
  violationsWorth: number = 0;

  /** ∇f + Jᵀλ */
  readonly lagrangianGradient: Float64Array;
  private slopeSquares: number = 0;
  private violationSquares: number = 0;

  constructor(private readonly problem: Problem) {
    this.lagrangianGradient = floats(problem.variableCount);
  }

  /** The `fixed` variables have no slope that counts. */
  measure(at: Evaluation, multipliers: Float64Array, fixed: readonly number[] = []): void {
    this.violation = this.stationarity = this.violationsWorth = 0;
    this.slopeSquares = this.violationSquares = 0;
    at.jacobian.multiplyTransposed(multipliers, this.lagrangianGradient);
    addScaled(this.lagrangianGradient, 1, at.gradient);
    for (const j of fixed) this.lagrangianGradient[j] = 0;
    const scale = Math.max(1, maximumNorm(at.gradient));
    this.measureVariables(at.x, scale);
    this.measureRows(at.constraints, multipliers, scale);
    this.infeasibility = Math.sqrt(this.violationSquares);
    this.kkt = Math.sqrt(this.slopeSquares + this.violationSquares);
    this.violationsWorth /= Math.max(1, Math.abs(at.objective));
  }

  private measureVariables(x: Float64Array, scale: number): void {
    const { lower, upper, sense } = this.problem;
    // @wasm
    for (let j = 0; j < x.length; j++) {
      const slope = sense * this.lagrangianGradient[j];
      this.addSlope(Math.abs(slope), roomToFall(slope, x[j], lower[j], upper[j]), scale);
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
}

/** How far a value can move against its slope before a bound stops it. */
export function roomToFall(slope: number, value: number, lower: number, upper: number): number {
  return Math.max(0, (slope > 0 ? value - lower : upper - value) - ROUNDING * Math.abs(value));
}
