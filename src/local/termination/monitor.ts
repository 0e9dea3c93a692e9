import { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { copy, excess } from '../../problem/vectors.js';
import type { Scaling } from '../../transform/scaling.js';
import { floats } from '../../wasm/arena.js';
import { Candidate, Grade } from './candidate.js';
import { Infeasibility } from './infeasibility.js';
import { Objections } from './false-minima.js';
import { OptimalityTest } from './convergence-test.js';
import type { Remainder } from './remainder.js';
import { POLISHED_GAIN, Progress } from './progress.js';
import { Runaway } from './divergence.js';
import type { Status } from '../../verdict/status.js';
import { OWN_TOLERANCE, UNSCALED_TOLERANCE } from './tolerances.js';

/** A start must be this feasible to set a standard, or its violations could be worth more than the margin. */
const FEASIBLE_START = 1e-9;

/** The one place that decides a status, and only from residuals of the problem in its own units. */
export class Judge {
  readonly best: Candidate;
  readonly test: OptimalityTest;
  readonly objections: Objections;
  /** Where the objective ran off to. That means `unbounded` once a feasible point is known. */
  runawayPoint: Candidate | undefined = undefined;
  private readonly progress: Progress = new Progress();
  private readonly infeasibility: Infeasibility;
  private readonly runaway: Runaway;
  private readonly spare: Evaluation;
  private readonly spareMultipliers: Float64Array;
  private hasSeenInfeasible: boolean = false;
  private hasSeenFeasible: boolean = false;

  constructor(
    private readonly problem: Problem,
    private readonly scaling: Scaling,
  ) {
    this.best = new Candidate(problem);
    this.test = new OptimalityTest(problem, scaling);
    this.objections = new Objections(problem, scaling);
    this.infeasibility = new Infeasibility(problem, scaling);
    this.runaway = new Runaway(problem, scaling);
    this.spare = new Evaluation(problem);
    this.spareMultipliers = floats(problem.constraintCount);
  }

  /** Forgets every point. */
  reset(tolerance: number, hasSafeguards: boolean): void {
    this.test.reset(tolerance, hasSafeguards);
    this.best.forget();
    this.objections.reset();
    this.hasSeenInfeasible = this.hasSeenFeasible = false;
    this.runawayPoint = undefined;
    this.restart();
  }

  /** Forgets how progress has gone, but keeps the best point. */
  restart(): void {
    this.progress.reset();
    this.infeasibility.reset();
  }

  /** Takes back `optimal`, and will grant it again only to a point as good. */
  reopen(): void {
    this.best.demote();
    this.objections.lowerCeiling(this.best.objective);
  }

  /** Grants `optimal` to the best point, which a least-squares test has confirmed. */
  acceptFit(): Status {
    this.best.grade = Grade.NearlyOptimal;
    return 'optimal';
  }

  /** Keeps the start as the user gave it, if it is feasible, so that no worse point is returned. */
  noteStart(x: Float64Array, multipliers: ArrayLike<number>): void {
    const { spare, test } = this;
    const { constraintLower, constraintUpper } = this.problem;
    const holds = (value: number, i: number): boolean =>
      excess(value, constraintLower[i], constraintUpper[i]) <= UNSCALED_TOLERANCE;
    copy(spare.x, x);
    if (!spare.computeValues() || !spare.constraints.every(holds) || !spare.computeDerivatives())
      return;
    this.spareMultipliers.set(multipliers);
    this.note(spare, this.spareMultipliers);
    if (test.holdsTo(FEASIBLE_START)) this.objections.lowerCeiling(spare.objective);
  }

  /** Keeps a point that no method has vouched for, such as a start: it may be a maximum. */
  note(at: Evaluation, multipliers: Float64Array): void {
    if (this.best.grade === Grade.None) this.runaway.begin(at);
    this.measure(at, multipliers);
    this.best.offer(this.test.plainGrade, this.test);
  }

  /** Call before a review. */
  measure(at: Evaluation, multipliers: Float64Array): void {
    const { test } = this;
    test.measure(at, multipliers);
    this.hasSeenFeasible ||=
      test.isFeasible && test.residuals.rowRounding(at, this.scaling) <= UNSCALED_TOLERANCE;
  }

  /** Judges a point that the finish reached. Undefined means: go on from where the finish began. */
  reviewFinished(remainder: Remainder): Status | undefined {
    const { best, test } = this;
    const grade = test.grade(remainder, true);
    if (grade < Grade.NearlyOptimal) return undefined;
    if (this.objections.raise(test, remainder)) return this.sustainObjection();
    const isSettled = remainder.change <= OWN_TOLERANCE;
    if (isSettled) best.forget();
    best.offer(grade, test);
    return isSettled ? 'optimal' : undefined;
  }

  /** Judges the end of an outer iteration, which without a remainder is no optimum. Undefined means: go on. */
  review(remainder: Remainder | undefined): Status | undefined {
    const { best, test, infeasibility } = this;
    const { at, isFeasible } = test;
    const grade = remainder ? test.grade(remainder, false) : test.plainGrade;
    if (remainder && grade >= Grade.NearlyOptimal && this.objections.raise(test, remainder)) {
      return this.sustainObjection();
    }
    best.offer(grade, test);
    if (best.grade === Grade.Optimal) return this.isWorthPolishing() ? undefined : 'optimal';
    if (this.runaway.hasRunOff(at)) this.keepRunawayPoint(at, test.multipliers);
    else if (!(this.runawayPoint && this.hasSeenFeasible)) {
      const isStuck = infeasibility.isStuck(at, isFeasible);
      this.hasSeenInfeasible ||= isStuck;
      const violation = isFeasible ? 0 : infeasibility.norm;
      const hasStopped = this.progress.hasStopped(
        test.error,
        violation,
        this.problem.sense * at.objective,
        Math.max(
          Math.abs(at.objective),
          best.grade === Grade.NearlyOptimal ? test.ownTerms.objectiveSize(at) : 0,
        ),
      );
      if (!isStuck && !hasStopped) return undefined;
    }
    return this.conclude();
  }

  /** The status when the method can do no more. */
  conclude(): Status {
    const { best, spare } = this;
    if (best.grade >= Grade.NearlyOptimal && !this.runawayPoint) return 'optimal';
    if (best.grade === Grade.Feasible) {
      copy(spare.x, best.x);
      spare.computeValues();
      spare.computeDerivatives();
      if (this.runaway.hasRunIntoRounding(spare)) this.keepRunawayPoint(spare, best.multipliers);
    }
    if (this.runawayPoint && this.hasSeenFeasible) return 'unbounded';
    return best.grade === Grade.Violated && this.hasSeenInfeasible ? 'infeasible' : 'stalled';
  }

  /** The status when a limit cuts the solve short. */
  interrupt(reason: Status): Status {
    return this.best.grade === Grade.Optimal ? 'optimal' : reason;
  }

  /** The point to return with a status. */
  pointFor(status: Status): Candidate {
    return (status === 'unbounded' && this.runawayPoint) || this.best;
  }

  private sustainObjection(): Status {
    this.best.offer(this.test.plainGrade, this.test);
    return this.conclude();
  }

  private keepRunawayPoint(at: Evaluation, multipliers: Float64Array): void {
    this.test.measure(at, multipliers);
    this.runawayPoint = new Candidate(this.problem);
    this.runawayPoint.offer(Grade.Feasible, this.test);
    // Far out, rounding can make any row hold, so those points must not outrank honest ones.
    if (!this.hasSeenFeasible) this.best.forget();
  }

  private isWorthPolishing(): boolean {
    const { kkt, violationsWorth } = this.best;
    const { tolerance, residuals } = this.test;
    if (kkt <= tolerance && violationsWorth <= POLISHED_GAIN * tolerance) return false;
    return this.progress.isPolishing(residuals, tolerance);
  }
}
