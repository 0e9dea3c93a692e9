import type { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { copy } from '../../problem/vectors.js';
import type { Residuals } from './residuals.js';

/** How good a point is, from worst to best. */
export enum Grade {
  None,
  Violated,
  Feasible,
  /** Passes the scaled test, and the looser unscaled one that is kept for rounding's sake. */
  NearlyOptimal,
  Optimal,
}

/** The best point seen so far, in the user's units. */
export class Candidate {
  grade: Grade = Grade.None;
  readonly x: Float64Array;
  readonly multipliers: Float64Array;
  readonly constraints: Float64Array;
  readonly lagrangianGradient: Float64Array;
  objective: number = NaN;
  violation: number = NaN;
  stationarity: number = NaN;
  kkt: number = NaN;
  violationsWorth: number = NaN;
  remainingGain: number = NaN;
  /** A KKT norm within this is as good as any other. */
  tolerance: number = 0;

  constructor(private readonly problem: Problem) {
    this.x = new Float64Array(problem.variableCount);
    this.lagrangianGradient = new Float64Array(problem.variableCount);
    this.multipliers = new Float64Array(problem.constraintCount);
    this.constraints = new Float64Array(problem.constraintCount);
  }

  /** Keeps the point if it beats the one held. */
  offer(grade: Grade, at: Evaluation, multipliers: Float64Array, residuals: Residuals): void {
    if (grade < this.grade || (grade === this.grade && !this.isBeatenBy(at, residuals))) return;
    this.grade = grade;
    copy(this.x, at.x);
    copy(this.multipliers, multipliers);
    copy(this.constraints, at.constraints);
    copy(this.lagrangianGradient, residuals.lagrangianGradient);
    this.objective = at.objective;
    this.violation = residuals.violation;
    this.stationarity = residuals.stationarity;
    this.kkt = residuals.kkt;
    this.remainingGain = residuals.remainingGain;
    this.violationsWorth = residuals.violationsWorth;
  }

  private isBeatenBy(at: Evaluation, residuals: Residuals): boolean {
    switch (this.grade) {
      case Grade.None:
        return true;
      case Grade.Violated:
        return residuals.violation < this.violation;
      case Grade.Feasible:
        return this.problem.sense * (at.objective - this.objective) <= 0;
      case Grade.NearlyOptimal:
        return (
          Math.max(residuals.violation, residuals.stationarity) <
          Math.max(this.violation, this.stationarity)
        );
      case Grade.Optimal:
        return Math.max(residuals.kkt, this.kkt) <= this.tolerance
          ? residuals.violationsWorth < this.violationsWorth
          : residuals.kkt < this.kkt;
    }
  }
}
