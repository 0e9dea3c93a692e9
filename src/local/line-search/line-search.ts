import { copy, maximumNorm } from '../../problem/vectors.js';
import type { Direction } from '../newton/direction.js';
import type { Iterate } from '../iterate.js';
import type { Merit } from '../merit.js';
import { floats } from '../../wasm/arena.js';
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

/** What became of a step. */
export interface StepReport {
  /** As a share of the direction: 0 if no step was found. */
  readonly length: number;
  /** That length over the first one tried. */
  readonly cut: number;
  /** The merit function's fall, and the fall that its slope predicted for the whole direction. */
  readonly decrease: number;
  readonly predictedDecrease: number;
  /** Whether the fall is more than the merit function's rounding error. */
  readonly hasDescended: boolean;
}

export const NO_STEP: StepReport = {
  length: 0,
  cut: 1,
  decrease: 0,
  predictedDecrease: 0,
  hasDescended: false,
};

/** Backtracking on the merit function. */
export class LineSearch {
  private hasMetUndefined: boolean = false;
  private readonly lastUndefined: Float64Array;

  constructor(
    private readonly iterate: Iterate,
    private readonly merit: Merit,
    private readonly step: TrialStep,
  ) {
    this.lastUndefined = floats(iterate.form.n);
  }

  /** The last x tried at which the model was undefined, in the last search. */
  get undefinedAt(): Float64Array | undefined {
    return this.hasMetUndefined ? this.lastUndefined : undefined;
  }

  /** Moves the iterate along a descent direction, if it can. An eager search projects for any gain. */
  search(direction: Direction, slope: number, isEager: boolean): StepReport {
    const { iterate, step } = this;
    const reach = LONGEST_RELATIVE_STEP * Math.max(1, maximumNorm(iterate.point.v));
    const whole = Math.min(1, reach / maximumNorm(direction.v));
    const first = Math.min(whole, step.longestLength(direction));
    const noise = this.merit.roundingError();
    this.hasMetUndefined = false;
    const worthwhile = isEager ? first : PROJECTION_GAIN * first;
    const projected = this.project(direction, slope, whole, first, worthwhile);
    const length = projected || this.backtrack(direction, slope, first, noise);
    if (length === 0) return NO_STEP;
    const cut = projected ? 1 : length / first;
    const decrease = -step.change;
    return { length, cut, decrease, predictedDecrease: -slope, hasDescended: decrease > noise };
  }

  /**
   * Goes past the first bound in the way, with each entry stopping short of its own, so that many
   * bounds can become active at once. It must gain more than the plain step could.
   */
  private project(
    direction: Direction,
    slope: number,
    whole: number,
    plain: number,
    worthwhile: number,
  ): number {
    let length = whole;
    for (let count = 0; count < PROJECTIONS && length > worthwhile; count++) {
      if (this.take(direction, length, plain * Math.min(slope, 0))) return length;
      length = Math.sqrt(length * plain);
    }
    return 0;
  }

  private backtrack(direction: Direction, slope: number, first: number, noise: number): number {
    for (let cuts = 0, length = first; cuts < MOST_CUTS && length > 0; cuts++) {
      const allowed = SUFFICIENT_DECREASE * length * Math.min(slope, 0) + noise;
      if (this.take(direction, length, allowed)) return length;
      const parabola = (-slope * length) / (2 * (this.step.change - slope * length));
      length *= parabola > DEEPEST_CUT ? Math.min(parabola, SHALLOWEST_CUT) : DEEPEST_CUT;
    }
    return 0;
  }

  private take(direction: Direction, length: number, allowed: number): boolean {
    const { step } = this;
    if (step.attempt(direction, length, allowed)) return step.accept(direction, length);
    if (!step.isDefined) {
      this.hasMetUndefined = true;
      copy(this.lastUndefined, this.iterate.trial.evaluation.x);
    }
    return false;
  }
}
