import { clamp, copy } from '../../problem/vectors.js';
import type { Iterate } from '../iterate.js';
import { bytes, floats, signs } from '../../wasm/arena.js';

/** A step that leaves less than this share of a gap was aiming at the bound. */
const ARRIVED = 1e-9;
/** A pressure is wrong-signed only beyond this share of the forces that make it up. */
const SIGNIFICANT_PRESSURE = 1e-10;
/** An entry released this often and caught again is at a tie, which either side may win. */
const MOST_RELEASES = 2;
/** To find the bounds that a model cannot touch, gaps are cut to this share … */
const PROBE_SHARE = 1e-3;
/** … and pressures are watched for a change of this share. */
const SINGULAR_CHANGE = 1e-3;
/** The share of its gap that is left to a variable whose slope is infinite on its bound, like √x. */
const JUST_INSIDE = 1e-30;

/** Which entries rest on a bound, as a primal-dual active-set method revises it. */
export class ActiveSet {
  readonly isHeld: Uint8Array;
  /** Of a held entry: 1 on its lower bound, −1 on its upper, and 0 if it is fixed. */
  private readonly sides: Int8Array;
  /** 1 for a variable on whose bound the model or its slope is undefined, like x·log x. */
  private readonly isSingular: Uint8Array;
  private readonly releases: Uint8Array;
  private readonly forces: Float64Array;
  /** Of the bounds that pull, but have been released too often. */
  private pullLeft: number = 0;

  constructor(private readonly iterate: Iterate) {
    const { n, m } = iterate.form;
    this.isHeld = bytes(n + m);
    this.sides = signs(n + m);
    this.isSingular = bytes(n + m);
    this.releases = bytes(n + m);
    this.forces = floats(n);
  }

  /** Takes a bound to be active if it is nearer than its pressure is large. False if undefined. */
  guess(): boolean {
    const { form, point, gradient } = this.iterate;
    this.isHeld.set(form.isFixed);
    this.pullLeft = 0;
    for (const marks of [this.sides, this.isSingular, this.releases]) marks.fill(0);
    // @wasm
    for (let k = 0; k < form.boundCount; k++) {
      const j = form.boundEntry[k];
      if (point.gaps[k] < form.boundSide[k] * gradient.values[j]) this.hold(j, form.boundSide[k]);
    }
    return this.approachBounds(() => 0) || this.spareSingularBounds();
  }

  /** Takes a step, stopping each entry at the bound it meets. Returns how many met one, or NaN if undefined. */
  move(step: Float64Array, length: number): number {
    const { iterate, isHeld } = this;
    const { form, point, trial } = iterate;
    const { lower, upper } = form;
    let caught = 0;
    // @wasm
    for (let j = 0; j < step.length; j++) {
      const from = point.v[j];
      const change = length * step[j];
      trial.v[j] = from;
      if (isHeld[j] || change === 0) continue;
      const bound = change < 0 ? lower[j] : upper[j];
      const share = change / (bound - from);
      const isNearer = Math.abs(bound - from) <= (upper[j] - lower[j]) / 2;
      // A step in the logarithm of the gap, which is exact for x·log x.
      if (this.isSingular[j] && share > 0 && isNearer)
        trial.v[j] = bound + (from - bound) * Math.exp(-share);
      else if (Math.abs(share) < 1 - ARRIVED) trial.v[j] += change;
      else {
        trial.v[j] = bound;
        this.hold(j, change < 0 ? 1 : -1);
        caught++;
      }
    }
    if (this.acceptTrial()) return caught;
    return caught > 0 && this.markSingular() ? this.move(step, length) : NaN;
  }

  /** Call when the model is undefined where a step met bounds. Returns whether that is news of any of them. */
  private markSingular(): boolean {
    const { form, point, trial } = this.iterate;
    let isNews = false;
    for (let j = 0; j < trial.v.length; j++) {
      if (!this.isHeld[j] || trial.v[j] === point.v[j]) continue;
      this.isHeld[j] = this.sides[j] = 0;
      isNews ||= j < form.n && !this.isSingular[j];
      if (j < form.n) this.isSingular[j] = 1;
    }
    return isNews;
  }

  /** Lets go of each bound that pulls where it should push. Returns how many did. */
  release(): number {
    const { sides, releases } = this;
    const largestForce = this.measureForces();
    let count = 0;
    this.pullLeft = 0;
    // @wasm
    for (let j = 0; j < sides.length; j++) {
      const pull = -sides[j] * this.iterate.gradient.values[j];
      if (!(pull > SIGNIFICANT_PRESSURE * (j < this.forces.length ? this.forces[j] : largestForce)))
        continue;
      if (releases[j]++ >= MOST_RELEASES) this.pullLeft += pull;
      else {
        this.isHeld[j] = sides[j] = 0;
        count++;
      }
    }
    if (count > 0) this.followSlackRows();
    return count;
  }

  /** What holding entries forgoes, to first order: the way to a bound that is near, or a unit away from one that pulls. */
  gainWithheld(): number {
    const { form, point, gradient } = this.iterate;
    const { sides } = this;
    let gain = this.pullLeft;
    // @wasm
    for (let j = 0; j < form.n; j++) {
      if (sides[j] !== 0)
        gain += Math.abs(
          gradient.values[j] * (point.v[j] - (sides[j] > 0 ? form.lower[j] : form.upper[j])),
        );
    }
    return gain;
  }

  /** The largest change of a gap to a singular bound, as a share of that gap. However small, it sets the slope. */
  largestSingularChange(step: Float64Array): number {
    const { form, point } = this.iterate;
    const { isSingular, isHeld } = this;
    let largest = 0;
    // @wasm
    for (let j = 0; j < step.length; j++) {
      if (!isSingular[j] || isHeld[j]) continue;
      const gap = Math.min(point.v[j] - form.lower[j], form.upper[j] - point.v[j]);
      largest = Math.max(largest, Math.abs(step[j]) / gap);
    }
    return largest;
  }

  private hold(j: number, side: number): void {
    this.isHeld[j] = 1;
    this.sides[j] = side;
  }

  /** The size of the terms in each variable's slope. Returns the largest. */
  private measureForces(): number {
    const { form, point, gradient } = this.iterate;
    const { forces } = this;
    const { jacobian, gradient: slopes } = point.evaluation;
    jacobian.columnSizes(gradient.problemMultipliers, forces);
    let largest = 0;
    // @wasm
    for (let j = 0; j < form.n; j++) {
      forces[j] =
        (forces[j] + Math.abs(slopes[j])) * form.scaling.objective * form.scaling.variables[j];
      largest = Math.max(largest, forces[j]);
    }
    return largest;
  }

  /** Moves each entry that has a side until this share of its gap is left, or its bound's rounding. */
  private approachBounds(shareLeft: (entry: number) => number): boolean {
    const { form, point, trial } = this.iterate;
    const { sides } = this;
    copy(trial.v, point.v);
    for (let j = 0; j < sides.length; j++) {
      if (sides[j] === 0) continue;
      const bound = sides[j] > 0 ? form.lower[j] : form.upper[j];
      const share = j < form.n ? shareLeft(j) : 0;
      const gap = Math.max(share * Math.abs(point.v[j] - bound), Number.EPSILON * Math.abs(bound));
      trial.v[j] = share === 0 ? bound : bound + sides[j] * gap;
    }
    return this.acceptTrial();
  }

  /** Where the pressure fades towards a bound, the variable is free. Where it grows, it stays just inside. */
  private spareSingularBounds(): boolean {
    const { sides, isSingular } = this;
    const { form, gradient } = this.iterate;
    const before = gradient.values.slice();
    if (!this.approachBounds(() => PROBE_SHARE)) return false;
    for (let j = 0; j < form.n; j++) {
      const change = gradient.values[j] / before[j] - 1;
      if (sides[j] === 0 || Math.abs(change) < SINGULAR_CHANGE) continue;
      isSingular[j] = 1;
      if (change < 0) this.isHeld[j] = sides[j] = 0;
    }
    if (!this.approachBounds((j) => isSingular[j] * JUST_INSIDE))
      this.approachBounds(() => JUST_INSIDE);
    return true;
  }

  private acceptTrial(): boolean {
    const { iterate } = this;
    if (!iterate.trial.evaluate() || !iterate.trial.evaluation.computeDerivatives()) return false;
    iterate.acceptTrial();
    this.followSlackRows();
    return true;
  }

  /** A row that is not held has no multiplier, and its slack takes up all that its limits allow. */
  private followSlackRows(): void {
    const { iterate, isHeld } = this;
    const { form, point, y } = iterate;
    const { n, m, lower, upper } = form;
    // @wasm
    for (let i = 0; i < m; i++) {
      if (isHeld[n + i]) continue;
      y[i] = 0;
      point.v[n + i] = clamp(point.v[n + i] + point.h[i], lower[n + i], upper[n + i]);
    }
    point.updateResiduals();
    iterate.updateGradient();
  }
}
