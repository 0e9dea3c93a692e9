import type { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { copy } from '../../problem/vectors.js';
import { floats } from '../../wasm/arena.js';
import type { Residuals } from '../../verdict/residuals.js';

/** How good a point is, from worst to best. */
export enum Grade {
  None,
  Violated,
  Feasible,
  Converged,
  /** Converged, with residuals that are small in the user's own units too. */
  Accurate,
}

/** A point that has been measured. A KKT norm within the tolerance is as good as any other. */
interface Measured {
  readonly at: Evaluation;
  readonly multipliers: Float64Array;
  readonly residuals: Residuals;
  readonly tolerance: number;
}

/** The best point seen so far, in the user's units. */
export class Candidate {
  grade: Grade = Grade.None;
  readonly x: Float64Array;
  readonly multipliers: Float64Array;
  objective: number = NaN;
  violation: number = NaN;
  stationarity: number = NaN;
  kkt: number = NaN;
  violationsWorth: number = NaN;

  constructor(private readonly problem: Problem) {
    this.x = floats(problem.variableCount);
    this.multipliers = floats(problem.constraintCount);
  }

  forget(): void {
    this.grade = Grade.None;
  }

  demote(): void {
    this.grade = Grade.Feasible;
  }

  /** Keeps the point if it beats the one held. */
  offer(grade: Grade, measured: Measured): void {
    const { at, multipliers, residuals } = measured;
    if (grade < this.grade || (grade === this.grade && !this.isBeatenBy(measured))) return;
    this.grade = grade;
    copy(this.x, at.x);
    copy(this.multipliers, multipliers);
    this.objective = at.objective;
    this.violation = residuals.violation;
    this.stationarity = residuals.stationarity;
    this.kkt = residuals.kkt;
    this.violationsWorth = residuals.violationsWorth;
  }

  private isBeatenBy({ at, residuals, tolerance }: Measured): boolean {
    switch (this.grade) {
      case Grade.None:
        return true;
      case Grade.Violated:
        return residuals.violation < this.violation;
      case Grade.Feasible:
        return this.problem.sense * (at.objective - this.objective) <= 0;
      case Grade.Converged:
        return (
          Math.max(residuals.violation, residuals.stationarity) <
          Math.max(this.violation, this.stationarity)
        );
      case Grade.Accurate:
        return Math.max(residuals.kkt, this.kkt) <= tolerance
          ? residuals.violationsWorth < this.violationsWorth
          : residuals.kkt < this.kkt;
    }
  }
}
