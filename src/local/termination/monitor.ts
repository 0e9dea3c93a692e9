import type { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { copy, euclideanNorm, excess } from '../../problem/vectors.js';
import type { Scaling } from '../../transform/scaling.js';
import { isLeastViolation, scaleViolations } from '../../verdict/infeasibility.js';
import type { Infeasibility, Proposal, Ray } from '../../verdict/proposal.js';
import type { Limit, Stop } from '../../verdict/status.js';
import { LARGEST_RESIDUAL } from '../../verdict/tolerances.js';
import type { Verdict } from '../../verdict/verdict.js';
import { floats } from '../../wasm/arena.js';
import { Candidate, Grade } from './candidate.js';
import { ConvergenceTest } from './convergence-test.js';
import { Divergence } from './divergence.js';
import { FalseMinima } from './false-minima.js';
import { findContradiction, isTooLarge } from './linear-programs.js';
import { POLISHED_GAIN, Progress } from './progress.js';
import { StepMeasure, type Remainder } from './remainder.js';
import { SETTLED_CHANGE } from './tolerances.js';

/** Watches the outer iterations, keeps the best point, and says when and why to stop. */
export class Monitor {
  readonly best: Candidate;
  readonly test: ConvergenceTest;
  readonly stepMeasure: StepMeasure;
  readonly falseMinima: FalseMinima;
  /** Along which the iterates ran off. */
  ray: Ray | undefined = undefined;
  private readonly progress: Progress = new Progress();
  private readonly divergence: Divergence;
  private readonly startMultipliers: Float64Array;
  private readonly violations: Float64Array;
  private readonly firstFeasible: Float64Array;
  private hasSeenFeasible: boolean = false;
  private hasSoughtNearerPoint: boolean = false;
  private infeasibility: Infeasibility | undefined;
  private hasTriedLinearPrograms: boolean = false;

  constructor(
    private readonly problem: Problem,
    private readonly scaling: Scaling,
    private readonly verdict: Verdict,
  ) {
    this.best = new Candidate(problem);
    this.test = new ConvergenceTest(problem, scaling, verdict);
    this.stepMeasure = new StepMeasure(problem, scaling, verdict.feasibility);
    this.falseMinima = new FalseMinima(problem, scaling, this.stepMeasure);
    this.divergence = new Divergence(problem, scaling);
    this.startMultipliers = floats(problem.constraintCount);
    this.violations = floats(problem.constraintCount);
    this.firstFeasible = floats(problem.variableCount);
  }

  /** Whether the linear rows contradict one another, so that no other start is worth trying. */
  get hasContradiction(): boolean {
    return this.infeasibility?.weights !== undefined;
  }

  /** Forgets every point. */
  reset(tolerance: number, hasSafeguards: boolean): void {
    this.test.reset(tolerance, hasSafeguards);
    this.best.forget();
    this.falseMinima.reset();
    this.hasSeenFeasible = this.hasSoughtNearerPoint = this.hasTriedLinearPrograms = false;
    this.ray = this.infeasibility = undefined;
    this.restart();
  }

  /** Forgets how progress has gone, but keeps the best point. */
  restart(): void {
    this.progress.reset();
  }

  /** Goes on after convergence, and will stop again only at a point that is as good. */
  reopen(): void {
    this.best.demote();
    this.falseMinima.lowerCeiling(this.best.objective);
  }

  /** Keeps the start as the user gave it, if it is feasible, so that no worse point is returned. */
  noteStart(x: Float64Array, multipliers: ArrayLike<number>): void {
    const { test } = this;
    const start = this.verdict.scratch;
    const { constraintLower, constraintUpper } = this.problem;
    const mayHold = (value: number, i: number): boolean =>
      excess(value, constraintLower[i], constraintUpper[i]) <= LARGEST_RESIDUAL;
    copy(start.x, x);
    if (!start.computeValues() || !start.constraints.every(mayHold) || !start.computeDerivatives())
      return;
    this.startMultipliers.set(multipliers);
    this.note(start, this.startMultipliers);
    if (test.isFeasible) this.falseMinima.lowerCeiling(start.objective);
  }

  /** Keeps a point that no method has led to, such as a start. It may be a maximum. */
  note(at: Evaluation, multipliers: Float64Array): void {
    if (this.best.grade === Grade.None && !this.ray) this.divergence.begin(at);
    this.measure(at, multipliers);
    this.best.offer(this.test.plainGrade, this.test);
  }

  /** Call before a review. */
  measure(at: Evaluation, multipliers: Float64Array): void {
    this.test.measure(at, multipliers);
    if (this.hasSeenFeasible || !this.test.isFeasible) return;
    this.hasSeenFeasible = true;
    copy(this.firstFeasible, at.x);
  }

  /** Reviews a point that the finish reached. Undefined means: go on from where the finish began. */
  reviewFinished(remainder: Remainder): Stop | undefined {
    const { best, test } = this;
    const grade = test.grade(remainder, true);
    if (grade < Grade.Converged) return undefined;
    if (this.falseMinima.includes(test.at, test.residuals.violation, remainder))
      return this.stopAtFalseMinimum();
    const isSettled = remainder.change <= SETTLED_CHANGE;
    if (isSettled) best.forget();
    best.offer(grade, test);
    return isSettled ? 'converged' : undefined;
  }

  /** Reviews the end of an outer iteration, which without a remainder is no minimum. Undefined means: go on. */
  review(remainder: Remainder | undefined): Stop | undefined {
    const { best, test } = this;
    const grade = remainder ? test.grade(remainder, false) : test.plainGrade;
    const isSuspect = remainder && grade >= Grade.Converged && test.hasSafeguards;
    if (isSuspect && this.falseMinima.includes(test.at, test.residuals.violation, remainder))
      return this.stopAtFalseMinimum();
    best.offer(grade, test);
    if (this.hasWayOut()) return 'diverged';
    if (grade >= Grade.Converged && test.isIllConditioned) return 'converged';
    if (best.grade === Grade.Accurate) return this.isWorthPolishing() ? undefined : 'converged';
    const ray = this.ray ? undefined : this.divergence.watch(test.at);
    this.ray ??= ray;
    // Far out, rounding can make any row seem to hold, so those points must not outrank honest ones.
    if (ray && !this.hasSeenFeasible) best.forget();
    if (this.hasWayOut()) return 'diverged';
    return (ray && this.ray) || this.hasStopped() ? this.conclude() : undefined;
  }

  /** The reason to give when the method can do no more. */
  conclude(): Stop {
    const { best } = this;
    if (best.grade >= Grade.Converged) return 'converged';
    if (!this.hasTriedLinearPrograms) this.tryLinearPrograms();
    if (this.hasContradiction) return 'blocked';
    if (this.hasWayOut()) return 'diverged';
    return best.grade === Grade.Violated && this.isBlocked() ? 'blocked' : 'stalled';
  }

  /** The reason to give when a limit cuts the solve short. */
  interrupt(limit: Limit): Stop {
    return this.best.grade >= Grade.Converged ? 'converged' : limit;
  }

  /** It holds this monitor's arrays, and so is valid until the next solve. */
  propose(stop: Stop, cause: string | undefined): Proposal {
    const { best } = this;
    return {
      stop,
      x: stop === 'diverged' ? this.firstFeasible : best.x,
      multipliers: best.multipliers,
      units: this.scaling,
      ray: stop === 'diverged' ? this.ray : undefined,
      infeasibility: stop === 'blocked' ? this.infeasibility : undefined,
      cause: (stop === 'stalled' && this.falseMinima.describe()) || cause,
    };
  }

  /** Where only linear rows are violated, a linear program would have found their contradiction. Without one, the scaling is at fault. */
  private isBlocked(): boolean {
    const { infeasibility, verdict, problem } = this;
    if (!infeasibility || isTooLarge(problem)) return infeasibility !== undefined;
    const at = verdict.scratch;
    at.x.set(infeasibility.x);
    at.compute();
    const isAffine = problem.structure.affineRows();
    return verdict.feasibility.violatedRows(at, infeasibility.units).some((i) => !isAffine[i]);
  }

  private hasStopped(): boolean {
    const { problem, scaling, progress, violations, best } = this;
    const { at, isFeasible, error } = this.test;
    scaleViolations(problem, at.constraints, scaling.rows, violations);
    const violation = isFeasible ? 0 : euclideanNorm(violations);
    if (progress.isBlocked(violation, () => isLeastViolation(problem, at, scaling))) {
      const { variables, rows, objective } = scaling;
      const units = { variables: variables.slice(), rows: rows.slice(), objective };
      this.infeasibility = { x: at.x.slice(), units };
      return true;
    }
    const value = at.objective - problem.structure.constants[problem.constraintCount];
    const size =
      best.grade === Grade.Converged ? this.stepMeasure.objectiveSize(at) : Math.abs(value);
    return progress.hasStopped(error, violation, problem.sense * at.objective, size);
  }

  /** Once a feasible point is known, a ray is either confirmed or dropped. */
  private hasWayOut(): boolean {
    const { ray, divergence } = this;
    if (!ray || !this.hasSeenFeasible) return false;
    const confirmed = [{ ...ray, origin: this.firstFeasible }, ray].find((each) =>
      divergence.leadsOut(each),
    );
    // Far out, rounding spoils the test. The ray is kept, once, until a nearer feasible point is found.
    if (!confirmed && !this.hasSoughtNearerPoint && divergence.isFar(this.firstFeasible)) {
      this.hasSoughtNearerPoint = true;
      this.hasSeenFeasible = false;
    } else this.ray = confirmed;
    return confirmed !== undefined;
  }

  /** A contradiction is sought from the start, since the iterates often drift to where rounding hides it. */
  private tryLinearPrograms(): void {
    const { problem, scaling, divergence, best } = this;
    const at = this.verdict.scratch;
    this.hasTriedLinearPrograms = true;
    copy(at.x, divergence.start);
    this.infeasibility = findContradiction(problem, at, scaling) ?? this.infeasibility;
    if (this.ray || this.hasContradiction) return;
    copy(at.x, best.x);
    if (at.computeValues() && at.computeDerivatives()) this.ray = divergence.findRay(at);
  }

  private stopAtFalseMinimum(): Stop {
    this.best.offer(this.test.plainGrade, this.test);
    return this.conclude();
  }

  private isWorthPolishing(): boolean {
    const { kkt, violationsWorth } = this.best;
    const { tolerance, residuals } = this.test;
    if (kkt <= tolerance && violationsWorth <= POLISHED_GAIN * tolerance) return false;
    return this.progress.isPolishing(residuals, violationsWorth, tolerance);
  }
}
