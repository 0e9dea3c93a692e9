import { Evaluation } from '../problem/evaluation.js';
import { clamp, euclideanNorm } from '../problem/vectors.js';
import { floats } from '../wasm/arena.js';
import type { StandardForm } from './standard-form.js';

/** A gap this many roundings wide is known as well from v as from its own history. */
const RESOLVED_GAP = 1e4 * Number.EPSILON;

/** A primal point of the standard form, with the problem's functions there. */
export class Point {
  /** The variables, then the slacks. */
  readonly v: Float64Array;
  /**
   * Distances to the bounds. They are carried apart from v because near a large bound they fall
   * below v's rounding, and the barrier needs them positive.
   */
  readonly gaps: Float64Array;
  readonly evaluation: Evaluation;
  f: number = NaN;
  readonly h: Float64Array;
  hNorm: number = NaN;

  constructor(private readonly form: StandardForm) {
    const size = form.n + form.m;
    this.v = floats(size);
    this.gaps = floats(2 * size);
    this.evaluation = new Evaluation(form.problem);
    this.h = floats(form.m);
  }

  /** Returns whether every value is finite. */
  evaluate(): boolean {
    this.form.scaling.restore(this.v, this.evaluation.x);
    const isFinite = this.evaluation.computeValues();
    this.updateResiduals();
    return isFinite;
  }

  /** Brings f and h up to date after a change of slacks or scaling. */
  updateResiduals(): void {
    this.subtractSlacks();
    this.f = this.form.objectiveWeight * this.evaluation.objective;
    this.hNorm = euclideanNorm(this.h);
  }

  private subtractSlacks(): void {
    const { n, m, scaling } = this.form;
    const { h, v } = this;
    const { constraints } = this.evaluation;
    // @wasm
    for (let i = 0; i < m; i++) h[i] = scaling.rows[i] * constraints[i] - v[n + i];
  }

  measureGaps(): void {
    const { boundCount, boundEntry, boundSide, boundValue } = this.form;
    // @wasm
    for (let k = 0; k < boundCount; k++) {
      const gap = boundSide[k] * (this.v[boundEntry[k]] - boundValue[k]);
      this.gaps[k] = Math.max(gap, Number.EPSILON * Math.abs(boundValue[k]), Number.EPSILON ** 2);
    }
  }

  /** Sets entry j to the origin's plus `change`, cut short so that each gap keeps the share `kept`. */
  placeEntry(j: number, origin: Point, change: number, kept: number): void {
    const { firstBound, boundSide, boundValue, lower, upper } = this.form;
    const first = firstBound[j];
    const end = firstBound[j + 1];
    for (let k = first; k < end; k++) {
      const room = (1 - kept) * origin.gaps[k];
      if (boundSide[k] * change < -room) change = -boundSide[k] * room;
    }
    const value = clamp(origin.v[j] + change, lower[j], upper[j]);
    this.v[j] = value;
    for (let k = first; k < end; k++) {
      const measured = boundSide[k] * (value - boundValue[k]);
      this.gaps[k] =
        measured > RESOLVED_GAP * Math.abs(value)
          ? measured
          : Math.max(origin.gaps[k] + boundSide[k] * change, kept * origin.gaps[k]);
    }
  }
}
