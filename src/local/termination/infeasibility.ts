import type { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import type { Scaling } from '../../problem/scaling.js';
import { clamp } from '../../problem/vectors.js';
import { roomToFall, type Residuals } from './residuals.js';
import { UNSCALED_TOLERANCE } from './tolerances.js';

/** A violation whose relative slope is below this is at a local minimum. */
const FLAT_VIOLATION = 1e-5;
/** A violation that falls by less than this share in an iteration is hardly moving. */
const SLOW_FALL = 0.1;
/** A fall that grows by this factor each time is only waiting for r, however small it is. */
const GATHERING_PACE = 5;
/** Outer iterations for which a violation must look stuck. */
const PATIENCE = 4;

/** Watches for a violation that has come to rest at a local minimum. */
export class Infeasibility {
  private last: number = Infinity;
  private lastFall: number = Infinity;
  private stuckIterations: number = 0;

  constructor(
    private readonly problem: Problem,
    private readonly scaling: Scaling,
  ) {}

  reset(): void {
    this.last = this.lastFall = Infinity;
    this.stuckIterations = 0;
  }

  /** Call once per outer iteration. */
  isStuck(at: Evaluation, { violation, infeasibility }: Residuals): boolean {
    const fall = this.last - infeasibility;
    const isResting =
      violation > UNSCALED_TOLERANCE &&
      fall < SLOW_FALL * infeasibility &&
      !(this.lastFall > 0 && fall > GATHERING_PACE * this.lastFall) &&
      violationSlope(this.problem, at, this.scaling) <= FLAT_VIOLATION;
    this.last = infeasibility;
    this.lastFall = fall;
    this.stuckIterations = isResting ? this.stuckIterations + 1 : 0;
    return this.stuckIterations >= PATIENCE;
  }
}

/**
 * The projected gradient of the scaled violations' Euclidean norm. Where it vanishes and the norm
 * does not, no small move brings the point nearer to feasibility.
 */
function violationSlope(problem: Problem, at: Evaluation, scaling: Scaling): number {
  const { constraintLower, constraintUpper, lower, upper } = problem;
  let squares = 0;
  const weights = at.constraints.map((value, i) => {
    const missed = scaling.rows[i] * (value - clamp(value, constraintLower[i], constraintUpper[i]));
    squares += missed * missed;
    return scaling.rows[i] * missed;
  });
  const gradient = new Float64Array(problem.variableCount);
  at.jacobian.multiplyTransposed(weights, gradient);
  let largest = 0;
  gradient.forEach((slope, j) => {
    const room = roomToFall(slope, at.x[j], lower[j], upper[j]);
    largest = Math.max(largest, Math.abs(slope) * Math.min(room, Math.max(1, Math.abs(at.x[j]))));
  });
  return largest / squares;
}
