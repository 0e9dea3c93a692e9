import { euclideanNorm, maximumNorm } from '../problem/vectors.js';
import { Direction } from './direction.js';
import type { Iterate } from './iterate.js';
import type { Merit } from './merit.js';
import type { NewtonSystem } from './newton-system.js';

/** A step may use up this share of a gap; the share tends to 1 with μ, for fast convergence. */
const GAP_SHARE_KEPT = 0.01;
const LEAST_GAP_SHARE_KEPT = 1e-8;
/** Second-order corrections go on while each leaves at most this share of the error. */
const CORRECTION_CONTRACTION = 0.5;
const MOST_CORRECTIONS = 4;
const SLACK_ABSORB = 1;
const CORRECTION_SIZE = 1;

/** Puts the trial point along a direction, bending the path to follow curved constraints. */
export class TrialStep {
  /** The merit function's change at the trial point: infinite where a function is undefined. */
  change: number = 0;
  private readonly correction: Direction;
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
    this.predicted = new Float64Array(form.m);
    this.remainder = new Float64Array(form.m);
    this.zeros = new Float64Array(form.n + form.m);
  }

  /** The share of each gap, and of each bound multiplier, that a step must leave. */
  get shareKept(): number {
    return Math.max(Math.min(GAP_SHARE_KEPT, this.iterate.mu), LEAST_GAP_SHARE_KEPT);
  }

  /** The longest step along `direction` that stays inside the bounds. */
  longestLength(direction: Direction): number {
    const { form, point } = this.iterate;
    let fastest = 0;
    for (let k = 0; k < form.boundCount; k++) {
      const rate = (-form.boundSide[k] * direction.v[form.boundEntry[k]]) / point.gaps[k];
      if (rate > fastest) fastest = rate;
    }
    return (1 - this.shareKept) / fastest;
  }

  /** Tries a step, and returns whether the merit function changed by `allowed` or less. */
  attempt(direction: Direction, length: number, allowed: number): boolean {
    this.place(direction, length, 0);
    if (this.change <= allowed) return true;
    if (this.change === Infinity || this.predicted.length === 0) return false;
    return this.correct(direction, length, allowed);
  }

  private correct(direction: Direction, length: number, allowed: number): boolean {
    const { correction, remainder, predicted, merit } = this;
    const { trial, y } = this.iterate;
    // Restoring h costs the objective about yᵀ·error. If that is still too much, h is not to blame.
    let hoped = this.change - merit.constraintChange(trial.h) + merit.constraintChange(predicted);
    for (let i = 0; i < y.length; i++) {
      hoped += (y[i] + length * direction.y[i]) * (trial.h[i] - predicted[i]);
    }
    if (!(hoped <= allowed)) return false;

    let lastError = Infinity;
    for (let count = 0; count < MOST_CORRECTIONS; count++) {
      for (let i = 0; i < y.length; i++) remainder[i] = predicted[i] - trial.h[i];
      const error = euclideanNorm(remainder);
      if (!(error > 0 && error <= CORRECTION_CONTRACTION * lastError)) return false;
      lastError = error;
      this.accumulateRemainder(direction, length);
      this.system.solve(this.zeros, remainder, correction);
      if (!(maximumNorm(correction.v) <= CORRECTION_SIZE * length * maximumNorm(direction.v)))
        return false;
      this.place(direction, length, 1);
      if (this.change <= allowed) return true;
      if (this.change === Infinity) return false;
    }
    return false;
  }

  /** remainder = −(the nonlinear part of the constraints' change from the point to the trial). */
  private accumulateRemainder(_direction: Direction, _length: number): void {
    const { form, point, trial } = this.iterate;
    const { remainder, zeros: step } = this;
    for (let j = 0; j < form.n; j++) step[j] = trial.v[j] - point.v[j];
    point.evaluation.jacobian.multiply(step, remainder);
    for (let j = 0; j < form.n; j++) step[j] = 0;
    for (let i = 0; i < form.m; i++) {
      const actual = trial.evaluation.constraints[i] - point.evaluation.constraints[i];
      remainder[i] = form.scaling.rows[i] * (remainder[i] - actual);
    }
  }

  private place(direction: Direction, length: number, correctionWeight: number): void {
    const { point, trial, form } = this.iterate;
    const { correction, predicted, shareKept } = this;
    for (let j = 0; j < form.n + form.m; j++) {
      const bend = correctionWeight === 0 ? 0 : correction.v[j];
      trial.placeEntry(j, point, length * direction.v[j] + bend, shareKept);
    }
    const { d } = this.merit;
    for (let i = 0; i < form.m; i++) {
      const bend = correctionWeight === 0 ? 0 : d * correction.y[i];
      predicted[i] = point.h[i] + length * direction.h[i] + bend;
    }
    this.change = Infinity;
    if (!trial.evaluate()) return;
    if (SLACK_ABSORB) this.absorbIntoSlacks();
    const change = this.merit.change(trial);
    if (!Number.isNaN(change)) this.change = change;
  }

  /** An inequality with room to spare should not pay for its curvature: its slack takes it up. */
  private absorbIntoSlacks(): void {
    const { trial, form, mu } = this.iterate;
    const { n, m, isFixed, firstBound, boundSide } = form;
    const { multipliers, r } = this.merit;
    const d = this.merit.t(trial.hNorm) / r;
    let hasMoved = false;
    for (let i = 0; i < m; i++) {
      const j = n + i;
      const shift = trial.h[i] - this.predicted[i];
      if (isFixed[j] || shift === 0) continue;
      let ratio = 1;
      for (let k = firstBound[j]; k < firstBound[j + 1]; k++) {
        const share = 1 + (boundSide[k] * shift) / trial.gaps[k];
        ratio *= share > SLACK_SHARE_KEPT ? share : 0;
      }
      const saving = shift * (multipliers[i] + (trial.h[i] - shift / 2) / d) + mu * Math.log(ratio);
      if (saving > 0) {
        trial.placeEntry(j, trial, shift, SLACK_SHARE_KEPT);
        hasMoved = true;
      }
    }
    if (hasMoved) trial.updateResiduals();
  }
}
const SLACK_SHARE_KEPT = 0.1;
