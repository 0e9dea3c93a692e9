import type { Barrier } from '../barrier/barrier.js';
import type { Iterate } from '../iterate.js';
import type { Timer } from '../clock.js';
import type { SubproblemSolver } from '../subproblem-solver.js';
import type { Monitor } from '../termination/monitor.js';
import type { Remainder } from '../termination/remainder.js';
import type { Stop } from '../../verdict/status.js';
import { NEAR_SOLUTION, NEAR_WARM_SOLUTION } from '../termination/tolerances.js';
import type { Finish } from './finish.js';

/** A finish that failed is tried again once the error has fallen to this share, or μ has, which shows the active set more clearly. */
const RETRY_SHARE = 0.01;

/** Stands in where nothing beyond the residuals is asked for. */
const NO_REMAINDER: Remainder = { change: 0, gain: 0, isRounding: false, isIsolated: true };

/** Brings the end of each outer iteration before the monitor, and tries the finish when it is near. */
export class Reviewer {
  private nearError: number = NEAR_SOLUTION;
  private errorAtLastFinish: number = Infinity;
  private muAtLastFinish: number = 0;

  constructor(
    private readonly iterate: Iterate,
    private readonly barrier: Barrier,
    private readonly solver: SubproblemSolver,
    private readonly finish: Finish,
    private readonly monitor: Monitor,
  ) {}

  /** Call at the start of a path. */
  restart(hasGuessedActiveSet: boolean): void {
    this.nearError = hasGuessedActiveSet ? NEAR_WARM_SOLUTION : NEAR_SOLUTION;
    this.errorAtLastFinish = Infinity;
    this.muAtLastFinish = 0;
  }

  /** Undefined means: go on. */
  *review(timer: Timer): Generator<undefined, Stop | undefined> {
    const { solver, finish, monitor } = this;
    const { test } = monitor;
    this.measure();
    // The start of a diverged subproblem is no minimum, even if it is stationary.
    // And once the iterates have run off, all that is asked is whether a point is feasible.
    if (solver.outcome === 'diverged' || monitor.ray) return monitor.review(undefined);
    if (!test.hasSafeguards || test.isIllConditioned) return monitor.review(NO_REMAINDER);
    if (this.isWorthFinishing()) {
      this.errorAtLastFinish = test.error;
      this.muAtLastFinish = this.barrier.mu;
      const remainder = yield* finish.run(timer, solver.d, test.tolerance);
      if (remainder) this.measure();
      const stop = remainder && monitor.reviewFinished(remainder);
      if (stop) return stop;
      finish.undo();
      this.measure();
    }
    if (test.error > test.tolerance) return monitor.review(undefined);
    return monitor.review(yield* finish.remainderOnPath(timer, solver.d));
  }

  private measure(): void {
    const { point, gradient } = this.iterate;
    this.monitor.measure(point.evaluation, gradient.problemMultipliers);
  }

  /** A subproblem may also stall because rounding keeps the error up. */
  private isWorthFinishing(): boolean {
    const { error, tolerance, isFeasible } = this.monitor.test;
    const isNear =
      error <= Math.max(tolerance, this.nearError) ||
      (this.solver.outcome === 'stalled' && isFeasible);
    const hasAdvanced =
      error < RETRY_SHARE * this.errorAtLastFinish ||
      this.barrier.mu < RETRY_SHARE * this.muAtLastFinish;
    return isNear && hasAdvanced;
  }
}
