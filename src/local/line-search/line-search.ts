import { addScaled, maximumNorm } from '../../problem/vectors.js';
import type { Direction } from '../newton/direction.js';
import type { Iterate } from '../iterate.js';
import type { Merit } from '../merit.js';
import type { TrialStep } from './trial-step.js';

/** Armijo's share of the predicted decrease. */
const SUFFICIENT_DECREASE = 1e-4;
/** Interpolation may cut a rejected step to between these shares of its length. */
const DEEPEST_CUT = 0.25;
const SHALLOWEST_CUT = 0.5;
/** Enough cuts to bring any direction down to rounding. */
const MOST_CUTS = 60;
/** No step moves further than this multiple of the point's own size. */
const LONGEST_RELATIVE_STEP = 10;
/** A projected step is worth trying if it is this many times longer than the bounds allow. */
const PROJECTION_GAIN = 2;
const PROJECTIONS = 2;
/**
 * A function can hide cancellation that no estimate sees. So where the predicted decrease is below
 * the first share of the objective, a rise up to the second is put down to rounding.
 */
const UNMEASURABLE_DECREASE = 1e-12;
const HIDDEN_ROUNDING = 1e-10;

/** Backtracking on the merit function. */
export class LineSearch {
  /** Of the last step, as a share of its direction. */
  length: number = 0;
  /** The last accepted length over the first one tried. */
  cut: number = 1;
  /** The merit function's rounding error at the point the search left. */
  noise: number = 0;

  constructor(
    private readonly iterate: Iterate,
    private readonly merit: Merit,
    private readonly step: TrialStep,
  ) {}

  /** Moves the iterate along a descent direction, or returns false and leaves it. */
  search(direction: Direction, slope: number): boolean {
    const { iterate, step } = this;
    const reach = LONGEST_RELATIVE_STEP * Math.max(1, maximumNorm(iterate.point.v));
    const whole = Math.min(1, reach / maximumNorm(direction.v));
    const first = Math.min(whole, step.longestLength(direction));
    const descent = Math.min(slope, 0);
    this.estimateNoise(slope);
    this.length = 0;
    this.cut = 1;
    if (this.tryProjections(direction, whole, first, first * descent)) return true;

    for (let cuts = 0, length = first; cuts < MOST_CUTS && length > 0; cuts++) {
      const allowed = SUFFICIENT_DECREASE * length * descent + this.noise;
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
    // y moves even when the point hardly does, or a Hessian that misled once would mislead again.
    addScaled(iterate.y, Math.max(length, dualLength), direction.y);
    iterate.swapPoints();
    iterate.confineBoundMultipliers();
    iterate.updateGradient();
    return true;
  }

  /**
   * Goes past the first bound in the way, with each entry stopping short of its own, so that many
   * bounds can become active at once. It must gain more than the plain step could.
   */
  private tryProjections(
    direction: Direction,
    whole: number,
    plain: number,
    allowed: number,
  ): boolean {
    const worthwhile = this.iterate.guessesLeft > 0 ? plain : PROJECTION_GAIN * plain;
    let length = whole;
    for (let count = 0; count < PROJECTIONS && length > worthwhile; count++) {
      if (this.step.attempt(direction, length, allowed) && this.accept(direction, length)) {
        return true;
      }
      length = Math.sqrt(length * plain);
    }
    return false;
  }

  private estimateNoise(slope: number): void {
    const { point, form } = this.iterate;
    const size = Math.abs(point.f) + Math.min(1, form.scaling.objective);
    const hidden = -slope <= UNMEASURABLE_DECREASE * size ? HIDDEN_ROUNDING * size : 0;
    this.noise = Math.max(this.merit.roundingError(), hidden);
  }

  /** Takes z's Newton step, as far as keeps it positive, and returns that length. */
  private stepBoundMultipliers(direction: Direction): number {
    const { form, point, z, mu } = this.iterate;
    const { boundCount, boundEntry, boundSide } = form;
    const { gaps } = point;
    const { shareKept } = this.step;
    const length = Math.min(1, (1 - shareKept) / this.fastestMultiplierFall(direction));
    for (let k = 0; k < boundCount; k++) {
      const target = (mu - z[k] * boundSide[k] * direction.v[boundEntry[k]]) / gaps[k];
      z[k] = Math.max(z[k] + length * (target - z[k]), shareKept * z[k]);
    }
    return length;
  }

  private fastestMultiplierFall(direction: Direction): number {
    const { form, point, z, mu } = this.iterate;
    const { boundCount, boundEntry, boundSide } = form;
    let fastest = 0;
    for (let k = 0; k < boundCount; k++) {
      const rate = 1 - (mu / z[k] - boundSide[k] * direction.v[boundEntry[k]]) / point.gaps[k];
      if (rate > fastest) fastest = rate;
    }
    return fastest;
  }
}
