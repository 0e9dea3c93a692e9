import { clamp, maximumNorm } from '../../problem/vectors.js';
import type { Iterate } from '../iterate.js';

/** Ipopt's first μ, which suits a problem whose gradients are of order 1 to 100. */
const FIRST_BARRIER = 0.1;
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
/** A jam is this many steps in a row that the bounds cut below this length. */
const JAMMED_STEPS = 5;
const JAMMED_LENGTH = 0.01;
/** μ then becomes this share of the predicted decrease per bound, growing by at most this factor. */
const JAM_SHARE = 0.1;
const LARGEST_RAISE = 1e6;
/** After a raise, each bound's multiplier is brought within this factor of μ / gap. */
const RAISED_SPREAD = 100;
/** Raises are rationed, so that μ still goes to zero. */
const MOST_RAISES = 5;

/** A step's length, the share of the longest one that this is, and what the whole would have gained. */
interface JamSigns {
  readonly length: number;
  readonly cut: number;
  readonly predictedDecrease: number;
}

/** The bounds' barrier parameter μ and its schedule. Nothing else changes μ. */
export class Barrier {
  private current: number = 0;
  /** A start's μ is kept for one subproblem: its residuals may be small by accident. */
  private isFresh: boolean = true;
  private shortSteps: number = 0;
  private raises: number = 0;

  constructor(private readonly iterate: Iterate) {}

  get mu(): number {
    return this.current;
  }

  /** Begins a new path, by default a cold one. Call once the bounds are loaded. */
  start(mu: number = FIRST_BARRIER): void {
    this.current = this.iterate.form.boundCount > 0 ? mu : 0;
    this.isFresh = true;
    this.shortSteps = this.raises = 0;
  }

  /** Takes the path up again where μ was this. */
  resume(mu: number): void {
    this.current = mu;
  }

  /** Raises μ to `wanted`, but not above a cold start's. */
  raise(wanted: number): void {
    this.current = clamp(wanted, this.mu, FIRST_BARRIER);
  }

  cap(largest: number): void {
    this.current = Math.min(this.mu, largest);
  }

  /** The error that counts as zero at the current μ. */
  get tolerance(): number {
    return BARRIER_ACCURACY * this.mu;
  }

  /** Lowers μ until its barrier problem is no longer solved, and returns that problem's error. */
  lower(): number {
    const { iterate } = this;
    let error = iterate.kktError(this.mu);
    while (!this.isFresh && this.mu > SMALLEST_BARRIER && error <= this.tolerance) {
      this.current = Math.min(BARRIER_CUT * this.mu, this.mu ** BARRIER_POWER);
      error = iterate.kktError(this.mu);
    }
    this.isFresh = false;
    return error;
  }

  /**
   * Call after each step. Newton's method needs about (decrease to come) / μ steps on a barrier
   * function, so a μ that is tiny beside the predicted decrease jams the point against its bounds.
   * Raises μ when that has gone on for a while.
   */
  relieveJam({ length, cut, predictedDecrease }: JamSigns): void {
    const { form, point, z } = this.iterate;
    this.shortSteps = length / cut < JAMMED_LENGTH ? this.shortSteps + 1 : 0;
    if (this.shortSteps < JAMMED_STEPS || this.raises >= MOST_RAISES) return;
    const wanted = (JAM_SHARE * predictedDecrease) / form.boundCount;
    if (!(wanted > this.mu)) return;
    this.raises++;
    this.shortSteps = 0;
    this.current = Math.min(wanted, LARGEST_RAISE * this.mu);
    for (let k = 0; k < form.boundCount; k++) {
      z[k] = Math.max(z[k], this.mu / (RAISED_SPREAD * point.gaps[k]));
    }
  }

  /**
   * Where the bounds' forces cancel, as at the centre of a box, a point can pass for optimal while
   * the barrier's curvature still hides a saddle. Lifts the barrier there, and returns whether it did.
   */
  liftIfBalanced(): boolean {
    const { form, point, z, gradient } = this.iterate;
    if (this.mu <= BALANCED) return false;
    if (maximumNorm(gradient.values) > BALANCED || point.hNorm > BALANCED) return false;
    this.current = LIFTED_BARRIER;
    for (let k = 0; k < form.boundCount; k++) z[k] = this.mu / point.gaps[k];
    return true;
  }
}
