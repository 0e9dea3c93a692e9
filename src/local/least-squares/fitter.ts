import type { Problem } from '../../problem/problem.js';
import type { SumOfSquares } from '../../problem/structure.js';
import { unitOf } from '../../transform/scaling.js';
import { gaussNewtonStep } from '../../verdict/least-squares.js';
import type { Timer } from '../clock.js';
import { naturalStarts } from '../start/natural-starts.js';
import { BOUND_CLEARANCE } from '../start/starting-point.js';
import type { StepCount } from '../step-count.js';
import { SETTLED_CHANGE } from '../termination/tolerances.js';
import { LevenbergMarquardt } from './levenberg-marquardt.js';
import { withinBounds } from '../../problem/vectors.js';

type Squares = SumOfSquares<Problem>;

/** A descent that needs more steps is crawling along a valley. Only the best is then let go on, this far. */
const USUAL_STEPS = 300;
const MOST_STEPS = 20_000;
/** A linear problem needs one such step, and one or two to correct its rounding. Any other starts near its minimum. */
const UNDAMPED_STEPS = 10;
/** How many other starts a fit gets when its own has led nowhere. */
const OTHER_STARTS = 12;
/** They end once their steps have passed over this many entries of the Jacobian: some seconds. */
const MOST_WORK = 2e7;

/** Brings a start near to the minimum of a sum of squares, within the bounds but blind to the constraints. */
export class Fitter {
  private readonly solvers: Map<Problem, LevenbergMarquardt> = new Map();
  /** The one for all the residuals, once it has run. */
  private solver: LevenbergMarquardt | undefined;
  private best: Float64Array | undefined;
  private least: number = Infinity;
  private hasDescended: boolean = false;
  private hasTriedOthers: boolean = false;

  constructor(
    private readonly problem: Problem,
    private readonly steps: StepCount,
  ) {}

  /** Forgets every point. */
  reset(): void {
    this.best = undefined;
    this.least = Infinity;
    this.hasDescended = this.hasTriedOthers = false;
  }

  /** The best point reached, even by a descent that was cut short. Each is handed out once. */
  takePoint(): Float64Array | undefined {
    if (this.hasDescended) this.keepIfBetter();
    const { best } = this;
    this.best = undefined;
    return best;
  }

  /** Descends from x. If that leads nowhere, or has been done already, goes on to other starts. */
  *search(x: ArrayLike<number>, timer: Timer): Generator<undefined, void> {
    const { problem } = this;
    const squares = problem.structure.sumOfSquares();
    if (!squares || this.hasTriedOthers) return;
    const isFirst = !this.hasDescended;
    if (isFirst && (yield* this.descend(squares, x, USUAL_STEPS, timer))) return;
    if (this.best && this.solveIllConditioned(this.best)) return;
    this.hasTriedOthers = true;
    const sample = squares.sample?.();
    const { columns } = squares.residuals.jacobianPattern;
    const fitted = new Set(columns.filter((j) => j < problem.variableCount).sort());
    const workOf = ({ count, weights }: Squares): number =>
      columns.length + (count - weights.length) * fitted.size;
    const firstStep = this.steps.count;
    const workLeft = (): number =>
      MOST_WORK - (this.steps.count - firstStep) * workOf(sample ?? squares);
    for (const start of naturalStarts(problem, x, fitted, OTHER_STARTS)) {
      if (workLeft() < 0) return;
      const scout = sample && this.solverFor(sample);
      if (scout) yield* this.run(sample, start, USUAL_STEPS, timer);
      yield* this.descend(squares, scout?.x ?? start, scout ? 0 : USUAL_STEPS, timer);
    }
    if (!this.best) return;
    const stepsLeft = Math.max(sample ? USUAL_STEPS : 0, workLeft() / workOf(squares));
    yield* this.descend(squares, this.best, Math.min(MOST_STEPS, stepsLeft), timer);
  }

  /** Whether the objective is a sum of squares whose variables no constraint reads. */
  isUnconstrained(): boolean {
    const { structure, jacobianPattern, variableCount } = this.problem;
    const read = new Set(jacobianPattern.columns);
    const isRead = (j: number): boolean => j < variableCount && read.has(j);
    return structure.sumOfSquares()?.residuals.jacobianPattern.columns.some(isRead) === false;
  }

  /**
   * Takes undamped Gauss–Newton steps, which see a minimum that rounding hides from both the Hessian and
   * any damping. Returns nothing unless they reach one, and the problem is ill-conditioned enough to need them.
   */
  solveIllConditioned(from: Float64Array): Float64Array | undefined {
    const { structure } = this.problem;
    const squares = structure.hasSquares() && structure.sumOfSquares();
    if (!squares || !this.isUnconstrained()) return undefined;
    for (let x = from, count = 0; count < UNDAMPED_STEPS; count++) {
      const step = gaussNewtonStep(squares, x);
      if (!step?.isIllConditioned || !(step.isMinimum || step.isDescent)) break;
      this.steps.add();
      // The last step is too short to show as a descent, but it removes what slope is left.
      if (step.isMinimum) return step.x;
      x = step.x;
    }
    return undefined;
  }

  private scalesAt(x: Float64Array): Float64Array {
    const magnitudes = this.problem.structure.scalesAt(x, false);
    return x.map((_, j) => unitOf(this.problem, magnitudes, j));
  }

  private *descend(
    squares: Squares,
    x: ArrayLike<number>,
    mostSteps: number,
    timer: Timer,
  ): Generator<undefined, boolean> {
    this.solver = this.solverFor(squares);
    this.hasDescended = true;
    const hasConverged = yield* this.run(squares, x, mostSteps, timer);
    this.keepIfBetter();
    return hasConverged;
  }

  private run(
    squares: Squares,
    x: ArrayLike<number>,
    mostSteps: number,
    timer: Timer,
  ): Generator<undefined, boolean> {
    const { problem } = this;
    const within = withinBounds(problem, x);
    const scales = this.scalesAt(within);
    const start = within.map((value, j) => {
      const inwards = Number(value === problem.lower[j]) - Number(value === problem.upper[j]);
      return value + inwards * BOUND_CLEARANCE * scales[j];
    });
    return this.solverFor(squares).descend(start, scales, squares.weights, mostSteps, timer);
  }

  private solverFor({ residuals }: Squares): LevenbergMarquardt {
    const solver = this.solvers.get(residuals) ?? new LevenbergMarquardt(residuals, this.steps);
    this.solvers.set(residuals, solver);
    return solver;
  }

  /** An ending that is lower only within the tolerance is the same minimum again. */
  private keepIfBetter(): void {
    const { solver } = this;
    if (!solver || !(solver.value < (1 - SETTLED_CHANGE) * this.least)) return;
    this.least = solver.value;
    this.best = solver.x.slice();
  }
}
