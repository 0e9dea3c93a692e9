import { maximumNorm } from '../problem/vectors.js';
import { Checkpoint } from './checkpoint.js';
import type { Iterate } from './iterate.js';
import { LineSearch } from './line-search.js';
import { Merit, type Subproblem } from './merit.js';
import { NewtonDirection } from './newton-direction.js';
import { NewtonSystem, type Timer } from './newton-system.js';
import { SaddleEscape } from './saddle-escape.js';
import { TrialStep } from './trial-step.js';

/**
 * - `solved`: the gradient is within ε.
 * - `unfinished`: the step allowance ran out while the function was still falling.
 * - `stalled`: no step lowers the function by more than rounding.
 * - `diverged`: ‖h‖ ran away, so r is too small. The point is back where it started.
 */
export type Outcome = 'solved' | 'unfinished' | 'stalled' | 'diverged';

const MOST_STEPS = 100;
const RUNAWAY_GROWTH = 100;
const RUNAWAY_FLOOR = 1;
const MOST_IDLE_STEPS = 3;
const HUGE = 1e20;
const BARRIER_ACCURACY = 10;
const BARRIER_CUT = 0.2;
const BARRIER_POWER = 1.5;
const SMALLEST_BARRIER = 1e-30;
const ERROR_CUT = 0.1;
const LARGEST_EPSILON = 1;
const EPS_MU = 10;
const DAMP_CUT = 0;
const DAMP_GROW = 1;

/** Minimises one augmented Lagrangian by primal-dual Newton steps. */
export class SubproblemSolver {
  /** Directions computed since `begin`, discarded ones included. */
  steps: number = 0;
  private isGuarded: boolean = true;
  private timer: Timer = { isDue: (): boolean => false };
  readonly merit: Merit;
  readonly system: NewtonSystem;
  private readonly newton: NewtonDirection;
  private readonly step: TrialStep;
  private readonly lineSearch: LineSearch;
  private readonly saddle: SaddleEscape;
  private readonly checkpoint: Checkpoint;
  private damping: number = 0;
  private isFirst: boolean = true;

  constructor(private readonly iterate: Iterate) {
    this.merit = new Merit(iterate);
    this.system = new NewtonSystem(iterate);
    this.newton = new NewtonDirection(iterate, this.merit, this.system);
    this.step = new TrialStep(iterate, this.merit, this.system);
    this.lineSearch = new LineSearch(iterate, this.merit, this.step);
    this.saddle = new SaddleEscape(iterate, this.system, this.step, this.lineSearch);
    this.checkpoint = new Checkpoint(iterate);
  }

  begin(timer: Timer): void {
    this.timer = timer;
    this.steps = 0;
  }

  restart(isGuarded: boolean): void {
    this.isGuarded = isGuarded;
    this.system.reset();
    this.damping = 0;
    this.isFirst = true;
  }

  *minimize(subproblem: Subproblem): Generator<undefined, Outcome> {
    const { iterate, merit } = this;
    merit.load(subproblem);
    const barrierError = this.lowerBarrier();
    const epsilon =
      subproblem.epsilon ??
      Math.max(Math.min(ERROR_CUT * barrierError, LARGEST_EPSILON), EPS_MU * iterate.mu);
    this.checkpoint.save();
    const runaway = RUNAWAY_GROWTH * Math.max(RUNAWAY_FLOOR, iterate.point.hNorm);
    let leastError = Infinity;
    let idleSteps = 0;
    for (let count = 0; count < MOST_STEPS; count++) {
      if (this.timer.isDue()) yield;
      const hasMoved = yield* this.newtonStep();
      if (this.isGuarded && iterate.point.hNorm > runaway) {
        this.checkpoint.restore();
        return 'diverged';
      }
      if (iterate.point.f < -HUGE || maximumNorm(iterate.point.v) > HUGE) return 'unfinished';
      const error = Math.max(iterate.dualError(iterate.mu), merit.primalError());
      const isProgress = error < 0.9 * leastError || this.step.change < -this.lineSearch.noise;
      idleSteps = isProgress ? 0 : idleSteps + 1;
      leastError = Math.min(leastError, error);
      if (error <= epsilon || !hasMoved || idleSteps >= MOST_IDLE_STEPS) {
        if (this.system.shift > this.damping && this.saddle.escape(error)) {
          this.steps++;
          idleSteps = 0;
          continue;
        }
        return error <= epsilon ? 'solved' : 'stalled';
      }
    }
    return 'unfinished';
  }

  private lowerBarrier(): number {
    const { iterate } = this;
    const violation = maximumNorm(iterate.point.h);
    let error = Math.max(iterate.dualError(iterate.mu), violation);
    while (
      !this.isFirst &&
      iterate.mu > SMALLEST_BARRIER &&
      error <= BARRIER_ACCURACY * iterate.mu
    ) {
      iterate.mu = Math.min(BARRIER_CUT * iterate.mu, iterate.mu ** BARRIER_POWER);
      error = Math.max(iterate.dualError(iterate.mu), violation);
    }
    this.isFirst = false;
    return error;
  }

  private *newtonStep(): Generator<undefined, boolean> {
    const { system, newton, lineSearch } = this;
    system.load(this.merit.d);
    for (let tries = 0; tries < 3; tries++) {
      this.steps++;
      do {
        if (!(yield* system.convexify(this.damping, this.timer))) return false;
      } while (!newton.compute() && system.matrix.tightenPivoting());
      if (lineSearch.search(newton.direction, newton.slope)) {
        if (lineSearch.cut < DAMP_CUT) {
          const { v } = newton.direction;
          let squares = 0;
          for (let j = 0; j < this.iterate.form.n; j++)
            squares += system.shiftWeights[j] * v[j] * v[j];
          this.damping = Math.max(0, (DAMP_GROW * -newton.slope) / squares / lineSearch.cut) || 0;
        } else this.damping = lineSearch.cut === 1 ? 0 : this.damping;
        return true;
      }
      this.damping = Math.max(1e-4, 100 * system.shift);
    }
    this.damping = 0;
    return false;
  }
}
