import type { BoxedProblem } from '../../external/problem.js';
import type { StartingPoint } from '../../local/local-solve.js';
import type { Journal } from '../continuous/journal.js';
import { ContinuousSolver } from '../continuous/solver.js';
import type { LocalSolution } from '../solution.js';
import { Subproblem } from './subproblem.js';
import { TrustRegion } from './trust-region.js';

/** Solves a model with black boxes locally. To every other search, it is a continuous solver like any. */
export class BoxSolver extends ContinuousSolver {
  private readonly subproblem: Subproblem;

  constructor(override readonly problem: BoxedProblem) {
    super(problem);
    this.subproblem = new Subproblem(problem);
  }

  override *solve(journal: Journal, start: StartingPoint): Generator<undefined, LocalSolution> {
    return yield* new TrustRegion(this.problem, this.subproblem, journal).solve(start);
  }
}
