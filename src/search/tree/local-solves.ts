import type { Box } from '../../interval/program.js';
import type { Clock } from '../../local/clock.js';
import type { StartingPoint } from '../../local/local-solve.js';
import type { Method } from '../../local/method.js';
import { Journal } from '../continuous/journal.js';
import type { ContinuousSolver } from '../continuous/solver.js';
import { DistinctOptima } from '../multistart/optima.js';
import type { LocalSolution } from '../solution.js';
import type { TreeContext } from './context.js';

/** A local solve that has not converged by now is not worth the boxes that it costs. */
const LOCAL_ITERATIONS = 150;

/** What one solve may have in place of the search's own. */
export interface Overrides {
  readonly box?: Box;
  readonly method?: Method;
  readonly maxIterations?: number;
  readonly clock?: Clock;
}

/** Runs the local solves of a tree, apart from its history, and offers their endings to the incumbent. */
export class LocalSolves {
  readonly optima: DistinctOptima = new DistinctOptima();

  constructor(
    protected readonly context: TreeContext,
    private readonly solver: ContinuousSolver,
    private readonly method: Method,
  ) {}

  /** Keeps nothing of what it finds. */
  *explore(
    start: StartingPoint,
    { box, method = this.method, maxIterations = LOCAL_ITERATIONS, clock }: Overrides,
  ): Generator<undefined, LocalSolution> {
    const { journal, problem, scheduler } = this.context;
    const settings = { ...journal.settings, method, maxIterations, onIteration: undefined };
    const quiet = new Journal(problem, settings, clock ?? journal.clock);
    const bounds = box && {
      lower: Float64Array.from(box, ({ lower }) => lower),
      upper: Float64Array.from(box, ({ upper }) => upper),
    };
    const solution = yield* bounds
      ? this.solver.solveWithin(bounds, quiet, start)
      : this.solver.solve(quiet, start);
    journal.steps += quiet.steps;
    yield* scheduler.pause();
    return solution;
  }

  *solveFrom(start: StartingPoint, overrides: Overrides = {}): Generator<undefined, void> {
    this.keep(yield* this.explore(start, overrides));
  }

  /** Solves from a point without first moving off its bounds, which could leave a narrow basin. */
  *solveNear({ x, multipliers }: StartingPoint): Generator<undefined, void> {
    const { solverState } = this.context.incumbent;
    const state = solverState && { ...solverState, r: undefined, mu: 0 };
    yield* this.solveFrom({ x, multipliers, state });
  }

  /** Tries to turn the best point into a KKT point. */
  *polish(): Generator<undefined, void> {
    const { incumbent, scheduler } = this.context;
    const { point } = incumbent;
    if (point && !incumbent.isPolished && !scheduler.isStopped) yield* this.solveNear(point);
    if (point && !incumbent.isPolished && !scheduler.isStopped) yield* this.solveFrom(point);
  }

  protected keep(solution: LocalSolution): void {
    const { incumbent, scheduler } = this.context;
    if (solution.status === 'optimal') this.optima.add(solution);
    incumbent.offer(solution);
    if (incumbent.isUnbounded) scheduler.stop();
  }
}
