import type { Box } from '../../interval/program.js';
import { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { addScaled, clamp, dot, euclideanNorm, maximumNorm } from '../../problem/vectors.js';

/** The slacks' fixed point is approached linearly, and any slacks give a true value. */
const SLACK_ROUNDS = 8;
/** In widths of the box. The first reaches a corner. */
const STEP_LENGTHS = [16, 1, 1 / 4, 1 / 16];

/** A point, with the sharp Lagrangian there. */
export interface SharpPoint {
  readonly x: Float64Array;
  readonly h: Float64Array;
  readonly t: number;
  /** The objective, negated if it is maximised. */
  readonly f: number;
  /** Infinite where the model is undefined. */
  readonly value: number;
}

/** f + λᵀh + r‖h‖, where hᵢ = cᵢ − slackᵢ and each slack lies between its row's limits. */
export class SharpLagrangian {
  constructor(
    private readonly problem: Problem,
    readonly multipliers: Float64Array,
    readonly r: number,
  ) {}

  at(x: Float64Array): SharpPoint {
    const { problem, multipliers, r } = this;
    const { constraintLower, constraintUpper, constraintCount } = problem;
    const f = problem.sense * problem.objective(x);
    const rows = new Float64Array(constraintCount);
    const h = new Float64Array(constraintCount);
    problem.constraints(x, rows);
    let t = 0;
    // For a given t the best hᵢ is the one nearest to −λᵢt/r.
    for (let round = 0; round < SLACK_ROUNDS; round++) {
      for (let i = 0; i < constraintCount; i++) {
        const wanted = (-multipliers[i] * t) / r;
        h[i] = clamp(wanted, rows[i] - constraintUpper[i], rows[i] - constraintLower[i]);
      }
      t = euclideanNorm(h);
    }
    const value = f + dot(multipliers, h) + r * t;
    const isDefined = Number.isFinite(value) && rows.every(Number.isFinite);
    return { x, h, t, f, value: isDefined ? value : Infinity };
  }

  /** The lowest of a few points down the slope of f + yᵀh, within the box. */
  descend(from: SharpPoint, y: Float64Array, box: Box): SharpPoint {
    const evaluation = new Evaluation(this.problem, from.x);
    if (!evaluation.computeValues() || !evaluation.computeDerivatives()) return from;
    const slopes = new Float64Array(box.length);
    evaluation.jacobian.multiplyTransposed(y, slopes);
    addScaled(slopes, this.problem.sense, evaluation.gradient);
    box.forEach(({ width }, j) => (slopes[j] *= width));
    const steepest = maximumNorm(slopes) || 1;
    let lowest = from;
    for (const length of STEP_LENGTHS) {
      const x = Float64Array.from(box, ({ lower, upper, width }, j) =>
        clamp(from.x[j] - (length * width * slopes[j]) / steepest, lower, upper),
      );
      const trial = this.at(x);
      if (trial.value < lowest.value) lowest = trial;
    }
    return lowest;
  }

  /**
   * The largest θ ≤ 1 with ‖θy − λ‖ ≤ r, so that f + θyᵀh is a minorant. There is one, because the
   * dual updates keep ‖λ‖ below r.
   */
  shareWithinBall(y: Float64Array): number {
    const { multipliers, r } = this;
    const squares = dot(y, y);
    if (squares === 0) return 1;
    const along = dot(y, multipliers);
    const room = Math.max(0, r * r - dot(multipliers, multipliers));
    return clamp((along + Math.sqrt(along * along + squares * room)) / squares || 0, 0, 1);
  }
}
