import type { Visit } from '../../external/sites.js';
import type { Problem } from '../../problem/problem.js';
import { excess } from '../../problem/vectors.js';
import { ACCUMULATED_ROUNDING, FEASIBILITY, NOISE_MARGIN } from '../../verdict/tolerances.js';
import type { Step } from './subproblem.js';
import type { Surrogate } from './surrogate.js';

/**
 * The ℓ₁ merit function: the objective, and the violation of each constraint on a black box at its price.
 * It reads `roots`, which are the constraints and then the objective.
 */
export class Merit {
  readonly prices: Float64Array;
  /** The point to return if the search is cut short: the lowest that seemed feasible, or else the least violated. */
  best: Visit;

  constructor(
    private readonly problem: Problem,
    private readonly rows: readonly number[],
    private readonly surrogate: Surrogate,
  ) {
    this.prices = new Float64Array(problem.constraintCount);
    this.best = surrogate.here;
  }

  objective(roots: Float64Array): number {
    return this.problem.sense * roots[this.problem.constraintCount];
  }

  miss(roots: Float64Array, i: number): number {
    return excess(roots[i], this.problem.constraintLower[i], this.problem.constraintUpper[i]);
  }

  violation(roots: Float64Array, prices: Float64Array = this.prices): number {
    return this.rows.reduce((total, i) => total + prices[i] * this.miss(roots, i), 0);
  }

  /** The objectives are subtracted first, so that a large one does not round the violations away. */
  gain(from: Float64Array, to: Float64Array, prices: Float64Array = this.prices): number {
    const relief = this.violation(from, prices) - this.violation(to, prices);
    return this.objective(from) - this.objective(to) + relief;
  }

  /** How far noise can move the gain of that step. A row that is clear of its limits adds none. */
  noiseOf({ multipliers }: Step): number {
    const { noise, here } = this.surrogate;
    const ofRows = this.rows.reduce((total, i) => {
      const miss = this.miss(here.roots, i);
      const counts = multipliers[i] !== 0 || miss > 0;
      return counts ? total + this.prices[i] * (noise[i] + ACCUMULATED_ROUNDING * miss) : total;
    }, 0);
    return NOISE_MARGIN * (noise[this.problem.constraintCount] + ofRows);
  }

  note(visit: Visit): void {
    const { sizes, noise } = this.surrogate;
    const [excessive, least] = [visit, this.best].map(({ roots }) =>
      this.rows.reduce((total, i) => {
        const allowed = FEASIBILITY * Math.min(1, sizes[i]) + NOISE_MARGIN * noise[i];
        return total + Math.max(0, this.miss(roots, i) - allowed);
      }, 0),
    );
    const isLower = this.objective(visit.roots) < this.objective(this.best.roots);
    if (visit.isDefined && (excessive < least || (excessive === least && isLower)))
      this.best = visit;
  }
}
