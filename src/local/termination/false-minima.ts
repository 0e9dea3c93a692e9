import type { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import type { Scaling } from '../../transform/scaling.js';
import { listVariables } from '../../verdict/messages.js';
import { LARGEST_RESIDUAL, ROUNDING } from '../../verdict/tolerances.js';
import { variablesOnPlateau } from './plateau.js';
import type { Remainder, StepMeasure } from './remainder.js';
import { SETTLED_CHANGE } from './tolerances.js';

/** Recognises stationary points that are not worth proposing: those on a plateau, and those worse than a known point. */
export class FalseMinima {
  /** Whether one was worse than a feasible point already known. */
  wasAboveCeiling: boolean = false;
  /** Of the last one that lay on a plateau. */
  idleVariables: readonly number[] = [];
  /** Whether the last point that passed was a strict minimum, with every variable settled. */
  wasIsolated: boolean = false;
  private ceiling: number = Infinity;

  constructor(
    private readonly problem: Problem,
    private readonly scaling: Scaling,
    private readonly measure: StepMeasure,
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

  includes(at: Evaluation, violation: number, remainder: Remainder): boolean {
    const excess =
      this.problem.sense * at.objective - this.ceiling - ROUNDING * Math.abs(at.objective);
    // A point that has drifted until its rows hold only to a coarse rounding gets no margin.
    const isCoarse = violation > LARGEST_RESIDUAL;
    if (excess > 0 && (isCoarse || excess > SETTLED_CHANGE * this.measure.objectiveSize(at)))
      return (this.wasAboveCeiling = true);
    this.wasIsolated = remainder.isIsolated && remainder.change <= SETTLED_CHANGE;
    const idle = this.wasIsolated ? [] : variablesOnPlateau(this.problem, this.scaling, at);
    if (idle.length === 0) return false;
    this.idleVariables = idle;
    this.lowerCeiling(at.objective);
    return true;
  }

  /** For the message of a solve that found nothing better. */
  describe(): string | undefined {
    const { idleVariables: idle, problem } = this;
    if (idle.length > 0)
      return `The point is on a plateau: the terms that hold ${listVariables(problem, idle)} have underflowed, so nothing shows the way. Give ${idle.length > 1 ? 'these variables' : 'that variable'} a better start.`;
    return this.wasAboveCeiling
      ? 'Every optimum that was reached is worse than this feasible point. Try other starts, or another method.'
      : undefined;
  }
}
