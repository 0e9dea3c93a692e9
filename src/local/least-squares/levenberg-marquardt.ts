import { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { clamp, copy, dot } from '../../problem/vectors.js';
import type { Timer } from '../clock.js';
import type { StepCount } from '../step-count.js';
import { floats } from '../../wasm/arena.js';
import { DampedSystem } from './damped-system.js';

/** Beside curvatures of about 1: the first step is bold, past the last nothing moves, and below its inverse nothing is damped. */
const FIRST_DAMPING = 1e-2;
const LARGEST_DAMPING = 1e16;
/** A step that does as predicted cuts the damping to this share. */
const DAMPING_CUT = 0.1;
/** Newton's method takes over once a step promises less than this share of the sum. */
const CONVERGED = 1e-10;
/** A variable whose scale changes the residuals by less than the root of this has been left behind. */
const NO_EFFECT = 1e-6;
/** A step leaves this share of the way to a bound, where the other variables might lose their effect. */
const GAP_SHARE_KEPT = 0.1;
/** The residuals' curvature is measured at this share of a step, and may bend it by the second share. */
const PROBE = 0.1;
const LARGEST_BEND = 0.375;

/**
 * Gauss–Newton steps within the bounds, damped as a trust region would. Each is bent to follow the
 * residuals' curvature, which is Transtrum and Sethna's geodesic acceleration.
 */
export class LevenbergMarquardt {
  /** The weighted sum of squares at `x`: infinite where the model is undefined. */
  value: number = Infinity;
  private readonly system: DampedSystem;
  private at: Evaluation;
  private trial: Evaluation;
  private weights: Float64Array = floats(0);
  private readonly step: Float64Array;
  private readonly bend: Float64Array;
  private readonly change: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly steps: StepCount,
  ) {
    this.system = new DampedSystem(problem);
    this.at = new Evaluation(problem);
    this.trial = new Evaluation(problem);
    this.step = floats(problem.variableCount);
    this.bend = floats(problem.variableCount);
    this.change = floats(problem.constraintCount);
  }

  get x(): Float64Array {
    return this.at.x;
  }

  /** Returns whether it came to rest at a point where every variable still matters. */
  *descend(
    start: Float64Array,
    scales: Float64Array,
    weights: Float64Array,
    mostSteps: number,
    timer: Timer,
  ): Generator<undefined, boolean> {
    const { system } = this;
    this.weights = weights;
    this.value = Infinity;
    copy(this.trial.x, start);
    if (!this.acceptBelow(Infinity)) return false;
    let damping = FIRST_DAMPING;
    let growth = 2;
    for (let count = 0; count < mostSteps && this.value > 0; count++) {
      if (timer.isDue()) yield;
      const { value } = this;
      this.steps.add();
      system.load(this.at, value, weights, scales);
      const isRegular = yield* system.factor(damping, timer);
      const length = isRegular ? system.solve(this.at.constraints, this.step) : NaN;
      const predicted = length >= 0 ? this.predictDecrease() : NaN;
      if (damping > LARGEST_DAMPING) return this.hasEveryEffect();
      if (predicted <= CONVERGED * value) {
        // Along a narrow valley, it may be the damping alone that leaves so little to gain.
        if (growth > 2 || damping * LARGEST_DAMPING < 1) return this.hasEveryEffect();
        damping *= CONVERGED;
        continue;
      }
      if (this.bendStep(length) && this.acceptBelow(value)) {
        // Nielsen's rule.
        damping *= Math.max(DAMPING_CUT, 1 - ((2 * (value - this.value)) / predicted - 1) ** 3);
        growth = 2;
      } else {
        damping *= growth;
        growth *= 2;
      }
    }
    return this.value === 0;
  }

  private hasEveryEffect(): boolean {
    const { effects } = this.system;
    return this.problem.jacobianPattern.columns.every((j) => !(effects[j] <= NO_EFFECT));
  }

  private predictDecrease(): number {
    const { step, change } = this;
    this.at.jacobian.multiply(step, change);
    return -2 * dot(this.system.slopes, step) - this.sumOfSquares(change);
  }

  /** Puts the trial point at the end of the bent step. Returns false if the bend is too sharp to trust. */
  private bendStep(length: number): boolean {
    const { at, trial, change } = this;
    if (!(length > 0)) return false;
    this.placeTrial(PROBE, 0);
    if (!trial.computeValues()) return false;
    for (let i = 0; i < change.length; i++) {
      change[i] = ((trial.constraints[i] - at.constraints[i]) / PROBE - change[i]) / PROBE;
    }
    if (!(this.system.solve(change, this.bend) <= LARGEST_BEND * length)) return false;
    this.placeTrial(1, 1);
    return true;
  }

  private placeTrial(stepShare: number, bendShare: number): void {
    const { lower, upper } = this.problem;
    const { at, trial, step, bend } = this;
    const reach = 1 - GAP_SHARE_KEPT;
    for (let j = 0; j < step.length; j++) {
      const x = at.x[j];
      const move = stepShare * step[j] + (bendShare && bendShare * bend[j]);
      trial.x[j] = x + clamp(move, reach * (lower[j] - x), reach * (upper[j] - x));
    }
  }

  private acceptBelow(ceiling: number): boolean {
    const { at, trial } = this;
    const value = trial.computeValues() ? this.sumOfSquares(trial.constraints) : NaN;
    if (!(value < ceiling)) return false;
    // Folded residuals are turned anew by each Jacobian.
    const hasSlopes = trial.computeDerivatives();
    if (!hasSlopes && ceiling < Infinity) at.computeDerivatives();
    if (!hasSlopes || !trial.computeValues()) return false;
    [this.at, this.trial, this.value] = [trial, at, value];
    return true;
  }

  private sumOfSquares(residuals: Float64Array): number {
    const { weights } = this;
    let total = 0;
    for (let i = 0; i < residuals.length; i++) total += weights[i] * residuals[i] * residuals[i];
    return total;
  }
}
