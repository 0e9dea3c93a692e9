import { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import type { Scaling } from '../../problem/scaling.js';
import { Candidate, Grade } from './candidate.js';
import { Infeasibility } from './infeasibility.js';
import { POLISHED_GAIN, Progress } from './progress.js';
import { Residuals } from './residuals.js';
import { Runaway } from './runaway.js';
import type { Status } from './status.js';
import { LARGEST_REMAINING_GAIN, ROUNDING_TOLERANCE, UNSCALED_TOLERANCE } from './tolerances.js';

/** The one place that decides a status, and only from residuals of the user's own problem. */
export class Judge {
  readonly best: Candidate;
  readonly residuals: Residuals;
  /** Where the objective ran off to. That means `unbounded` once a feasible point is known. */
  runawayPoint: Candidate | undefined = undefined;
  private readonly progress: Progress = new Progress();
  private readonly infeasibility: Infeasibility;
  private readonly runaway: Runaway;
  private hasSeenInfeasible: boolean = false;
  private hasSeenFeasible: boolean = false;

  constructor(
    private readonly problem: Problem,
    private readonly scaling: Scaling,
  ) {
    this.best = new Candidate(problem);
    this.residuals = new Residuals(problem);
    this.infeasibility = new Infeasibility(problem, scaling);
    this.runaway = new Runaway(problem);
  }

  /** Forgets every point. */
  reset(tolerance: number): void {
    this.best.tolerance = tolerance;
    this.best.grade = Grade.None;
    this.hasSeenInfeasible = this.hasSeenFeasible = false;
    this.runawayPoint = undefined;
    this.restart();
  }

  /** Forgets how progress has gone, but keeps the best point. */
  restart(): void {
    this.progress.reset();
    this.infeasibility.reset();
  }

  /** Keeps a point that no method has vouched for, such as a start: it may be a maximum. */
  note(at: Evaluation, multipliers: Float64Array): void {
    const { residuals, best } = this;
    if (best.grade === Grade.None) this.runaway.begin(at);
    this.measure(at, multipliers);
    best.offer(this.plainGrade(), at, multipliers, residuals);
  }

  /** Judges the end of an outer iteration. Undefined means: go on. */
  review(at: Evaluation, multipliers: Float64Array, mayBeMinimum: boolean): Status | undefined {
    const { residuals, best, problem } = this;
    this.measure(at, multipliers);
    const grade = mayBeMinimum ? this.grade(at, multipliers) : this.plainGrade();
    best.offer(grade, at, multipliers, residuals);
    if (best.grade === Grade.Optimal) return this.isWorthPolishing() ? undefined : 'optimal';
    if (this.runaway.hasRunOff(at, residuals)) {
      this.keepRunawayPoint(at, multipliers);
      return this.conclude();
    }
    if (this.runawayPoint && this.hasSeenFeasible) return this.conclude();
    const isStuck = this.infeasibility.isStuck(at, residuals);
    this.hasSeenInfeasible ||= isStuck;
    const hasStopped = this.progress.hasStopped(residuals, problem.sense * at.objective);
    return isStuck || hasStopped ? this.conclude() : undefined;
  }

  /** The status when the method can do no more. */
  conclude(): Status {
    const { best } = this;
    if (best.grade >= Grade.NearlyOptimal && !this.runawayPoint) return 'optimal';
    if (best.grade === Grade.Feasible && this.runaway.hasRunIntoRounding(best)) {
      const at = new Evaluation(this.problem, best.x.slice());
      at.computeValues();
      at.computeDerivatives();
      this.keepRunawayPoint(at, best.multipliers);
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

  private measure(at: Evaluation, multipliers: Float64Array): void {
    const { residuals } = this;
    residuals.measure(at, multipliers);
    this.hasSeenFeasible ||=
      residuals.violation <= UNSCALED_TOLERANCE && residuals.rowRounding(at) <= UNSCALED_TOLERANCE;
  }

  private keepRunawayPoint(at: Evaluation, multipliers: Float64Array): void {
    this.residuals.measure(at, multipliers);
    this.runawayPoint = new Candidate(this.problem);
    this.runawayPoint.offer(Grade.Feasible, at, multipliers, this.residuals);
    // Far out, rounding can make any row hold, so those points must not outrank honest ones.
    if (!this.hasSeenFeasible) this.best.grade = Grade.None;
  }

  private grade(at: Evaluation, multipliers: Float64Array): Grade {
    const { residuals } = this;
    const unscaled = Math.max(residuals.violation, residuals.stationarity);
    if (
      unscaled <= ROUNDING_TOLERANCE &&
      residuals.remainingGain <= LARGEST_REMAINING_GAIN &&
      residuals.scaledError(at, multipliers, this.scaling) <= this.best.tolerance
    ) {
      return unscaled <= UNSCALED_TOLERANCE ? Grade.Optimal : Grade.NearlyOptimal;
    }
    return this.plainGrade();
  }

  private plainGrade(): Grade {
    return this.residuals.violation <= UNSCALED_TOLERANCE ? Grade.Feasible : Grade.Violated;
  }

  private isWorthPolishing(): boolean {
    const { kkt, violationsWorth, tolerance } = this.best;
    if (kkt <= tolerance && violationsWorth <= POLISHED_GAIN * tolerance) return false;
    return this.progress.isPolishing(this.residuals, tolerance);
  }
}
