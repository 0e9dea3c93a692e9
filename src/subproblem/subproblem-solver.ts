import { maximumNorm } from '../problem/vectors.js';
import { followActiveSet } from './active-set.js';
import { Barrier } from './barrier.js';
import { Checkpoint } from './checkpoint.js';
import type { Iterate } from './iterate.js';
import { Merit, type Subproblem } from './merit.js';
import { NewtonStepper } from './newton-stepper.js';
import type { Timer } from './newton-system.js';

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
/** A subproblem has run away when ‖h‖ grows by this factor, counting from at least 1 … */
const RUNAWAY_GROWTH = 100;
/** … or by this factor while y − λ̄ takes up nearly all of r … */
const WEAK_GROWTH = 3;
const WEAK_SHARE = 0.9;
/** … or when the gradient grows by this factor, which means a pole outside the feasible set. */
const POLE_GROWTH = 1e8;
/** Nearer to feasibility than this, a pole is the problem's own. */
const CLEARLY_VIOLATED = 1e-4;
/** A ‖h‖ below this share of the point's size may be rounding alone. */
const ROUNDED_SHARE = 1e-12;
/** Far enough out to have the point judged, before anything overflows. */
const HUGE = 1e20;

/** Minimises one augmented Lagrangian by primal-dual Newton steps. */
export class SubproblemSolver {
  private readonly merit: Merit;
  private readonly barrier: Barrier;
  private readonly stepper: NewtonStepper;
  private readonly checkpoint: Checkpoint;
  private timer: Timer = { isDue: (): boolean => false };
  private hasSafeguards: boolean = true;
  private startHNorm: number = 0;
  private startError: number = 0;
  private strictness: number = 1;

  constructor(private readonly iterate: Iterate) {
    this.merit = new Merit(iterate);
    this.barrier = new Barrier(iterate);
    this.stepper = new NewtonStepper(iterate, this.merit);
    this.checkpoint = new Checkpoint(iterate);
  }

  /** Directions computed since `begin`, discarded ones included. */
  get steps(): number {
    return this.stepper.count;
  }

  /** Where the last step met a value that is not finite, if it did. */
  get undefinedAt(): Float64Array | undefined {
    return this.stepper.undefinedAt;
  }

  begin(timer: Timer): void {
    this.timer = timer;
    this.stepper.count = 0;
  }

  /** Forgets what was learnt along the last path. */
  restart(hasSafeguards: boolean): void {
    this.hasSafeguards = hasSafeguards;
    this.startHNorm = Infinity;
    this.barrier.reset();
    this.stepper.reset();
  }

  *minimize(subproblem: Subproblem): Generator<undefined, Outcome> {
    const { iterate, merit, barrier, stepper, timer } = this;
    merit.load(subproblem);
    this.startError = barrier.lower();
    const epsilon = this.chooseEpsilon(subproblem);
    this.startHNorm = iterate.point.hNorm;
    this.checkpoint.save();
    const startF = iterate.point.f;
    let leastError = Infinity;
    let idleSteps = 0;
    for (let count = 0; count < MOST_STEPS; count++) {
      if (timer.isDue()) yield;
      const hasMoved = yield* stepper.step(timer);
      const isDefined = iterate.guessesLeft === 0 || followActiveSet(iterate, stepper.length);
      const error = this.measureError();
      const size = maximumNorm(iterate.point.v);
      if (!isDefined || (this.hasSafeguards && this.hasRunAway(error, size))) {
        this.checkpoint.restore();
        stepper.reset();
        this.startHNorm = Infinity;
        return 'diverged';
      }
      if (iterate.point.f < -HUGE || size > HUGE) return 'unfinished';
      const isProgress = error < PROGRESS * leastError || stepper.hasDescended;
      idleSteps = isProgress ? 0 : idleSteps + 1;
      leastError = Math.min(leastError, error);
      const isSolved = error <= epsilon;
      if (!isSolved && this.hasSafeguards)
        barrier.relieveJam(stepper.blockedAt, stepper.predictedDecrease);
      if (!isSolved && hasMoved && idleSteps < MOST_IDLE_STEPS) continue;
      const goesOn = stepper.leaveSaddle(error) || barrier.liftIfBalanced();
      if (!goesOn) return isSolved ? 'solved' : 'stalled';
      idleSteps = 0;
    }
    barrier.cutIfDriving(startF - iterate.point.f);
    return 'unfinished';
  }

  private chooseEpsilon({ epsilon }: Subproblem): number {
    const { barrier } = this;
    const { h, hNorm } = this.iterate.point;
    if (epsilon !== undefined) return Math.max(epsilon, barrier.tolerance);
    // Only accurate subproblems can tell a violation that is stuck from one that is merely slow.
    const isStuck = Math.abs(hNorm - this.startHNorm) < (1 - PROGRESS) * hNorm;
    this.strictness =
      isStuck && maximumNorm(h) > barrier.tolerance ? this.strictness * STRICTNESS_CUT : 1;
    const usual = Math.min(ERROR_CUT * this.startError, LARGEST_EPSILON);
    return this.strictness * Math.max(usual, barrier.tolerance);
  }

  private measureError(): number {
    const { iterate, merit } = this;
    if (!this.hasSafeguards) return merit.gradientNormBound();
    return Math.max(iterate.dualError(iterate.mu), merit.primalError());
  }

  private hasRunAway(error: number, size: number): boolean {
    const { merit, startHNorm } = this;
    const { point, trial: previous } = this.iterate;
    if (point.hNorm <= ROUNDED_SHARE * size) return false;
    if (point.hNorm > RUNAWAY_GROWTH * Math.max(1, startHNorm)) return true;
    const isAtPole = error > POLE_GROWTH * Math.max(1, this.startError) && point.f < previous.f;
    if (isAtPole && point.hNorm > CLEARLY_VIOLATED) return true;
    return (
      point.hNorm > WEAK_GROWTH * Math.max(startHNorm, merit.t(startHNorm)) &&
      point.hNorm > previous.hNorm &&
      merit.multiplierShift() > WEAK_SHARE * merit.r
    );
  }
}
