import type { Problem } from '../../problem/problem.js';
import { unitOf } from '../../transform/scaling.js';
import type { Timer } from '../newton/newton-system.js';
import { naturalStarts } from '../start/natural-starts.js';
import { BOUND_CLEARANCE } from '../start/starting-point.js';
import type { StepCount } from '../step-count.js';
import { OWN_TOLERANCE } from '../termination/tolerances.js';
import { LevenbergMarquardt } from './levenberg-marquardt.js';
import { withinBounds } from '../../problem/vectors.js';

/** A descent that needs more steps is crawling along a valley. Only the best is then let go on, this far. */
const USUAL_STEPS = 300;
const MOST_STEPS = 20_000;
/** How many other starts a fit gets when its own has led nowhere. */
const OTHER_STARTS = 12;
/** They end once their steps have passed over this many entries of the Jacobian: some seconds. */
const MOST_WORK = 2e7;

/** Brings a start near to the minimum of a sum of squares, within the bounds but blind to the constraints. */
export class Fitter {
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
    const { residuals, weights } = squares;
    const solver = (this.solver ??= new LevenbergMarquardt(residuals, this.steps));
    const isFirst = !this.hasDescended;
    if (isFirst && (yield* this.descend(solver, x, weights, USUAL_STEPS, timer))) return;
    this.hasTriedOthers = true;
    const { columns } = residuals.jacobianPattern;
    const lastStep = this.steps.count + MOST_WORK / columns.length;
    const fitted = new Set(columns.filter((j) => j < problem.variableCount).sort());
    for (const start of naturalStarts(problem, x, fitted, OTHER_STARTS)) {
      if (this.steps.count > lastStep) return;
      yield* this.descend(solver, start, weights, USUAL_STEPS, timer);
    }
    if (!this.best) return;
    yield* this.descend(
      solver,
      this.best,
      weights,
      Math.min(MOST_STEPS, lastStep - this.steps.count),
      timer,
    );
  }

  private *descend(
    solver: LevenbergMarquardt,
    x: ArrayLike<number>,
    weights: Float64Array,
    mostSteps: number,
    timer: Timer,
  ): Generator<undefined, boolean> {
    const { problem } = this;
    const within = withinBounds(problem, x);
    const magnitudes = problem.structure.scalesAt(within, false);
    const scales = within.map((_, j) => unitOf(problem, magnitudes, j));
    const start = within.map((value, j) => {
      const inwards = Number(value === problem.lower[j]) - Number(value === problem.upper[j]);
      return value + inwards * BOUND_CLEARANCE * scales[j];
    });
    this.hasDescended = true;
    const hasConverged = yield* solver.descend(start, scales, weights, mostSteps, timer);
    this.keepIfBetter();
    return hasConverged;
  }

  /** An ending that is lower only within the tolerance is the same minimum again. */
  private keepIfBetter(): void {
    const { solver } = this;
    if (!solver || !(solver.value < (1 - OWN_TOLERANCE) * this.least)) return;
    this.least = solver.value;
    this.best = solver.x.slice();
  }
}
