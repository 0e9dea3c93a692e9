import type { Problem } from '../../problem/problem.js';
import type { Scaling } from '../../transform/scaling.js';
import type { OptimalityTest } from './convergence-test.js';
import type { Remainder } from './remainder.js';
import { variablesOnPlateau } from './plateau.js';
import { OWN_TOLERANCE } from './tolerances.js';

/** Reasons not to return a point that has passed the test for an optimum. */
export class Objections {
  /** Whether such a point was worse than a feasible one already known. */
  wasAboveCeiling: boolean = false;
  /** Of the last such point that lay on a plateau. */
  idleVariables: readonly number[] = [];
  /** Whether the last point without objection was a strict minimum, with every variable settled. */
  wasIsolated: boolean = false;
  private ceiling: number = Infinity;

  constructor(
    private readonly problem: Problem,
    private readonly scaling: Scaling,
  ) {}

  reset(): void {
    this.wasAboveCeiling = this.wasIsolated = false;
    this.idleVariables = [];
    this.ceiling = Infinity;
  }

  /** No optimum is to be worse than this objective. */
  lowerCeiling(objective: number): void {
    this.ceiling = Math.min(this.ceiling, this.problem.sense * objective);
  }

  /** Returns whether there is one against the point last measured. */
  raise({ at, ownTerms, isInOwnTerms }: OptimalityTest, remainder: Remainder): boolean {
    if (!isInOwnTerms) return false;
    const excess = this.problem.sense * at.objective - this.ceiling;
    if (excess > 0 && excess > OWN_TOLERANCE * ownTerms.objectiveSize(at))
      return (this.wasAboveCeiling = true);
    this.wasIsolated = remainder.isIsolated && remainder.change <= OWN_TOLERANCE;
    const idle = this.wasIsolated ? [] : variablesOnPlateau(this.problem, this.scaling, at);
    if (idle.length === 0) return false;
    this.idleVariables = idle;
    this.lowerCeiling(at.objective);
    return true;
  }
}
