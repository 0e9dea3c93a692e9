import type { LocalSolution } from '../../local/local-solution.js';
import { solveLocally, type StartingPoint } from '../../local/local-solve.js';
import type { Method } from '../../local/method.js';
import { Run } from '../../local/run.js';
import type { Incumbent } from '../tree/incumbent.js';
import { DistinctOptima } from '../multistart/optima.js';
import type { Scheduler } from '../tree/scheduler.js';

/** A local solve that has not converged by now is not worth the nodes that it costs. */
const LOCAL_ITERATIONS = 150;

/** Runs and counts the local solves of one search, and offers their endings to the incumbent. */
export class LocalSolves {
  readonly optima: DistinctOptima = new DistinctOptima();
  private stepsTaken: number = 0;

  constructor(
    private readonly run: Run,
    private readonly method: Method,
    private readonly scheduler: Scheduler,
    private readonly incumbent: Incumbent,
  ) {}

  get newtonSteps(): number {
    return this.stepsTaken;
  }

  /** Runs a method apart from the history, and keeps nothing of what it finds. */
  *explore(method: Method, start: StartingPoint): Generator<undefined, LocalSolution> {
    const { workspace, settings, clock } = this.run;
    const quiet = { ...settings, onIteration: undefined, maxIterations: LOCAL_ITERATIONS };
    const solution = yield* solveLocally(new Run(workspace, quiet, clock), method, start);
    this.stepsTaken += workspace.steps.count;
    yield* this.scheduler.pause();
    return solution;
  }

  *solveFrom(start: StartingPoint): Generator<undefined, void> {
    const solution = yield* this.explore(this.method, start);
    if (solution.status === 'unbounded') this.scheduler.stop('unbounded');
    if (solution.status === 'optimal') this.optima.add(solution);
    this.incumbent.offerSolution(solution);
  }

  /** Solves from a point without first moving off its bounds, which could leave a narrow basin. */
  *solveNear({ x, multipliers }: StartingPoint): Generator<undefined, void> {
    const { solverState } = this.incumbent;
    const state = solverState && { ...solverState, r: undefined, mu: 0 };
    yield* this.solveFrom({ x, multipliers, state });
  }

  /** Tries to turn the best point into a KKT point. */
  *polish(): Generator<undefined, void> {
    const { incumbent, scheduler } = this;
    const { point } = incumbent;
    if (point && !incumbent.isPolished && !scheduler.isStopped) yield* this.solveNear(point);
    if (point && !incumbent.isPolished && !scheduler.isStopped) yield* this.solveFrom(point);
  }
}
