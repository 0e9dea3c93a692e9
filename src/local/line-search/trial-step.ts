import { addScaled, clamp, clear, copy, distance, maximumNorm } from '../../problem/vectors.js';
import { Direction } from '../newton/direction.js';
import type { Iterate } from '../iterate.js';
import type { Merit } from '../merit.js';
import type { NewtonSystem } from '../newton/newton-system.js';
import { floats } from '../../wasm/arena.js';
import { absorbIntoSlacks } from './slacks.js';

/** A step leaves a share μ of each gap, for fast convergence, but within these limits. */
const LARGEST_SHARE_KEPT = 0.01;
const SMALLEST_SHARE_KEPT = 1e-8;
/** Second-order corrections go on while each leaves at most this share of the error. */
const CORRECTION_CONTRACTION = 0.75;
const MOST_CORRECTIONS = 6;
/** Errors add up along a discretised path of this many rows, and take twice as many corrections. */
const MANY_ROWS = 500;

/** Puts the trial point along a direction, bending the path to follow curved constraints. */
export class TrialStep {
  /** The merit function's change at the trial point: infinite where a function is undefined. */
  change: number = 0;
  isDefined: boolean = true;
  private readonly correction: Direction;
  /** What h would be at the trial point if the constraints were linear. */
  private readonly predicted: Float64Array;
  private readonly remainder: Float64Array;
  private readonly zeros: Float64Array;

  constructor(
    private readonly iterate: Iterate,
    private readonly merit: Merit,
    private readonly system: NewtonSystem,
  ) {
    const { form } = iterate;
    this.correction = new Direction(form);
    this.predicted = floats(form.m);
    this.remainder = floats(form.m);
    this.zeros = floats(form.n + form.m);
  }

  /** The share of each gap, and of each bound multiplier, that a step must leave. */
  private get shareKept(): number {
    return clamp(this.merit.barrier.mu, SMALLEST_SHARE_KEPT, LARGEST_SHARE_KEPT);
  }

  /** The longest step along `direction` that stays inside the bounds. */
  longestLength(direction: Direction): number {
    return (1 - this.shareKept) / this.fastestApproach(direction);
  }

  private fastestApproach(direction: Direction): number {
    const { form, point } = this.iterate;
    let fastest = 0;
    // @wasm
    for (let k = 0; k < form.boundCount; k++) {
      const rate = (-form.boundSide[k] * direction.v[form.boundEntry[k]]) / point.gaps[k];
      if (rate > fastest) fastest = rate;
    }
    return fastest;
  }

  /** Tries a step, and returns whether the merit function changed by `allowed` or less. */
  attempt(direction: Direction, length: number, allowed: number): boolean {
    this.place(direction, length, false);
    if (this.change <= allowed) return true;
    return (
      this.hopedChange(direction, length) <= allowed && this.correct(direction, length, allowed)
    );
  }

  /** Makes the point last attempted the current one, unless a derivative is undefined there. */
  accept(direction: Direction, length: number): boolean {
    const { iterate } = this;
    if (!iterate.trial.evaluation.computeDerivatives()) return false;
    const dualLength = this.stepBoundMultipliers(direction);
    // y moves even when the point hardly does, or a Hessian that misled once would mislead again.
    addScaled(iterate.y, Math.max(length, dualLength), direction.y);
    iterate.acceptTrial();
    iterate.updateGradient();
    return true;
  }

  /** The change if h were restored to its prediction, which costs the objective about yᵀ·error. */
  private hopedChange(direction: Direction, length: number): number {
    const { merit, predicted } = this;
    const { trial, y } = this.iterate;
    let hoped = this.change - merit.constraintChange(trial.h) + merit.constraintChange(predicted);
    // @wasm
    for (let i = 0; i < y.length; i++) {
      hoped += (y[i] + length * direction.y[i]) * (trial.h[i] - predicted[i]);
    }
    return hoped;
  }

  private correct(direction: Direction, length: number, allowed: number): boolean {
    const { correction, remainder, predicted } = this;
    const { trial } = this.iterate;
    const stepSize = length * maximumNorm(direction.v);
    const mostCorrections = (predicted.length < MANY_ROWS ? 1 : 2) * MOST_CORRECTIONS;
    let lastError = Infinity;
    clear(remainder);
    for (let count = 0; count < mostCorrections && this.change < Infinity; count++) {
      const error = distance(predicted, trial.h);
      if (!(error > 0 && error <= CORRECTION_CONTRACTION * lastError)) return false;
      lastError = error;
      addScaled(remainder, 1, predicted);
      addScaled(remainder, -1, trial.h);
      this.system.solveRoughly(this.zeros, remainder, correction);
      if (!(maximumNorm(correction.v) <= stepSize)) return false;
      this.place(direction, length, true);
      if (this.change <= allowed) return true;
    }
    return false;
  }

  private moveEntries(direction: Direction, length: number, isCorrected: boolean): void {
    const { correction, shareKept } = this;
    const { point, trial } = this.iterate;
    // @wasm
    for (let j = 0; j < trial.v.length; j++) {
      const bend = correction.v[j];
      trial.placeEntry(j, point, length * direction.v[j] + (isCorrected ? bend : 0), shareKept);
    }
  }

  private place(direction: Direction, length: number, isCorrected: boolean): void {
    const { iterate, merit, predicted } = this;
    const { point, trial } = iterate;
    this.moveEntries(direction, length, isCorrected);
    copy(predicted, point.h);
    addScaled(predicted, length, direction.h);
    if (isCorrected) addScaled(predicted, merit.d, this.correction.y);
    this.change = Infinity;
    this.isDefined = trial.evaluate();
    if (!this.isDefined) return;
    absorbIntoSlacks(iterate, merit, predicted);
    const change = merit.change(trial);
    if (!Number.isNaN(change)) this.change = change;
  }

  /** Takes z's Newton step, as far as keeps it positive, and returns that length. */
  private stepBoundMultipliers(direction: Direction): number {
    const { form, point, z } = this.iterate;
    const { mu } = this.merit.barrier;
    const { boundCount, boundEntry, boundSide } = form;
    const { gaps } = point;
    const { shareKept } = this;
    const length = Math.min(1, (1 - shareKept) / this.fastestMultiplierFall(direction));
    // @wasm
    for (let k = 0; k < boundCount; k++) {
      const target = (mu - z[k] * boundSide[k] * direction.v[boundEntry[k]]) / gaps[k];
      z[k] = Math.max(z[k] + length * (target - z[k]), shareKept * z[k]);
    }
    return length;
  }

  private fastestMultiplierFall(direction: Direction): number {
    const { form, point, z } = this.iterate;
    const { mu } = this.merit.barrier;
    const { boundCount, boundEntry, boundSide } = form;
    let fastest = 0;
    // @wasm
    for (let k = 0; k < boundCount; k++) {
      const rate = 1 - (mu / z[k] - boundSide[k] * direction.v[boundEntry[k]]) / point.gaps[k];
      if (rate > fastest) fastest = rate;
    }
    return fastest;
  }
}
