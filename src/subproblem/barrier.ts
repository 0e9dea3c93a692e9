import { maximumNorm } from '../problem/vectors.js';
import type { Iterate } from './iterate.js';

/** A barrier problem is solved well enough once its error is within this multiple of μ. */
const BARRIER_ACCURACY = 10;
/** Ipopt's schedule: μ falls by a fixed share at first, and superlinearly once it is small. */
const BARRIER_CUT = 0.2;
const BARRIER_POWER = 1.5;
/** Far below any tolerance, yet μ / gap² cannot underflow. */
const SMALLEST_BARRIER = 1e-30;
/** A net force this small could pass the optimality test, and a μ this small hides nothing. */
const BALANCED = 1e-7;
const LIFTED_BARRIER = 1e-9;

/** The schedule of the bounds' barrier parameter μ. */
export class Barrier {
  /** A start's μ is kept for one subproblem: its residuals may be small by accident. */
  private isFresh: boolean = true;

  constructor(private readonly iterate: Iterate) {}

  reset(): void {
    this.isFresh = true;
  }

  /** The error that counts as zero at the current μ. */
  get tolerance(): number {
    return BARRIER_ACCURACY * this.iterate.mu;
  }

  /** Lowers μ until its barrier problem is no longer solved, and returns that problem's error. */
  lower(): number {
    const { iterate } = this;
    const violation = maximumNorm(iterate.point.h);
    let error = Math.max(iterate.dualError(iterate.mu), violation);
    while (!this.isFresh && iterate.mu > SMALLEST_BARRIER && error <= this.tolerance) {
      iterate.mu = Math.min(BARRIER_CUT * iterate.mu, iterate.mu ** BARRIER_POWER);
      error = Math.max(iterate.dualError(iterate.mu), violation);
    }
    this.isFresh = false;
    return error;
  }

  /**
   * Where the bounds' forces cancel, as at the centre of a box, a point can pass for optimal while
   * the barrier's curvature still hides a saddle. Lifts the barrier there, and returns whether it did.
   */
  liftIfBalanced(): boolean {
    const { iterate } = this;
    const { form, point, z, lagrangianGradient } = iterate;
    if (iterate.mu <= BALANCED) return false;
    if (maximumNorm(lagrangianGradient) > BALANCED || point.hNorm > BALANCED) return false;
    iterate.mu = LIFTED_BARRIER;
    for (let k = 0; k < form.boundCount; k++) z[k] = iterate.mu / point.gaps[k];
    return true;
  }
}
