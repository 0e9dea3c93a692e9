import { absoluteSum, copy, copyHead, maximumNorm } from '../problem/vectors.js';
import { floats } from '../wasm/arena.js';
import { LagrangianGradient } from './lagrangian-gradient.js';
import { Point } from './point.js';
import type { StandardForm } from './standard-form.js';

/** Multipliers up to this size leave residuals absolute; larger ones make them relative. */
const ORDINARY_MULTIPLIER = 100;
/** A slight pull towards a lone bound, or the barrier would push a cost-free entry to infinity. */
export const LONE_BOUND_PULL = 1e-5;

/** A copy of an iterate, to go back to. */
export class SavedIterate {
  readonly v: Float64Array;
  readonly gaps: Float64Array;
  readonly y: Float64Array;
  readonly z: Float64Array;

  constructor({ n, m }: StandardForm) {
    this.v = floats(n + m);
    this.gaps = floats(2 * (n + m));
    this.y = floats(m);
    this.z = floats(2 * (n + m));
  }
}

/** The primal-dual point of a solve, in the standard form's units. */
export class Iterate {
  point: Point;
  /** The point being tried. Once it has been accepted, this holds nothing of use. */
  trial: Point;
  /** Multipliers of h. */
  readonly y: Float64Array;
  /** Multipliers of the bounds. */
  readonly z: Float64Array;
  /** The least δ of every step on this path. */
  proximalWeight: number = 0;
  readonly gradient: LagrangianGradient;

  constructor(readonly form: StandardForm) {
    this.point = new Point(form);
    this.trial = new Point(form);
    this.y = floats(form.m);
    this.z = floats(2 * (form.n + form.m));
    this.gradient = new LagrangianGradient(form);
  }

  acceptTrial(): void {
    const { point } = this;
    this.point = this.trial;
    this.trial = point;
  }

  /** Call after any change of the point or of y. */
  updateGradient(): void {
    this.gradient.update(this.point, this.y);
  }

  saveTo(saved: SavedIterate): void {
    const { point, form } = this;
    copy(saved.v, point.v);
    copy(saved.y, this.y);
    copyHead(saved.gaps, point.gaps, form.boundCount);
    copyHead(saved.z, this.z, form.boundCount);
  }

  returnTo(saved: SavedIterate): void {
    const { point, form } = this;
    point.v.set(saved.v);
    copyHead(point.gaps, saved.gaps, form.boundCount);
    this.y.set(saved.y);
    copyHead(this.z, saved.z, form.boundCount);
    point.evaluate();
    point.evaluation.computeDerivatives();
    this.updateGradient();
  }

  /** What residuals that grow with the multipliers are divided by. */
  private multiplierSize(): number {
    const { m, boundCount } = this.form;
    const total = absoluteSum(this.y, m) + absoluteSum(this.z, boundCount);
    return Math.max(1, total / (ORDINARY_MULTIPLIER * Math.max(1, m + boundCount)));
  }

  /** The largest error in the optimality conditions of the barrier problem for μ. */
  kktError(mu: number): number {
    return Math.max(this.dualError(mu), maximumNorm(this.point.h));
  }

  /** The largest error in stationarity and in gap·z = μ. */
  dualError(mu: number): number {
    return this.absoluteDualError(this.gradient.values, mu) / this.multiplierSize();
  }

  absoluteDualError(lagrangianGradient: Float64Array, mu: number): number {
    const { firstBound, boundSide, boundIsAlone } = this.form;
    const { z } = this;
    const { gaps } = this.point;
    let largest = 0;
    // @wasm
    for (let j = 0; j < lagrangianGradient.length; j++) {
      let residual = lagrangianGradient[j];
      for (let k = firstBound[j], end = firstBound[j + 1]; k < end; k++) {
        residual -= boundSide[k] * (z[k] - boundIsAlone[k] * LONE_BOUND_PULL * mu);
        largest = Math.max(largest, Math.abs(gaps[k] * z[k] - mu));
      }
      largest = Math.max(largest, Math.abs(residual));
    }
    return largest;
  }
}
