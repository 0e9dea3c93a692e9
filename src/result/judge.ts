import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import type { Scaling } from '../problem/scaling.js';
import { maximumNorm } from '../problem/vectors.js';
import { Candidate, Grade } from './candidate.js';
import { violationSlope } from './infeasibility.js';
import { Residuals } from './residuals.js';
import type { Status } from './status.js';

/** Unscaled violation and relative stationarity that `optimal` needs, whatever the scaling did. */
export const UNSCALED_TOLERANCE = 1e-6;
/** The same, once further iterations have failed to do better. */
const ROUNDING_TOLERANCE = 1e-4;
/** −log x has a tiny slope at a huge x, but doubling x still gains: that is no optimum. */
const LARGEST_REMAINING_GAIN = 1e-4;
/**
 * An optimal point is refined, for as long as its error falls at this rate, until the KKT norm is
 * within `tolerance` and its violations are worth no more than the second figure times that.
 */
const POLISH_RATE = 0.7;
const POLISHED_GAIN = 10;
/** Objectives and variables beyond this size count as infinite. */
const INFINITE = 1e20;
/** A stalled run that has moved and gained this much, unchecked by any bound, was running off. */
const FAR = 1e9;
/** A violation whose relative slope is below this is at a local minimum. */
const FLAT_VIOLATION = 1e-5;
/** A residual makes progress when it falls to this share of its least value. */
const PROGRESS = 0.9;
/** An objective makes progress when it improves by this share. */
const OBJECTIVE_PROGRESS = 1e-10;
/** Outer iterations without progress before giving up: enough for r to grow by many orders. */
const PATIENCE = 10;
/** The same for a violation that looks stuck, before calling it infeasible. */
const INFEASIBLE_PATIENCE = 4;

/** The one place that decides a status, and only from residuals of the user's own problem. */
export class Judge {
  readonly best: Candidate;
  readonly residuals: Residuals;
  private tolerance: number = 0;
  private firstObjective: number = NaN;
  private lastKkt: number = Infinity;
  private lastGain: number = Infinity;
  private leastKkt: number = Infinity;
  private leastViolation: number = Infinity;
  /** The objective, as minimised, when progress was last made. */
  private recentObjective: number = NaN;
  private lastInfeasibility: number = Infinity;
  private idleIterations: number = 0;
  private stuckIterations: number = 0;
  private hasSeenInfeasible: boolean = false;

  constructor(
    private readonly problem: Problem,
    private readonly scaling: Scaling,
  ) {
    this.best = new Candidate(problem);
    this.residuals = new Residuals(problem);
  }

  /** Forgets every point. */
  reset(tolerance: number): void {
    this.tolerance = this.best.tolerance = tolerance;
    this.lastKkt = this.lastGain = Infinity;
    this.best.grade = Grade.None;
    this.hasSeenInfeasible = false;
    this.restart();
  }

  /** Forgets how progress has gone, but keeps the best point. */
  restart(): void {
    this.leastKkt = this.leastViolation = this.lastInfeasibility = Infinity;
    this.recentObjective = NaN;
    this.idleIterations = this.stuckIterations = 0;
  }

  /** Keeps a point that no method has vouched for, such as a start: it may be a maximum. */
  note(at: Evaluation, multipliers: Float64Array): void {
    const { residuals } = this;
    residuals.measure(at, multipliers);
    if (this.best.grade === Grade.None) this.firstObjective = at.objective;
    const grade = residuals.violation <= UNSCALED_TOLERANCE ? Grade.Feasible : Grade.Violated;
    this.best.offer(grade, at, multipliers, residuals);
  }

  /** Judges the end of an outer iteration. Undefined means: go on. */
  review(at: Evaluation, multipliers: Float64Array): Status | undefined {
    const { residuals, best } = this;
    residuals.measure(at, multipliers);
    best.offer(this.grade(at, multipliers), at, multipliers, residuals);
    if (best.grade === Grade.Optimal) return this.isWorthPolishing() ? undefined : 'optimal';
    if (this.isUnbounded(at)) {
      best.grade = Grade.None;
      best.offer(Grade.Feasible, at, multipliers, residuals);
      return 'unbounded';
    }
    const isStuck = this.isStuckInfeasible(at);
    this.hasSeenInfeasible ||= isStuck;
    return this.isIdle(at) || isStuck ? this.conclude() : undefined;
  }

  /** The status when the method can do no more. */
  conclude(): Status {
    const { grade } = this.best;
    if (grade >= Grade.NearlyOptimal) return 'optimal';
    if (grade === Grade.Feasible && this.hasRunIntoRounding()) return 'unbounded';
    return grade === Grade.Violated && this.hasSeenInfeasible ? 'infeasible' : 'stalled';
  }

  /** The status when a limit cuts the solve short. */
  interrupt(reason: Status): Status {
    return this.best.grade === Grade.Optimal ? 'optimal' : reason;
  }

  private grade(at: Evaluation, multipliers: Float64Array): Grade {
    const { residuals } = this;
    const unscaled = Math.max(residuals.violation, residuals.stationarity);
    if (
      unscaled <= ROUNDING_TOLERANCE &&
      residuals.remainingGain <= LARGEST_REMAINING_GAIN &&
      residuals.scaledError(at, multipliers, this.scaling) <= this.tolerance
    ) {
      return unscaled <= UNSCALED_TOLERANCE ? Grade.Optimal : Grade.NearlyOptimal;
    }
    return residuals.violation <= UNSCALED_TOLERANCE ? Grade.Feasible : Grade.Violated;
  }

  private isWorthPolishing(): boolean {
    const { best, residuals, tolerance } = this;
    if (best.kkt <= tolerance && best.unearnedGain <= POLISHED_GAIN * tolerance) return false;
    const { kkt, unearnedGain } = residuals;
    const isFalling =
      (kkt > tolerance && kkt < POLISH_RATE * this.lastKkt) ||
      (unearnedGain > POLISHED_GAIN * tolerance && unearnedGain < POLISH_RATE * this.lastGain);
    this.lastKkt = kkt;
    this.lastGain = unearnedGain;
    return isFalling;
  }

  private isUnbounded(at: Evaluation): boolean {
    const objective = this.problem.sense * at.objective;
    const hasRunOff =
      this.scaling.objective * objective < -INFINITE ||
      (maximumNorm(at.x) > INFINITE && !(this.problem.sense * this.best.objective < objective));
    return hasRunOff && this.residuals.relativeViolation(at) <= UNSCALED_TOLERANCE;
  }

  /** Far out along a feasible ray, rounding in the constraints ends the run before `INFINITE` does. */
  private hasRunIntoRounding(): boolean {
    const { lower, upper, sense } = this.problem;
    const { x, objective } = this.best;
    const isFarOut = (value: number, j: number): boolean =>
      Math.abs(value) > FAR && Math.abs(value > 0 ? upper[j] : lower[j]) === Infinity;
    return (
      sense * (this.firstObjective - objective) >
        FAR * Math.max(1, Math.abs(this.firstObjective)) && x.some(isFarOut)
    );
  }

  private isStuckInfeasible(at: Evaluation): boolean {
    const { violation, infeasibility } = this.residuals;
    const isStuck =
      violation > UNSCALED_TOLERANCE &&
      infeasibility > PROGRESS * this.lastInfeasibility &&
      violationSlope(this.problem, at, this.scaling) <= FLAT_VIOLATION;
    this.lastInfeasibility = infeasibility;
    this.stuckIterations = isStuck ? this.stuckIterations + 1 : 0;
    return this.stuckIterations >= INFEASIBLE_PATIENCE;
  }

  private isIdle({ objective }: Evaluation): boolean {
    const { kkt, violation } = this.residuals;
    const minimised = this.problem.sense * objective;
    const hasProgressed =
      kkt < PROGRESS * this.leastKkt ||
      (violation > UNSCALED_TOLERANCE && violation < PROGRESS * this.leastViolation) ||
      minimised < this.recentObjective - OBJECTIVE_PROGRESS * Math.abs(minimised);
    this.leastKkt = Math.min(this.leastKkt, kkt);
    this.leastViolation = Math.min(this.leastViolation, violation);
    if (hasProgressed) this.recentObjective = minimised;
    this.idleIterations = hasProgressed ? 0 : this.idleIterations + 1;
    return this.idleIterations >= PATIENCE;
  }
}
