import { OptionError } from '../errors.js';
import type { Outcome, Search, Subproblem } from './method.js';
import type { Problem } from '../problem/problem.js';
import { maximumNorm } from '../problem/vectors.js';
import { Verdict } from '../verdict/verdict.js';
import { Monitor } from './termination/monitor.js';
import { ActiveSetGuess } from './barrier/active-set-guess.js';
import { Barrier } from './barrier/barrier.js';
import { Finish } from './finish/finish.js';
import { NewtonSystem } from './newton/newton-system.js';
import { Reviewer } from './finish/reviewer.js';
import { StepCount } from './step-count.js';
import { Fitter } from './least-squares/fitter.js';
import { Iterate } from './iterate.js';
import { StandardForm } from './standard-form.js';
import { moveTo } from './start/starting-point.js';
import { SubproblemSolver } from './subproblem-solver.js';

/** A scaled violation this small may be nothing but rounding. */
const ROUNDED_H = 1e-14;
/** Unless its row was scaled so far down that the user would see more than this. */
const UNSCALED_H = 1e-8;

/** All the memory that solving one compiled problem needs. It is kept from solve to solve. */
export class Workspace implements Search {
  readonly iterate: Iterate;
  readonly barrier: Barrier;
  readonly activeSet: ActiveSetGuess;
  readonly solver: SubproblemSolver;
  readonly verdict: Verdict;
  readonly monitor: Monitor;
  readonly reviewer: Reviewer;
  readonly fitter: Fitter;
  readonly steps: StepCount = new StepCount();
  warmR: number | undefined = undefined;

  constructor(readonly problem: Problem) {
    const form = new StandardForm(problem);
    const iterate = (this.iterate = new Iterate(form));
    const system = new NewtonSystem(iterate);
    this.barrier = new Barrier(iterate);
    this.activeSet = new ActiveSetGuess(iterate, this.barrier);
    this.solver = new SubproblemSolver(iterate, this.barrier, this.activeSet, system, this.steps);
    this.verdict = new Verdict(problem);
    this.monitor = new Monitor(problem, form.scaling, this.verdict);
    const finish = new Finish(iterate, system, this.monitor.stepMeasure, this.steps);
    this.reviewer = new Reviewer(iterate, this.barrier, this.solver, finish, this.monitor);
    this.fitter = new Fitter(problem, this.steps);
  }

  get x(): Float64Array {
    return this.iterate.point.evaluation.x.slice();
  }

  get h(): Float64Array {
    return this.iterate.point.h;
  }

  get hNorm(): number {
    return this.iterate.point.hNorm;
  }

  get multipliers(): Float64Array {
    return this.iterate.y;
  }

  get error(): number {
    return this.iterate.kktError(0);
  }

  get leastD(): number {
    return this.solver.leastD;
  }

  get isNearlyFeasible(): boolean {
    const { h, iterate, barrier } = this;
    const largest = maximumNorm(h);
    if (largest <= barrier.mu && barrier.mu > ROUNDED_H) return true;
    const { rows } = iterate.form.scaling;
    return largest <= ROUNDED_H && h.every((value, i) => Math.abs(value) <= UNSCALED_H * rows[i]);
  }

  minimize(subproblem: Subproblem): Generator<undefined, Outcome> {
    const { multipliers, r, t, s } = subproblem;
    // A NaN comes from overflow in the point, which is a failed solve and not a misuse.
    if (multipliers?.length !== this.problem.constraintCount || !(r > 0) || (t ?? s ?? 0) <= 0) {
      throw new OptionError(
        'A subproblem needs one multiplier per constraint, an r above 0, and a t or s above 0.',
      );
    }
    return this.solver.minimize(subproblem);
  }

  moveTo(x: ArrayLike<number>): boolean {
    return moveTo(this, x);
  }
}
