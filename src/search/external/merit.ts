import type { Problem } from '../../problem/problem.js';
import { excess } from '../../problem/vectors.js';

/** The ℓ₁ merit function: the objective, and the violation of each constraint on a black box at its price. */
export class Merit {
  readonly prices: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly rows: readonly number[],
  ) {
    this.prices = new Float64Array(problem.constraintCount);
  }

  /** `roots` are the constraints and then the objective. */
  objective(roots: Float64Array): number {
    return this.problem.sense * roots[this.problem.constraintCount];
  }

  miss(roots: Float64Array, i: number): number {
    return excess(roots[i], this.problem.constraintLower[i], this.problem.constraintUpper[i]);
  }

  violation(roots: Float64Array, prices: Float64Array = this.prices): number {
    return this.rows.reduce((total, i) => total + prices[i] * this.miss(roots, i), 0);
  }

  of(roots: Float64Array): number {
    return this.objective(roots) + this.violation(roots);
  }

  /** The objectives are subtracted first, so that a large one does not round the violations away. */
  gain(from: Float64Array, to: Float64Array): number {
    return this.objective(from) - this.objective(to) + (this.violation(from) - this.violation(to));
  }
}
