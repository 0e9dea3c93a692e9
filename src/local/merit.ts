import { absoluteDot, addScaled, copy, distance, euclideanNorm } from '../problem/vectors.js';
import { floats } from '../wasm/arena.js';
import type { Barrier } from './barrier/barrier.js';
import { LONE_BOUND_PULL, type Iterate } from './iterate.js';
import { LagrangianGradient } from './lagrangian-gradient.js';
import type { Point } from './point.js';

/**
 * The smoothed sharp Lagrangian f + λ̄ᵀh + r(‖h‖² + s²)/2t + rt/2, to be minimised over x. Give `t`
 * to hold it fixed, or `s` alone to minimise over t as well.
 */
export interface Subproblem {
  /** λ̄ */
  readonly multipliers: Float64Array;
  readonly r: number;
  readonly t?: number;
  readonly s?: number;
  /** ε: how small the gradient must get. By default it follows the KKT error. */
  readonly epsilon?: number;
  /** @internal Caps the bounds' barrier parameter, which otherwise waits for ‖h‖ to fall. */
  readonly largestBarrier?: number;
}

/** Products of gap ratios are folded into the logarithm before they can overflow. */
const SAFE_PRODUCT = 1e100;
/** Roundings that a sum of terms is assumed to carry. */
const ROUNDING = 10 * Number.EPSILON;

/** The function that a subproblem minimises: its augmented Lagrangian plus the bounds' barrier. */
export class Merit {
  /** A copy of λ̄, which lies beside the other vectors. */
  readonly multipliers: Float64Array;
  r: number = 1;
  /** Whether t follows the point, at its minimiser √(‖h‖² + s²). */
  isJoint: boolean = false;
  /** t, or s if joint. */
  private smoothing: number = 1;
  private readonly rowSizes: Float64Array;
  /** λ̄ + h/d, and the gradient with those multipliers. Only the paper's own test needs them. */
  private literal: { y: Float64Array; gradient: LagrangianGradient } | undefined;

  constructor(
    private readonly iterate: Iterate,
    readonly barrier: Barrier,
  ) {
    this.rowSizes = floats(iterate.form.m);
    this.multipliers = floats(iterate.form.m);
  }

  load({ multipliers, r, t, s }: Subproblem): void {
    copy(this.multipliers, multipliers);
    this.r = r;
    this.isJoint = t === undefined;
    this.smoothing = t ?? s ?? NaN;
  }

  t(hNorm: number): number {
    const { smoothing } = this;
    return this.isJoint ? Math.sqrt(hNorm * hNorm + smoothing * smoothing) : smoothing;
  }

  /** d = t / r at the current point: the inverse of the equivalent PHR penalty. */
  get d(): number {
    return this.t(this.iterate.point.hNorm) / this.r;
  }

  /** The change from the current point to `to`, summed so that large common parts cancel exactly. */
  change(to: Point): number {
    const from = this.iterate.point;
    return to.f - from.f + this.constraintChange(to.h) + this.barrierChange(to);
  }

  /** The change in the terms that hold h, were it to become `h`. */
  constraintChange(h: Float64Array): number {
    const from = this.iterate.point;
    // t changes by (‖h‖² − ‖from.h‖²) over the sum of its two values, if it changes at all.
    const weight = this.r / (this.t(from.hNorm) + this.t(euclideanNorm(h)));
    return weightedChange(from.h, h, this.multipliers, weight);
  }

  /** The largest error in h = d(y − λ̄), which ties y to the point. */
  primalError(): number {
    const { multipliers, d } = this;
    const { y, point } = this.iterate;
    let largest = 0;
    // @wasm
    for (let i = 0; i < y.length; i++) {
      largest = Math.max(largest, Math.abs(point.h[i] - d * (y[i] - multipliers[i])));
    }
    return largest;
  }

  /** The paper's own test: an upper bound on the norm of the gradient, which has λ̄ + h/d for y. */
  gradientNormBound(): number {
    const { iterate } = this;
    const { point, form } = iterate;
    this.literal ??= { y: new Float64Array(form.m), gradient: new LagrangianGradient(form) };
    const { y, gradient } = this.literal;
    copy(y, this.multipliers);
    addScaled(y, 1 / this.d, point.h);
    gradient.update(point, y);
    return Math.sqrt(form.n) * iterate.absoluteDualError(gradient.values, this.barrier.mu);
  }

  /** ‖y − λ̄‖, which r must exceed for the sharp Lagrangian to be exact. */
  multiplierShift(): number {
    return distance(this.iterate.y, this.multipliers);
  }

  /** An estimate of the error in `change` that comes from rounding f and h. */
  roundingError(): number {
    const { form, point } = this.iterate;
    const { mu } = this.barrier;
    const { x, gradient, jacobian } = point.evaluation;
    const terms = Math.abs(point.f) + form.scaling.objective * absoluteDot(gradient, x);
    jacobian.rowSizes(x, this.rowSizes);
    return ROUNDING * (terms + mu * form.boundCount) + this.penaltyRounding();
  }

  private penaltyRounding(): number {
    const { form, point, y } = this.iterate;
    const { n, m, scaling } = form;
    const { rowSizes, d } = this;
    let total = 0;
    // @wasm
    for (let i = 0; i < m; i++) {
      const error = ROUNDING * (scaling.rows[i] * rowSizes[i] + Math.abs(point.v[n + i]));
      total += error * (Math.abs(y[i]) + (Math.abs(point.h[i]) + error) / d);
    }
    return total;
  }

  private barrierChange(to: Point): number {
    const { form, point: from } = this.iterate;
    const { mu } = this.barrier;
    let logarithms = 0;
    let product = 1;
    let pull = 0;
    // @wasm
    for (let k = 0; k < form.boundCount; k++) {
      product *= to.gaps[k] / from.gaps[k];
      pull += form.boundIsAlone[k] * (to.gaps[k] - from.gaps[k]);
      if (product > SAFE_PRODUCT || product < 1 / SAFE_PRODUCT) {
        logarithms += Math.log(product);
        product = 1;
      }
    }
    return mu * (LONE_BOUND_PULL * pull - logarithms - Math.log(product));
  }
}

/** The change of λ̄ᵀh + weight·‖h‖². */
function weightedChange(
  from: Float64Array,
  to: Float64Array,
  multipliers: Float64Array,
  weight: number,
): number {
  let total = 0;
  // @wasm
  for (let i = 0; i < to.length; i++) {
    total += (to[i] - from[i]) * (multipliers[i] + weight * (to[i] + from[i]));
  }
  return total;
}
