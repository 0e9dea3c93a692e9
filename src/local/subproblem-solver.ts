import { OptionError } from '../errors.js';
import { maximumNorm } from '../problem/vectors.js';
import type { ActiveSetGuess } from './barrier/active-set-guess.js';
import type { Barrier } from './barrier/barrier.js';
import { DivergenceGuard } from './divergence-guard.js';
import type { Iterate } from './iterate.js';
import type { StepReport } from './line-search/line-search.js';
import { Merit, type Subproblem } from './merit.js';
import { NewtonStepper } from './newton/newton-stepper.js';
import type { NewtonSystem } from './newton/newton-system.js';
import type { Timer } from './clock.js';
import type { StepCount } from './step-count.js';
import { NEAR_WARM_SOLUTION } from './termination/tolerances.js';

/**
 * - `solved`: the gradient is within ε.
 * - `unfinished`: the step allowance ran out while the function was still falling.
 * - `stalled`: no step lowers the function by more than rounding.
 * - `diverged`: the point ran away from the constraints, so r is too small. It has been put back.
 */
export type Outcome = 'solved' | 'unfinished' | 'stalled' | 'diverged';

/** A subproblem that needs more steps is better off with fresh parameters. */
const MOST_STEPS = 50;
/** Steps in a row that lower neither the function nor the error, before giving up. */
const MOST_IDLE_STEPS = 3;
/** An error makes progress when it falls to this share of its least value. */
const PROGRESS = 0.9;
/** By default ε is this share of the error at the start: loose, so that one step often suffices. */
const ERROR_CUT = 0.3;
const LARGEST_EPSILON = 1;
/** ε shrinks by this factor with each subproblem that leaves the violation as it was. */
const STRICTNESS_CUT = 0.1;
/** Far enough out to have the point judged, before anything overflows. */
const HUGE = 1e20;
/** No method sets this many subproblems aside for later: it is looping on a point that never moves. */
const MOST_UNSTARTED = 1000;

/** Minimises one augmented Lagrangian by primal-dual Newton steps. */
export class SubproblemSolver {
  /** Of the last subproblem on this path. */
  outcome: Outcome | undefined = undefined;
  private readonly merit: Merit;
  private readonly stepper: NewtonStepper;
  private readonly guard: DivergenceGuard;
  private timer: Timer = { isDue: (): boolean => false, isLate: (): boolean => false };
  private hasSafeguards: boolean = true;
  /** ‖h‖ before the last subproblem. */
  private lastHNorm: number = Infinity;
  private strictness: number = 1;
  private leastError: number = Infinity;
  private idleSteps: number = 0;
  /** Calls of `minimize` whose generator nobody has run. */
  private unstarted: number = 0;

  constructor(
    private readonly iterate: Iterate,
    private readonly barrier: Barrier,
    private readonly activeSet: ActiveSetGuess,
    system: NewtonSystem,
    steps: StepCount,
  ) {
    this.merit = new Merit(iterate, barrier);
    this.stepper = new NewtonStepper(iterate, this.merit, system, steps);
    this.guard = new DivergenceGuard(iterate, barrier, this.merit);
  }

  /** t / r of the last subproblem. */
  get d(): number {
    return this.merit.d;
  }

  get leastD(): number {
    return this.stepper.leastD;
  }

  /** Where the last step met a value that is not finite, if it did. */
  get undefinedAt(): Float64Array | undefined {
    return this.stepper.undefinedAt;
  }

  begin(timer: Timer): void {
    this.timer = timer;
  }

  /** Forgets what was learnt along the last path. */
  restart(hasSafeguards: boolean): void {
    this.hasSafeguards = hasSafeguards;
    this.outcome = undefined;
    this.unstarted = 0;
    this.lastHNorm = Infinity;
    this.stepper.reset();
  }

  minimize(subproblem: Subproblem): Generator<undefined, Outcome> {
    if (++this.unstarted > MOST_UNSTARTED) this.checkAllStarted();
    return this.start(subproblem);
  }

  /** A generator that is dropped does nothing, which would pass for a stall. */
  checkAllStarted(): void {
    if (this.unstarted === 0) return;
    throw new OptionError(
      'The method calls search.minimize without yield*, so the point never moves. Write yield* search.minimize(…).',
    );
  }

  private *start(subproblem: Subproblem): Generator<undefined, Outcome> {
    this.unstarted--;
    return (this.outcome = yield* this.takeSteps(subproblem));
  }

  private *takeSteps(subproblem: Subproblem): Generator<undefined, Outcome> {
    const { iterate, barrier, stepper, guard, activeSet, timer } = this;
    const epsilon = this.prepare(subproblem);
    for (let count = 0; count < MOST_STEPS; count++) {
      if (timer.isDue()) yield;
      guard.beforeStep();
      const step = yield* stepper.step(timer, activeSet.isGuessing);
      if (!activeSet.follow(step.length / step.cut)) return this.goBack();
      const error = this.measureError();
      const size = maximumNorm(iterate.point.v);
      if (this.hasSafeguards && guard.hasDiverged(size)) return this.goBack();
      if (iterate.point.f < -HUGE || size > HUGE) return 'unfinished';
      const isSolved = error <= epsilon;
      if (!isSolved && this.hasSafeguards) barrier.relieveJam(step);
      const hasStalled = this.hasStalled(step, error);
      if ((isSolved || hasStalled) && !(yield* this.leaveStationaryPoint(error))) {
        return isSolved ? 'solved' : 'stalled';
      }
    }
    return 'unfinished';
  }

  /** Loads the subproblem, lowers μ to suit it, and returns its ε. */
  private prepare(subproblem: Subproblem): number {
    this.merit.load(subproblem);
    this.barrier.cap(subproblem.largestBarrier ?? Infinity);
    const startError = this.barrier.lower();
    const epsilon = this.chooseEpsilon(subproblem, startError);
    this.guard.arm();
    this.lastHNorm = this.iterate.point.hNorm;
    this.leastError = Infinity;
    this.idleSteps = 0;
    return epsilon;
  }

  private hasStalled({ length, hasDescended }: StepReport, error: number): boolean {
    const isProgress = error < PROGRESS * this.leastError || hasDescended;
    this.idleSteps = isProgress ? 0 : this.idleSteps + 1;
    this.leastError = Math.min(this.leastError, error);
    return length === 0 || this.idleSteps >= MOST_IDLE_STEPS;
  }

  /** Returns whether there is a way on from a point that is no minimum after all. */
  private *leaveStationaryPoint(error: number): Generator<undefined, boolean> {
    this.idleSteps = 0;
    return (yield* this.stepper.leaveSaddle(error, this.timer)) || this.barrier.liftIfBalanced();
  }

  private goBack(): Outcome {
    this.guard.goBack();
    this.stepper.reset();
    this.lastHNorm = Infinity;
    return 'diverged';
  }

  private chooseEpsilon({ epsilon }: Subproblem, startError: number): number {
    const { barrier } = this;
    const { h, hNorm } = this.iterate.point;
    if (epsilon !== undefined) return Math.max(epsilon, barrier.tolerance);
    // Only accurate subproblems can tell a violation that is stuck from one that is merely slow.
    const isStuck = Math.abs(hNorm - this.lastHNorm) < (1 - PROGRESS) * hNorm;
    this.strictness =
      isStuck && maximumNorm(h) > barrier.tolerance ? this.strictness * STRICTNESS_CUT : 1;
    // The first steps of a warm start need only bring it within reach of the finish.
    if (this.activeSet.isGuessing && this.outcome === undefined)
      return Math.max(ERROR_CUT * startError, NEAR_WARM_SOLUTION);
    const usual = Math.min(ERROR_CUT * startError, LARGEST_EPSILON);
    return this.strictness * Math.max(usual, barrier.tolerance);
  }

  private measureError(): number {
    const { iterate, merit } = this;
    if (!this.hasSafeguards) return merit.gradientNormBound();
    return Math.max(iterate.dualError(this.barrier.mu), merit.primalError());
  }
}
