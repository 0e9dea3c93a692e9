import type { CompiledProblem } from '../../compile/compile.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { Evaluation } from '../../problem/evaluation.js';
import { absoluteSum } from '../../problem/vectors.js';
import { ACCUMULATED_ROUNDING, ROUNDING } from '../../verdict/tolerances.js';
import { GapTolerance } from '../../verdict/gap.js';
import type { Units } from '../../verdict/proposal.js';
import { Verdict } from '../../verdict/verdict.js';
import { isBetter, penaltyOf } from '../multistart/ranking.js';
import type { LocalSolution } from '../solution.js';

/** The search gives up this share of the gap, which leaves room for the next. */
const CUTOFF_SHARE = 0.5;
/** A KKT point is returned in place of a better plain point if it costs this share of the gap. */
const KKT_PREFERENCE = 0.4;

type FeasiblePoint = StartingPoint & { readonly units?: Units };

/** The best point that a search has found, and what it takes to beat it. */
export class Incumbent {
  readonly integers: readonly number[];
  readonly verdict: Verdict;
  /** The least objective at a feasible point, negated if it is maximised. */
  value: number = Infinity;
  /** The point that has it. */
  point: FeasiblePoint | undefined = undefined;
  /** The absolute gap that is asked for. */
  allowance: number = 0;
  /** Only points below this are worth looking for. It never rises. */
  cutoff: number = Infinity;
  /** The best ending of a local solve. */
  private ending: LocalSolution | undefined = undefined;
  private readonly tolerance: GapTolerance;
  private readonly at: Evaluation;

  constructor(
    private readonly problem: CompiledProblem,
    gap: number,
  ) {
    this.integers = problem.snapshot.integers;
    this.verdict = new Verdict(problem, this.integers);
    this.tolerance = new GapTolerance(problem, this.integers, gap);
    this.at = new Evaluation(problem);
  }

  /** What the best local solve left for a warm start. */
  get solverState(): LocalSolution['state'] | undefined {
    return this.ending?.state;
  }

  /** Whether the best point has passed the test for a local optimum. */
  get isPolished(): boolean {
    const { ending, problem, value, allowance } = this;
    return (
      ending?.status === 'optimal' &&
      problem.sense * ending.objective <= value + KKT_PREFERENCE * allowance
    );
  }

  get isUnbounded(): boolean {
    return this.ending?.status === 'unbounded';
  }

  /** Call before any box is ruled out, where the objective moves in whole steps. */
  useStep(step: number): void {
    this.tolerance.step = step;
    if (!this.point) return;
    this.evaluate(this.point);
    this.setCutoff(this.point);
  }

  /** Takes a point that no solver has refined, if it is feasible and below the cutoff. Returns whether it did. */
  offerPoint(point: StartingPoint): boolean {
    const { at, problem } = this;
    at.x.set(point.x);
    if (!(problem.sense * problem.objective(at.x) < this.cutoff)) return false;
    this.evaluate(point);
    return this.verdict.feasibility.holds(at, undefined) && this.take(point);
  }

  /** Takes the point of a local solve, if the verdict found it feasible and it is the best so far. */
  offerFeasible(solution: LocalSolution): void {
    if (!solution.isFeasible || !(this.problem.sense * solution.objective < this.value)) return;
    this.evaluate(solution);
    this.take(solution, penaltyOf(solution));
  }

  /** The same for a solve within the model's own bounds, whose ending may therefore be returned. */
  offer(solution: LocalSolution): void {
    if (!this.ending || isBetter(solution, this.ending, this.problem.sense)) this.ending = solution;
    if (!this.isUnbounded) this.offerFeasible(solution);
  }

  /** The point to return. Call after at least one local solve. */
  best(): LocalSolution {
    const { point, verdict } = this;
    const ending = this.ending as LocalSolution;
    if (!point || this.isPolished || this.isUnbounded || point.x === ending.x) return ending;
    const units = point.units ?? ending.units;
    return { ...verdict.decide({ ...point, units, stop: 'stalled' }), state: ending.state };
  }

  /** Call after `evaluate`. The objective's rounding counts against a point, or one that has drifted far out would seem best. */
  private take({ x, multipliers, units }: FeasiblePoint, penalty: number = 0): boolean {
    const { at, problem } = this;
    const terms = at.gradient.map((slope, j) => Math.abs(slope * at.x[j]) || 0);
    for (const j of this.integers) terms[j] = 0;
    const error = absoluteSum(terms, terms.length) * (units ? ROUNDING : ACCUMULATED_ROUNDING);
    const value = problem.sense * at.objective + penalty + (error < Infinity ? error : 0);
    if (!(value < this.value)) return false;
    this.value = value;
    this.point = { x, multipliers, units };
    // Boxes above the last cutoff are gone, so a slightly better point has to make do with the last allowance.
    if (value < this.cutoff) this.setCutoff(this.point);
    return true;
  }

  private setCutoff({ multipliers }: StartingPoint): void {
    this.allowance = this.tolerance.allowanceAt(this.at, Float64Array.from(multipliers));
    this.cutoff = this.value - CUTOFF_SHARE * this.allowance;
  }

  private evaluate({ x }: StartingPoint): void {
    this.at.x.set(x);
    this.at.compute();
  }
}
