import type { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import type { Scaling } from '../../transform/scaling.js';
import type { Magnitudes } from '../../problem/structure.js';
import { clamp, excess, maximumNorm } from '../../problem/vectors.js';
import { floats } from '../../wasm/arena.js';
import { roomToFall } from '../../verdict/residuals.js';
import { OWN_TOLERANCE } from './tolerances.js';

/** Where a variable, or every term of a row, goes to zero, this share of its usual size stands in. */
const VANISHED = 1e-6;
/** Terms this many times their usual size have drifted. */
const DRIFTED = 100;
/** A function's value is uncertain by this share of its terms: a few hundred roundings. */
const ROUNDING = 1e-13;
/** Scaled, more rounding than this means that the point has drifted far from any sensible one. */
const LARGEST_ROUNDING = 1e-8;
/** A scaled slope beyond this is that of a pole, and no measure of the objective. */
const STEEPEST = 1e3;

const NO_SIZES: Magnitudes = {
  variables: new Float64Array(0),
  rows: new Float64Array(0),
  objective: NaN,
};
const NEEDS_SIZES = -1;

/** What one more Newton step would do. */
export interface Remainder {
  /** The largest change of a variable, or violation of a row, relative to its own size. */
  readonly change: number;
  /** The change of the objective, relative to its own terms. */
  readonly gain: number;
  /** Whether that change is lost in the objective's rounding. */
  readonly isRounding: boolean;
  /** Whether the curvature was positive in every direction that the constraints leave. */
  readonly isIsolated: boolean;
}

/** Holds errors against the sizes of the model's own terms, which no choice of units affects. */
export class OwnTerms {
  private readonly rowTerms: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly scaling: Scaling,
  ) {
    this.rowTerms = floats(problem.constraintCount);
  }

  /** Estimated only when something vanishes, which most solves never need. */
  private get sizes(): Magnitudes {
    return this.problem.structure.sizes();
  }

  /** Whether each row holds as it stands, as far as rounding allows, and also as scaled and against its terms. */
  isFeasible(at: Evaluation, tolerance: number): boolean {
    const { constraintLower, constraintUpper } = this.problem;
    const { rowTerms, scaling } = this;
    const share = Math.min(tolerance, OWN_TOLERANCE);
    at.jacobian.rowSizes(at.x, rowTerms);
    // @wasm
    for (let i = 0; i < rowTerms.length; i++) {
      const value = at.constraints[i];
      const missed = excess(value, constraintLower[i], constraintUpper[i]);
      const scaled = missed * scaling.rows[i];
      const isRounding =
        scaled <= LARGEST_ROUNDING && missed <= ROUNDING * (rowTerms[i] + Math.abs(value));
      if (!(scaled <= share && (missed <= tolerance || isRounding))) return false;
    }
    return this.relativeViolation(at, ROUNDING) <= share;
  }

  /** `step` is in scaled units, and `gain` in the objective's own. */
  remainder(at: Evaluation, step: Float64Array, gain: number, isIsolated: boolean): Remainder {
    let change = this.relativeChange(at.x, step);
    // Drift is left to `isFeasible`, and the usual sizes are spared while the variables still move.
    if (change <= OWN_TOLERANCE)
      change = Math.max(change, this.relativeViolation(at, OWN_TOLERANCE));
    // With no slope at all, as when there is no objective, what multipliers are left mean nothing.
    if (maximumNorm(at.gradient) === 0) gain = 0;
    const isRounding = gain <= ROUNDING * this.objectiveTerms(at);
    return { change, gain: gain / this.objectiveSize(at), isIsolated, isRounding };
  }

  /** Like `objectiveSize`, but an objective that has vanished still has the terms that cancelled. */
  objectiveTerms(at: Evaluation): number {
    const size = this.objectiveSize(at);
    const hasVanished =
      size * this.scaling.objective <= VANISHED && size <= VANISHED * this.usualObjective;
    return hasVanished ? this.usualObjective : size;
  }

  /** What doubling one variable, or moving it by its scale, would gain to first order, relative to the objective's size. */
  relativeSlope(at: Evaluation, lagrangianGradient: Float64Array): number {
    const { lower, upper, sense } = this.problem;
    let largest = 0;
    // @wasm
    for (let j = 0; j < at.x.length; j++) {
      const slope = sense * lagrangianGradient[j];
      const room = roomToFall(slope, at.x[j], lower[j], upper[j]);
      largest = Math.max(
        largest,
        Math.abs(slope) * Math.min(room, Math.max(this.scaling.variables[j], Math.abs(at.x[j]))),
      );
    }
    return largest / this.objectiveSize(at);
  }

  /** The objective's value and first-order terms, or where those vanish, a share of its usual size. */
  objectiveSize({ objective, gradient, x }: Evaluation): number {
    const { scaling } = this;
    let slopes = 0;
    // @wasm
    for (let j = 0; j < x.length; j++)
      slopes += Math.abs(gradient[j]) * Math.min(Math.abs(x[j]), scaling.variables[j]);
    const terms = Math.abs(objective) + Math.min(slopes, (STEEPEST * x.length) / scaling.objective);
    return terms * scaling.objective > VANISHED
      ? terms
      : Math.max(terms, VANISHED * this.usualObjective);
  }

  private get usualObjective(): number {
    return Math.min(this.sizes.objective || Infinity, 1 / this.scaling.objective);
  }

  /** A row that holds to `trusted` of its terms is held against nothing else. */
  private relativeViolation(at: Evaluation, trusted: number): number {
    at.jacobian.rowSizes(at.x, this.rowTerms);
    return this.withUsualSizes((usual) =>
      this.largestViolation(at.constraints, usual.rows, trusted),
    );
  }

  private relativeChange(x: Float64Array, step: Float64Array): number {
    return this.withUsualSizes((usual) => this.largestChange(x, step, usual.variables));
  }

  /** Takes a measure without the usual sizes, and again with them if it asks. */
  private withUsualSizes(measure: (usual: Magnitudes) => number): number {
    const largest = measure(NO_SIZES);
    return largest === NEEDS_SIZES ? measure(this.sizes) : largest;
  }

  private largestViolation(values: Float64Array, usual: Float64Array, trusted: number): number {
    const { constraintLower, constraintUpper } = this.problem;
    const { rowTerms } = this;
    let largest = 0;
    // @wasm
    for (let i = 0; i < rowTerms.length; i++) {
      const limit = clamp(values[i], constraintLower[i], constraintUpper[i]);
      const missed = Math.abs(values[i] - limit);
      let size = rowTerms[i] + Math.abs(limit);
      if (missed > trusted * size && usual.length === 0) return NEEDS_SIZES;
      if (missed > OWN_TOLERANCE * size) {
        size = Math.max(size, VANISHED * (usual[i] || 1 / this.scaling.rows[i]));
      }
      // Terms that have drifted far beyond the row's constants excuse no more than their rounding.
      else if (missed > trusted * size) size = Math.min(size, DRIFTED * (usual[i] || Infinity));
      if (missed > 0) largest = Math.max(largest, missed / size);
    }
    return largest;
  }

  private largestChange(x: Float64Array, step: Float64Array, usual: Float64Array): number {
    const { variables: scales } = this.scaling;
    let largest = 0;
    // @wasm
    for (let j = 0; j < x.length; j++) {
      const change = Math.abs(step[j]) * scales[j];
      // Beyond its scale, a variable's size may be an offset.
      let size = Math.min(Math.abs(x[j]), Math.max(scales[j], VANISHED * Math.abs(x[j])));
      if (change > OWN_TOLERANCE * size && size < VANISHED * scales[j]) {
        if (usual.length === 0) return NEEDS_SIZES;
        size = Math.max(size, VANISHED * Math.min(scales[j], usual[j] || Infinity));
      }
      if (change !== 0) largest = Math.max(largest, change / size);
    }
    return largest;
  }
}
