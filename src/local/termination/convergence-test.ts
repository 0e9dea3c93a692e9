import type { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { maximumNorm } from '../../problem/vectors.js';
import type { Scaling } from '../../transform/scaling.js';
import { Grade } from './candidate.js';
import { OwnTerms, type Remainder } from './remainder.js';
import { Residuals } from '../../verdict/residuals.js';
import {
  LARGEST_REMAINING_GAIN,
  NEAR_SOLUTION,
  OWN_TOLERANCE,
  ROUNDING_TOLERANCE,
  SETTLED_GAIN,
  UNSCALED_TOLERANCE,
} from './tolerances.js';

/** Newton's steps bring rows at least this close. One that lags has no multiplier, and the slope that it leaves is no rounding. */
const REGULAR_VIOLATION = 1e-12;

/** Grades the point last measured. */
export class OptimalityTest {
  readonly residuals: Residuals;
  readonly ownTerms: OwnTerms;
  tolerance: number = 0;
  /** Without safeguards, only the residuals as they stand are tested. */
  isInOwnTerms: boolean = true;
  at!: Evaluation;
  multipliers!: Float64Array;
  /** The largest residual of the scaled problem. */
  error: number = NaN;
  isFeasible: boolean = false;

  constructor(
    problem: Problem,
    private readonly scaling: Scaling,
  ) {
    this.residuals = new Residuals(problem);
    this.ownTerms = new OwnTerms(problem, scaling);
  }

  reset(tolerance: number, isInOwnTerms: boolean): void {
    this.tolerance = tolerance;
    this.isInOwnTerms = isInOwnTerms;
  }

  measure(at: Evaluation, multipliers: Float64Array): void {
    this.at = at;
    // A feasible point at which the objective has no slope, or is absent, needs no multipliers.
    const needsNone =
      this.isInOwnTerms && maximumNorm(at.gradient) === 0 && this.holdsTo(UNSCALED_TOLERANCE);
    this.multipliers = needsNone ? new Float64Array(multipliers.length) : multipliers;
    this.residuals.measure(at, this.multipliers);
    this.error = this.residuals.scaledError(at, this.multipliers, this.scaling);
    this.isFeasible = needsNone || this.holdsTo(UNSCALED_TOLERANCE);
  }

  holdsTo(tolerance: number): boolean {
    return this.isInOwnTerms
      ? this.ownTerms.isFeasible(this.at, tolerance)
      : this.residuals.violation <= tolerance;
  }

  /** For a point that nothing vouches for. */
  get plainGrade(): Grade {
    return this.isFeasible ? Grade.Feasible : Grade.Violated;
  }

  grade({ change, gain, isIsolated, isRounding }: Remainder, isFinished: boolean): Grade {
    const { violation, stationarity, remainingGain, lagrangianGradient } = this.residuals;
    const unscaled = Math.max(violation, stationarity);
    // In large units, rounding alone puts slopes above any fixed figure. Newton's step shows it for what it is.
    const isExact =
      isFinished &&
      (isIsolated ? change <= this.tolerance : isRounding && this.tolerance >= SETTLED_GAIN) &&
      (this.error <= NEAR_SOLUTION || this.holdsTo(REGULAR_VIOLATION));
    const isStationary = (): boolean =>
      this.isInOwnTerms
        ? isRounding ||
          this.ownTerms.relativeSlope(this.at, lagrangianGradient) <= LARGEST_REMAINING_GAIN
        : unscaled <= ROUNDING_TOLERANCE && remainingGain <= LARGEST_REMAINING_GAIN;
    const isSettled = (isIsolated && change <= OWN_TOLERANCE) || gain <= SETTLED_GAIN;
    const passes =
      (isExact || (this.error <= this.tolerance && isSettled && isStationary())) &&
      (this.isFeasible || this.holdsTo(ROUNDING_TOLERANCE));
    if (!passes) return this.plainGrade;
    return unscaled <= UNSCALED_TOLERANCE ? Grade.Optimal : Grade.NearlyOptimal;
  }
}
