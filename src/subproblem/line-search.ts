import { addScaled, maximumNorm } from '../problem/vectors.js';
import type { Direction } from './direction.js';
import type { Iterate } from './iterate.js';
import type { Merit } from './merit.js';
import type { TrialStep } from './trial-step.js';

/** Armijo's share of the predicted decrease. */
const SUFFICIENT_DECREASE = 1e-4;
/** Interpolation may cut a rejected step to between these shares of its length. */
const DEEPEST_CUT = 0.25;
const SHALLOWEST_CUT = 0.5;
/** Enough cuts to bring any direction down to rounding. */
const MOST_CUTS = 60;
/** No step moves further than this multiple of the point's own size. */
const LONGEST_RELATIVE_STEP = 100;
/** Roundings that a sum of terms is assumed to carry. */
const ROUNDING = 10 * Number.EPSILON;
const DUAL_MODE = 0;
const Z_MODE: number = 0;
const PROJECT = 0;

/** Backtracking on the merit function. */
export class LineSearch {
  /** Of the last accepted step, as a share of its direction. */
  length: number = 0;
  /** The last accepted length over the first one tried. */
  cut: number = 1;
  /** The merit function's rounding error at the point the search left. */
  noise: number = 0;
  private readonly rowSizes: Float64Array;

  constructor(
    private readonly iterate: Iterate,
    private readonly merit: Merit,
    private readonly step: TrialStep,
  ) {
    this.rowSizes = new Float64Array(iterate.form.m);
  }

  /** Moves the iterate along a descent direction, or returns false and leaves it. */
  search(direction: Direction, slope: number): boolean {
    const { iterate, step } = this;
    const reach = LONGEST_RELATIVE_STEP * Math.max(1, maximumNorm(iterate.point.v));
    const free = Math.min(1, reach / maximumNorm(direction.v));
    const first = Math.min(free, step.longestLength(direction));
    this.noise = this.estimateNoise();
    if (PROJECT && first < 0.5 * free) {
      for (
        let length = free, c = 0;
        length > 2 * first && c < PROJECT;
        length = Math.sqrt(length * first), c++
      ) {
        if (
          step.attempt(direction, length, Math.min(first * slope, 0)) &&
          this.accept(direction, length)
        ) {
          this.cut = 1;
          return true;
        }
      }
    }
    let length = first;
    for (let cuts = 0; cuts < MOST_CUTS && length > 0; cuts++) {
      const allowed = SUFFICIENT_DECREASE * length * Math.min(slope, 0) + this.noise;
      if (step.attempt(direction, length, allowed) && this.accept(direction, length)) {
        this.cut = length / first;
        return true;
      }
      const parabola = (-slope * length) / (2 * (step.change - slope * length));
      length *= parabola > DEEPEST_CUT ? Math.min(parabola, SHALLOWEST_CUT) : DEEPEST_CUT;
    }
    return false;
  }

  /** Makes the trial point current, unless a derivative is undefined there. */
  accept(direction: Direction, length: number): boolean {
    const { iterate } = this;
    if (!iterate.trial.evaluation.computeDerivatives()) return false;
    this.length = length;
    const dualLength = this.stepBoundMultipliers(direction);
    addScaled(
      iterate.y,
      DUAL_MODE === 0
        ? length
        : DUAL_MODE === 1
          ? 1
          : DUAL_MODE === 2
            ? dualLength
            : Math.max(length, dualLength),
      direction.y,
    );
    iterate.swapPoints();
    iterate.confineBoundMultipliers();
    iterate.updateGradient();
    return true;
  }

  estimateNoise(): number {
    const { form, point, y } = this.iterate;
    const { x, gradient, jacobian } = point.evaluation;
    const { rowSizes } = this;
    const { d } = this.merit;
    let size = 0;
    for (let j = 0; j < form.n; j++) size += Math.abs(gradient[j] * x[j]);
    let noise =
      ROUNDING *
      (Math.abs(point.f) + form.scaling.objective * size + this.iterate.mu * form.boundCount);
    jacobian.rowSizes(x, rowSizes);
    for (let i = 0; i < form.m; i++) {
      const error = ROUNDING * (form.scaling.rows[i] * rowSizes[i] + Math.abs(point.v[form.n + i]));
      noise += error * (Math.abs(y[i]) + (Math.abs(point.h[i]) + error) / d);
    }
    return noise;
  }

  private stepBoundMultipliers(direction: Direction): number {
    const { form, point, z, mu } = this.iterate;
    const { boundCount, boundEntry, boundSide } = form;
    const { gaps } = point;
    const { shareKept } = this.step;
    let fastest = 0;
    for (let k = 0; k < boundCount; k++) {
      const rate = 1 - (mu / z[k] - boundSide[k] * direction.v[boundEntry[k]]) / gaps[k];
      if (rate > fastest) fastest = rate;
    }
    const common = Math.min(1, (1 - shareKept) / fastest);
    const length = Z_MODE === 0 ? common : Z_MODE === 2 ? Math.max(common, this.length) : 1;
    const moved = Z_MODE === 3 ? this.length : 1;
    for (let k = 0; k < boundCount; k++) {
      const target = (mu - z[k] * boundSide[k] * moved * direction.v[boundEntry[k]]) / gaps[k];
      z[k] = Math.max(z[k] + length * (target - z[k]), shareKept * z[k]);
    }
    return common;
  }
}
