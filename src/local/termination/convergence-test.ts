import type { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { excess, maximumNorm } from '../../problem/vectors.js';
import type { Scaling } from '../../transform/scaling.js';
import { Residuals, roomToFall } from '../../verdict/residuals.js';
import { USUAL_RESIDUAL } from '../../verdict/tolerances.js';
import type { Verdict } from '../../verdict/verdict.js';
import { floats } from '../../wasm/arena.js';
import { Grade } from './candidate.js';
import type { Remainder } from './remainder.js';
import { SETTLED_CHANGE, SETTLED_GAIN } from './tolerances.js';

/** Scaled terms up to this size leave a residual absolute; larger ones make it relative to them. */
const ORDINARY_TERM = 100;
/** The same for a row's value, which leaves the default tolerance some 5,000 roundings. */
const ORDINARY_ROW = 1e4;

/** Grades the point last measured. It has converged once it meets the user's tolerance and the verdict's test. */
export class ConvergenceTest {
  readonly residuals: Residuals;
  tolerance: number = 0;
  hasSafeguards: boolean = true;
  /** Set where rounding spoils the Hessian, so that Newton's step says nothing and the verdict's test has to do. */
  isIllConditioned: boolean = false;
  at!: Evaluation;
  multipliers!: Float64Array;
  /** The largest residual of the scaled problem. */
  error: number = NaN;
  isFeasible: boolean = false;
  private readonly columnSizes: Float64Array;
  private readonly rowSizes: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly scaling: Scaling,
    private readonly verdict: Verdict,
  ) {
    this.residuals = new Residuals(problem);
    this.columnSizes = floats(problem.variableCount);
    this.rowSizes = floats(problem.constraintCount);
  }

  reset(tolerance: number, hasSafeguards: boolean): void {
    this.tolerance = tolerance;
    this.hasSafeguards = hasSafeguards;
    this.isIllConditioned = false;
  }

  measure(at: Evaluation, multipliers: Float64Array): void {
    this.at = at;
    this.isFeasible = this.verdict.feasibility.holds(at, this.scaling);
    // A feasible point at which the objective has no slope, or is absent, needs no multipliers.
    const needsNone = this.hasSafeguards && this.isFeasible && maximumNorm(at.gradient) === 0;
    this.multipliers = needsNone ? new Float64Array(multipliers.length) : multipliers;
    this.residuals.measure(at, this.multipliers);
    at.jacobian.columnSizes(this.multipliers, this.columnSizes);
    at.jacobian.rowSizes(at.x, this.rowSizes);
    this.error = Math.max(this.variableError(at), this.rowError(at.constraints, this.multipliers));
  }

  /** For a point that may be far from a minimum, whatever its residuals are. */
  get plainGrade(): Grade {
    return this.isFeasible ? Grade.Feasible : Grade.Violated;
  }

  grade({ change, gain, isIsolated, isRounding }: Remainder, isFinished: boolean): Grade {
    const { violation, stationarity } = this.residuals;
    // In large units, rounding alone puts slopes above any fixed figure. Newton's step shows it for what it is.
    const isExact =
      isFinished &&
      (isIsolated ? change <= this.tolerance : isRounding && this.tolerance >= SETTLED_GAIN);
    const isSettled = (isIsolated && change <= SETTLED_CHANGE) || gain <= SETTLED_GAIN;
    const hasConverged =
      this.isFeasible &&
      (isExact || this.isIllConditioned || (this.error <= this.tolerance && isSettled)) &&
      this.verdict.isOptimal(this.at, this.multipliers, this.scaling);
    if (!hasConverged) return this.plainGrade;
    return Math.max(violation, stationarity) <= USUAL_RESIDUAL ? Grade.Accurate : Grade.Converged;
  }

  private variableError({ x, gradient }: Evaluation): number {
    const { lower, upper, sense } = this.problem;
    const { scaling, residuals } = this;
    let error = 0;
    // @wasm
    for (let j = 0; j < x.length; j++) {
      const unit = scaling.variables[j];
      const objectiveScale = scaling.objective * unit;
      const slope = sense * objectiveScale * residuals.lagrangianGradient[j];
      const residual =
        Math.abs(slope) * Math.min(1, roomToFall(slope, x[j], lower[j], upper[j]) / unit);
      const terms = objectiveScale * (Math.abs(gradient[j]) + this.columnSizes[j]);
      error = Math.max(error, residual / Math.max(1, terms / ORDINARY_TERM));
    }
    return error;
  }

  private rowError(values: Float64Array, multipliers: Float64Array): number {
    const { constraintLower: lower, constraintUpper: upper, sense } = this.problem;
    const { scaling } = this;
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
