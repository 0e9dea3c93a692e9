import { absoluteSum, clamp, maximumNorm } from '../problem/vectors.js';
import { Point } from './point.js';
import type { StandardForm } from './standard-form.js';

/** Multipliers up to this size leave residuals absolute; larger ones make them relative. */
const ORDINARY_MULTIPLIER = 100;
/** How far a bound multiplier may stray from μ / gap before Σ stops resembling the barrier's Hessian. */
const BOUND_MULTIPLIER_SPREAD = 1e10;
/** A slight pull towards a lone bound, or the barrier would push a cost-free entry to infinity. */
export const LONE_BOUND_PULL = 1e-5;

/** The primal-dual state of a solve, in the standard form's units. */
export class Iterate {
  point: Point;
  /** Scratch for the point being tried. After a step it holds the point just left. */
  trial: Point;
  /** Multipliers of h. */
  readonly y: Float64Array;
  /** Multipliers of the bounds. */
  readonly z: Float64Array;
  /** The barrier parameter. */
  mu: number = 0;
  /** For how many more steps a warm start guesses the active set. */
  guessesLeft: number = 0;

  /** ∇f + ∇h·y over variables and slacks, zero at fixed entries. */
  readonly lagrangianGradient: Float64Array;
  /** y in the user's units. */
  readonly userMultipliers: Float64Array;
  private readonly product: Float64Array;

  constructor(readonly form: StandardForm) {
    const { n, m } = form;
    this.point = new Point(form);
    this.trial = new Point(form);
    this.y = new Float64Array(m);
    this.z = new Float64Array(2 * (n + m));
    this.lagrangianGradient = new Float64Array(n + m);
    this.userMultipliers = new Float64Array(m);
    this.product = new Float64Array(n);
  }

  swapPoints(): void {
    const { point } = this;
    this.point = this.trial;
    this.trial = point;
  }

  /** Call after any change of the point or of y. */
  updateGradient(): void {
    this.takeInMultipliers();
    this.point.evaluation.jacobian.multiplyTransposed(this.userMultipliers, this.product);
    this.addObjectiveGradient();
  }

  private takeInMultipliers(): void {
    const { n, m, isFixed, scaling, objectiveWeight } = this.form;
    const { y, userMultipliers, lagrangianGradient } = this;
    for (let i = 0; i < m; i++) {
      userMultipliers[i] = (y[i] * scaling.rows[i]) / objectiveWeight;
      lagrangianGradient[n + i] = isFixed[n + i] ? 0 : -y[i];
    }
  }

  private addObjectiveGradient(): void {
    const { n, isFixed, objectiveWeight } = this.form;
    const { product, lagrangianGradient } = this;
    const { gradient } = this.point.evaluation;
    for (let j = 0; j < n; j++) {
      lagrangianGradient[j] = isFixed[j] ? 0 : objectiveWeight * (gradient[j] + product[j]);
    }
  }

  /** What residuals that grow with the multipliers are divided by. */
  multiplierSize(): number {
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
    return this.absoluteDualError(mu) / this.multiplierSize();
  }

  private absoluteDualError(mu: number): number {
    const { firstBound, boundSide, boundIsAlone } = this.form;
    const { lagrangianGradient, z } = this;
    const { gaps } = this.point;
    let largest = 0;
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

  confineBoundMultipliers(): void {
    const { z, mu } = this;
    const { gaps } = this.point;
    for (let k = 0; k < this.form.boundCount; k++) {
      const central = mu / gaps[k];
      z[k] = clamp(z[k], central / BOUND_MULTIPLIER_SPREAD, central * BOUND_MULTIPLIER_SPREAD);
    }
  }
}
