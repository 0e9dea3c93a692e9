import type { LocalSolution } from '../../local/local-solution.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { OWN_TOLERANCE } from '../../local/termination/tolerances.js';
import type { Problem } from '../../problem/problem.js';
import { excess, toArray } from '../../problem/vectors.js';
import type { Certificate } from '../../verdict/certificate.js';
import { measure } from '../measure.js';
import { isBetter } from '../multistart/ranking.js';

/** The search gives up this share of the gap, which leaves room for the next. */
const CUTOFF_SHARE = 0.5;
/** A KKT point is returned in place of a better plain point if it costs this share of the gap. */
const KKT_PREFERENCE = 0.4;

/** The best point that a search has found, and what it takes to beat it. */
export class Incumbent {
  private least: number = Infinity;
  /** The best ending of a local solve, and the feasible point that has `value`. */
  private ending: LocalSolution | undefined = undefined;
  private feasible: StartingPoint | undefined = undefined;

  constructor(
    private readonly problem: Problem,
    readonly gap: number,
    private readonly tolerance: number,
    readonly integers: readonly number[] = [],
    /** The gap is relative to the objective, or to this where the objective is smaller. */
    private readonly unit: number = 1,
  ) {}

  /** The least objective at a feasible point, negated if it is maximised. */
  get value(): number {
    return this.least;
  }

  get point(): StartingPoint | undefined {
    return this.feasible;
  }

  /** What the best local solve left for a warm start. */
  get solverState(): LocalSolution['state'] | undefined {
    return this.ending?.state;
  }

  /** The absolute gap that is asked for. */
  get allowance(): number {
    return this.value < Infinity ? this.gap * Math.max(this.unit, Math.abs(this.value)) : 0;
  }

  /** Only points below this are worth looking for. */
  get cutoff(): number {
    return this.value - CUTOFF_SHARE * this.allowance;
  }

  /** Whether the best point has passed the test for a local optimum. */
  get isPolished(): boolean {
    const { ending, problem, value, allowance } = this;
    return (
      ending?.status === 'optimal' &&
      problem.sense * ending.objective <= value + KKT_PREFERENCE * allowance
    );
  }

  /** A flat row is scaled up as the local solver scales it, or any point would pass. */
  isFeasible(x: ArrayLike<number>, tolerance: number): boolean {
    const { problem } = this;
    const scales = this.ending?.state.scaling?.rows;
    const rows = new Float64Array(problem.constraintCount);
    problem.constraints(Float64Array.from(x), rows);
    return rows.every((value, i) => {
      const missed = excess(value, problem.constraintLower[i], problem.constraintUpper[i]);
      return missed * Math.max(1, scales?.[i] ?? 1) <= tolerance;
    });
  }

  /** Takes a point that is feasible to the tolerance, if it is the best so far. */
  offer({ x, multipliers }: StartingPoint, value: number): void {
    if (!(value < this.value) || value === -Infinity) return;
    this.least = value;
    this.feasible = { x, multipliers };
  }

  /** Takes the ending of a local solve, whatever its status, if it is the best so far. */
  offerSolution(solution: LocalSolution): void {
    const { sense } = this.problem;
    this.offerEnding(solution);
    const { status, violation, x } = solution;
    const isClose =
      violation <= this.tolerance && this.isFeasible(x, Math.max(this.tolerance, OWN_TOLERANCE));
    if (status === 'optimal' || isClose) {
      this.offer(solution, sense * solution.objective);
    }
  }

  /** The same, without a claim that the point is feasible. */
  offerEnding(solution: LocalSolution): void {
    if (!this.ending || isBetter(solution, this.ending, this.problem.sense)) this.ending = solution;
  }

  /** A bound on the minimised objective in the user's terms, if it says anything. */
  certify(bound: number): Certificate | undefined {
    const { sense } = this.problem;
    if (!Number.isFinite(bound)) return undefined;
    if (this.value === Infinity) return { bound: sense * bound, gap: Infinity };
    const value = sense * this.best().objective;
    // A point that is feasible only to the tolerance may beat every truly feasible one.
    const least = Math.min(bound, value);
    return { bound: sense * least, gap: (value - least) / Math.max(1, Math.abs(value)) };
  }

  /** The point to return. Call after at least one local solve. */
  best(): LocalSolution {
    const { feasible, problem } = this;
    const ending = this.ending as LocalSolution;
    if (!feasible || this.isPolished || ending.status === 'unbounded') return ending;
    if (feasible.x === ending.x) return ending;
    const x = Float64Array.from(feasible.x);
    const multipliers = Float64Array.from(feasible.multipliers);
    return {
      ...ending,
      ...measure(problem, x, multipliers, this.integers),
      status: 'stalled',
      message:
        'The best feasible point found has not passed the KKT test. The model may have a kink here (abs, min, max), or no multipliers.',
      x: toArray(x),
      multipliers: toArray(multipliers),
      boundMultipliers: new Array<number>(x.length).fill(0),
    };
  }
}
