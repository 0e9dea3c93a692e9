import { clamp } from '../../problem/vectors.js';
import type { Iterate } from '../iterate.js';
import { LineSearch, NO_STEP, type StepReport } from '../line-search/line-search.js';
import type { Merit } from '../merit.js';
import type { StepCount } from '../step-count.js';
import { NewtonDirection } from './newton-direction.js';
import type { NewtonSystem } from './newton-system.js';
import type { Timer } from '../clock.js';
import { SaddleEscape } from './saddle-escape.js';
import { TrialStep } from '../line-search/trial-step.js';

/** Steps cut below this share, this many times in a row, show that the model reaches too far. */
const DEEP_CUT = 0.1;
const DEEP_CUTS_TOLERATED = 1;
/** After this many steps in a row with a δ, negative curvature is tried; twice as many if it fails. */
const RIDGE_PATIENCE = 8;
/** It must gain this many times what the last Newton step did. */
const RIDGE_GAIN = 3;
/** A backward error past this, after refinement, means that the factors are of no use. */
const USELESS_SOLVE = 1e-6;
/** The least d then grows by this factor, but not so far that the outer iterations slow down. */
const LEAST_D_GROWTH = 10;
const LARGEST_LEAST_D = 1e-8;

/** Takes one safeguarded Newton step at a time. */
export class NewtonStepper {
  /** Below this d the Newton equations have proved too ill-conditioned to solve. */
  leastD: number = 0;
  private readonly newton: NewtonDirection;
  private readonly lineSearch: LineSearch;
  private readonly saddle: SaddleEscape;
  /** A floor on δ, which shortens steps as a trust region would. */
  private damping: number = 0;
  private deepCuts: number = 0;
  private indefiniteSteps: number = 0;
  private ridgePatience: number = RIDGE_PATIENCE;

  constructor(
    private readonly iterate: Iterate,
    private readonly merit: Merit,
    private readonly system: NewtonSystem,
    private readonly steps: StepCount,
  ) {
    this.newton = new NewtonDirection(iterate, merit, this.system);
    const trial = new TrialStep(iterate, merit, this.system);
    this.lineSearch = new LineSearch(iterate, merit, trial);
    this.saddle = new SaddleEscape(iterate, merit, this.system, trial);
  }

  reset(): void {
    this.system.reset();
    this.leastD = this.damping = this.deepCuts = this.indefiniteSteps = 0;
    this.ridgePatience = RIDGE_PATIENCE;
  }

  *step(timer: Timer, isEager: boolean): Generator<undefined, StepReport> {
    const { system, newton, lineSearch } = this;
    system.load(this.merit.d);
    this.steps.add();
    if (
      !(yield* system.factorAsIs(Math.max(this.damping, this.iterate.proximalWeight), timer)) &&
      !(yield* system.convexify(timer))
    )
      return NO_STEP;
    newton.compute();
    this.adaptLeastD();
    // Redundant rows can hide a nonconvex model from the inertia, but not from the slope.
    if (newton.slope > 0 && newton.slope > this.merit.roundingError()) {
      if (!(yield* system.convexify(timer))) return NO_STEP;
      newton.compute();
    }
    const report = lineSearch.search(newton.direction, newton.slope, isEager);
    this.adaptDamping(report);
    return report.length > 0 ? this.leaveRidge(report) : report;
  }

  /** The x of the last trial at which the model was undefined, if the last step met one. */
  get undefinedAt(): Float64Array | undefined {
    return this.lineSearch.undefinedAt;
  }

  /** Call at a stationary point. Returns whether a lower point was found nearby, and moves there. */
  *leaveSaddle(error: number, timer: Timer): Generator<undefined, boolean> {
    const hasLeft = yield* this.saddle.escape(this.newton.direction, error, timer);
    if (hasLeft) this.steps.add();
    return hasLeft;
  }

  /**
   * On a ridge, such as a plane of symmetry, the gradient has no part along the negative curvature.
   * Newton's steps then never leave it, while the δ that it calls for makes them crawl.
   */
  private leaveRidge(report: StepReport): StepReport {
    this.indefiniteSteps = this.system.isIndefinite ? this.indefiniteSteps + 1 : 0;
    if (this.indefiniteSteps < this.ridgePatience) return report;
    const hasLeft = this.saddle.followNegativeCurvature(0, RIDGE_GAIN * report.decrease);
    this.steps.add();
    this.indefiniteSteps = 0;
    this.ridgePatience = hasLeft ? RIDGE_PATIENCE : 2 * this.ridgePatience;
    return hasLeft ? { ...report, length: 1, hasDescended: true } : report;
  }

  /** Redundant rows have only d for a pivot, and dividing by a tiny one rounds H away. */
  private adaptLeastD(): void {
    const { solveError } = this.system;
    if (!(solveError > USELESS_SOLVE && solveError < Infinity)) return;
    this.leastD = clamp(LEAST_D_GROWTH * this.merit.d, this.leastD, LARGEST_LEAST_D);
  }

  private adaptDamping({ cut, hasDescended }: StepReport): void {
    this.deepCuts = cut < DEEP_CUT && hasDescended ? this.deepCuts + 1 : 0;
    if (this.deepCuts > DEEP_CUTS_TOLERATED) {
      // The curvature at which the model's minimum along the direction is the step just taken.
      const { direction, slope } = this.newton;
      let squares = 0;
      for (let j = 0; j < this.iterate.form.n; j++) squares += direction.v[j] ** 2;
      this.damping = squares > 0 ? Math.max(0, -slope / (cut * squares)) : 0;
    } else if (cut === 1 || !hasDescended) {
      this.damping = 0;
    }
  }
}
