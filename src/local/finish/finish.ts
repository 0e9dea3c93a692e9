import { seededRandom } from '../../problem/random.js';
import { addScaled, copy, dot, maximumNorm, rescale } from '../../problem/vectors.js';
import { SavedIterate, type Iterate } from '../iterate.js';
import type { NewtonSystem } from '../newton/newton-system.js';
import type { Timer } from '../clock.js';
import type { StepCount } from '../step-count.js';
import type { StepMeasure, Remainder } from '../termination/remainder.js';
import { SETTLED_CHANGE } from '../termination/tolerances.js';
import { ActiveSet } from './active-set.js';
import { StepTrend } from './step-trend.js';

/** Enough for a step that halves each time to cross thirty decades. */
const MOST_STEPS = 100;
/** Steps that change the active set or fail to shrink, before giving up. */
const MOST_SETBACKS = 6;
/** Steps at the level of rounding go on for this many entries in all, so only in small models. */
const DRAWN_ENTRIES = 2000;
/** A relative change this small is rounding. */
const PRECISE = 4 * Number.EPSILON;
/** δ for a solution that is not isolated, beside the objective's size. Past the last, it is no minimum. */
const SHIFTS = [0, 1e-10, 1e-7, 1e-4];
/** Small enough not to slow Newton's method, and yet it lets rows be redundant. */
const LARGEST_D = 1e-10;
/** Scaled multipliers beyond this are running off because none exist, and soon round the slopes away. */
const LARGEST_MULTIPLIER = 1e7;
/** A slope that δ leaves is taken to act over at least this share of its variable. */
const SLOPE_REACH = 1e-2;

/** Newton's method on the active set, with no barrier and no line search, down to full precision. */
export class Finish {
  private readonly activeSet: ActiveSet;
  private readonly trend: StepTrend;
  private readonly origin: SavedIterate;
  private readonly best: SavedIterate;
  /** Of the best point. Its error is infinite if it belongs to an earlier active set. */
  private bestRemainder: Remainder | undefined;
  private bestError: number = Infinity;
  private firstShift: number = 0;
  /** The direction's change of the variables. */
  private readonly step: Float64Array;

  constructor(
    private readonly iterate: Iterate,
    private readonly system: NewtonSystem,
    private readonly measure: StepMeasure,
    private readonly steps: StepCount,
  ) {
    const { form } = iterate;
    this.activeSet = new ActiveSet(iterate);
    this.origin = new SavedIterate(form);
    this.best = new SavedIterate(form);
    this.step = system.direction.v.subarray(0, form.n);
    this.trend = new StepTrend(this.step);
  }

  /**
   * Moves the iterate to the best point that it reaches, and says what Newton's method would still
   * do there. Returns nothing if it reaches none. Either way, `undo` goes back.
   */
  *run(
    timer: Timer,
    lastD: number,
    tolerance: number,
  ): Generator<undefined, Remainder | undefined> {
    const { iterate, activeSet, trend } = this;
    const largestMultiplier = Math.max(LARGEST_MULTIPLIER, 2 * maximumNorm(iterate.y));
    iterate.saveTo(this.origin);
    trend.reset();
    this.firstShift = 0;
    this.bestRemainder = undefined;
    this.bestError = Infinity;
    if (!activeSet.guess()) return undefined;
    const draws = Math.floor(DRAWN_ENTRIES / this.system.dual.length);
    const mostSteps = MOST_STEPS + draws;
    const random = seededRandom(0);
    let needsFactors = true;
    for (let count = 0, setbacks = 0; count < mostSteps && setbacks < MOST_SETBACKS; count++) {
      if (timer.isDue()) yield;
      if (needsFactors && !(yield* this.factor(lastD, timer))) break;
      const whole = this.computeStep(activeSet.gainWithheld());
      const change = Math.max(whole.change, activeSet.largestSingularChange(this.step));
      const remainder = { ...whole, change };
      const isSettled = remainder.change <= SETTLED_CHANGE;
      if (!needsFactors && !isSettled && !trend.isFast) {
        needsFactors = true;
        continue;
      }
      // Before the first step, the multipliers still hold the barrier's pull.
      const isBest = count > 0 && this.keepIfBest(remainder, tolerance);
      if (isSettled && this.isComplete(remainder, tolerance, count < draws)) {
        if (isBest) return remainder;
        break;
      }
      if (!isSettled && !trend.isShrinking) setbacks++;
      needsFactors = !isSettled && !trend.isFast;
      const isDraw = isSettled && !trend.isConverging;
      const length = trend.advance();
      const changes = this.takeStep(isDraw && length === 1 ? 0.5 + random() : length);
      if (Number.isNaN(changes) || maximumNorm(iterate.y) > largestMultiplier) break;
      if (changes === 0) continue;
      setbacks++;
      needsFactors = true;
      this.bestError = Infinity;
      trend.interrupt();
    }
    if (this.bestRemainder) iterate.returnTo(this.best);
    return this.bestRemainder;
  }

  undo(): void {
    this.iterate.returnTo(this.origin);
  }

  /** What a Newton step would still do at a point on the barrier's path, were μ zero. */
  *remainderOnPath(timer: Timer, lastD: number): Generator<undefined, Remainder | undefined> {
    const { system } = this;
    system.load(Math.min(lastD, LARGEST_D));
    this.steps.add();
    return (yield* system.factorAsIs(0, timer)) || (yield* system.convexify(timer))
      ? this.computeStep(this.gainToBounds())
      : undefined;
  }

  /** At a pole, the barrier's own gap may be far less than any that the point can have. */
  private gainToBounds(): number {
    const { form, point, z } = this.iterate;
    let gain = 0;
    // @wasm
    for (let k = 0; k < form.firstBound[form.n]; k++) {
      gain += z[k] * Math.abs(point.v[form.boundEntry[k]] - form.boundValue[k]);
    }
    return gain;
  }

  private *factor(lastD: number, timer: Timer): Generator<undefined, boolean> {
    const { system } = this;
    const size = this.objectiveSize();
    system.loadHolding(Math.min(lastD, LARGEST_D), this.activeSet.isHeld, size);
    this.steps.add();
    for (; this.firstShift < SHIFTS.length; this.firstShift++) {
      if (yield* system.factor(SHIFTS[this.firstShift] * size, timer)) return true;
    }
    return false;
  }

  private computeStep(gainWithheld: number): Remainder {
    const { iterate, system, step } = this;
    const { direction, dual, primal } = system;
    const { point, form } = iterate;
    copy(dual, iterate.gradient.values);
    rescale(dual, -1);
    copy(primal, point.h);
    rescale(primal, -1);
    system.solve(dual, primal, direction);
    this.trend.observe(Math.max(maximumNorm(step), maximumNorm(point.h)));
    const gain = Math.abs(dot(dual, direction.v)) + this.gainHiddenByShift() + gainWithheld;
    return this.measure.remainder(
      point.evaluation,
      step,
      gain / form.scaling.objective,
      system.shift === 0 && gainWithheld === 0,
    );
  }

  /** δ shortens the step, and leaves slopes. Each may reach as far as its own curvature lets it, whatever the scale. */
  private gainHiddenByShift(): number {
    const { step, system } = this;
    if (system.shift === 0) return 0;
    const { v } = this.iterate.point;
    const curvatures = system.curvatures();
    let largest = 0;
    for (let j = 0; j < step.length; j++) {
      const slope = system.shift * Math.abs(step[j]);
      const reach = Math.max(
        SLOPE_REACH * Math.max(1, Math.abs(v[j])),
        curvatures[j] > 0 ? slope / curvatures[j] : 0,
      );
      largest = Math.max(largest, slope * reach);
    }
    return largest;
  }

  /** Returns how many entries met or left a bound, or NaN if the step cannot be taken. */
  private takeStep(length: number): number {
    const { iterate, activeSet, step } = this;
    const { direction } = this.system;
    // A step beyond the point's own size is no finish.
    if (!(maximumNorm(step) <= Math.max(1, maximumNorm(iterate.point.v)))) return NaN;
    addScaled(iterate.y, 1, direction.y);
    return activeSet.move(direction.v, length) + activeSet.release();
  }

  /** A settled point beats any other. Otherwise the error decides, unless it is too small to tell. */
  private keepIfBest(remainder: Remainder, tolerance: number): boolean {
    const error = this.measureError();
    const isSettled = remainder.change <= SETTLED_CHANGE;
    const wasSettled =
      this.bestError < Infinity && (this.bestRemainder as Remainder).change <= SETTLED_CHANGE;
    const isBest =
      isSettled === wasSettled
        ? error <= this.bestError || (isSettled && this.trend.isConverging && error <= tolerance)
        : isSettled;
    if (!isBest) return false;
    this.iterate.saveTo(this.best);
    this.bestRemainder = remainder;
    this.bestError = error;
    return true;
  }

  /** Once the steps are rounding, each of a random length is a fresh draw of it. They go on while the slopes are too large. */
  private isComplete({ change }: Remainder, tolerance: number, mayDraw: boolean): boolean {
    const { trend, bestError } = this;
    if (bestError === Infinity || (change > PRECISE && trend.isConverging)) return false;
    return !mayDraw || bestError <= tolerance * this.objectiveSize();
  }

  private measureError(): number {
    const { dual, primal } = this.system;
    const { isHeld } = this.activeSet;
    let largest = maximumNorm(primal);
    // @wasm
    for (let j = 0; j < dual.length; j++)
      if (!isHeld[j]) largest = Math.max(largest, Math.abs(dual[j]));
    return largest;
  }

  /** Scaled, and at most 1. It is far less where the scaling was chosen at a wild start. */
  private objectiveSize(): number {
    const { point, form } = this.iterate;
    return Math.min(1, form.scaling.objective * this.measure.objectiveTerms(point.evaluation));
  }
}
