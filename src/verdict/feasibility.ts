import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import { addScaled, clamp, excess, maximumNorm } from '../problem/vectors.js';
import { floats } from '../wasm/arena.js';
import type { Units } from './proposal.js';
import {
  ACCUMULATED_ROUNDING,
  FEASIBILITY,
  LARGEST_RESIDUAL,
  NEGLIGIBLE,
  NOISE_MARGIN,
  ROUNDING,
} from './tolerances.js';

/** A point has drifted too far to be judged once a row's rounding is this much in scaled units. */
const COARSEST_ROUNDING = 1e-2;
/** A violation that is this many times what is allowed is no matter of accuracy. */
const CLEAR_VIOLATION = 100;

/**
 * The one definition of feasible. Bounds and integrality hold exactly. A row may miss its limit by a
 * share of its terms |∂c/∂xⱼ|·|xⱼ|, as in Oettli and Prager's backward error, and by its rounding.
 * Fixed and integer variables have no terms, so a big M widens nothing. Beyond its unit, a variable's
 * size may be an offset, and counts only towards the rounding.
 */
export class Feasibility {
  /** By variable. */
  private readonly sizes: Float64Array;
  /** By row. */
  private readonly terms: Float64Array;
  private readonly rounding: Float64Array;
  private readonly overshoots: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly integers: readonly number[] = [],
  ) {
    this.sizes = floats(problem.variableCount);
    this.terms = floats(problem.constraintCount);
    this.rounding = floats(problem.constraintCount);
    this.overshoots = floats(problem.constraintCount);
  }

  /** `at` needs its derivatives. A point without `units` has not been refined, and is allowed rounding alone. */
  holds(at: Evaluation, units: Units | undefined): boolean {
    if (!this.isWithinBounds(at.x) || !Number.isFinite(at.objective)) return false;
    const largest = this.measure(at, units, 1);
    if (units && this.hasDrifted(at, units)) return false;
    return largest <= 0 || (largest <= LARGEST_RESIDUAL && this.isExcused(at, units, 1));
  }

  /** Whether some row misses its limit by far more than is allowed. */
  isClearlyViolated(at: Evaluation, units: Units): boolean {
    return (
      this.measure(at, units, CLEAR_VIOLATION) > 0 && !this.isExcused(at, units, CLEAR_VIOLATION)
    );
  }

  /** Whether the largest violation is one that the last digits of the data could explain. */
  isNearMiss(at: Evaluation): boolean {
    const { constraintLower: lower, constraintUpper: upper } = this.problem;
    const misses = at.constraints.map((value, i) => excess(value, lower[i], upper[i]));
    const largest = maximumNorm(misses);
    const share = CLEAR_VIOLATION * FEASIBILITY;
    this.measureTerms(at, undefined);
    return misses.some((miss, i) => miss > largest / 2 && miss <= share * this.terms[i]);
  }

  /** The rows that do not hold. */
  violatedRows(at: Evaluation, units: Units | undefined): number[] {
    this.measure(at, units, 1);
    const excuseOf = this.excuses(at, units, true);
    return [...this.overshoots.keys()].filter(
      (i) => !(this.overshoots[i] <= 0 || this.overshoots[i] <= excuseOf(i, this.overshoots[i])),
    );
  }

  private isWithinBounds(x: Float64Array): boolean {
    const { lower, upper } = this.problem;
    if (!this.integers.every((j) => Number.isSafeInteger(x[j]))) return false;
    // @wasm
    for (let j = 0; j < x.length; j++) if (!(lower[j] <= x[j] && x[j] <= upper[j])) return false;
    return true;
  }

  /** Works out by how much each row exceeds `factor` times its allowance, and returns the largest. */
  private measure(at: Evaluation, units: Units | undefined, factor: number): number {
    const { constraintLower, constraintUpper } = this.problem;
    const { terms, rounding, overshoots } = this;
    const { constraints } = at;
    const { constants } = this.problem.structure;
    this.measureTerms(at, units);
    const share = units ? FEASIBILITY : 0;
    let largest = 0;
    // @wasm
    for (let i = 0; i < terms.length; i++) {
      // An infinite slope, as at the tip of a norm, would excuse anything.
      const size = terms[i] < Infinity ? terms[i] : 0;
      const whole = rounding[i] < Infinity ? rounding[i] : 0;
      rounding[i] = ROUNDING * (whole + Math.abs(constraints[i]));
      const missed = excess(constraints[i], constraintLower[i], constraintUpper[i]);
      // Terms that have run off and cancel must not excuse a share of the row's constant.
      const limit = constraints[i] < constraintLower[i] ? constraintLower[i] : constraintUpper[i];
      const constant = Math.abs(limit - constants[i]);
      const most = LARGEST_RESIDUAL * (constant > 0 ? Math.min(1, constant) : 1);
      const allowed = Math.min(share * size, most) + ACCUMULATED_ROUNDING * size;
      overshoots[i] = missed - factor * (allowed + rounding[i]);
      largest = Math.max(largest, overshoots[i]);
    }
    const noise = this.problem.noise?.(at.x);
    return noise ? this.allowNoise(noise, factor) : largest;
  }

  private allowNoise(noise: Float64Array, factor: number): number {
    addScaled(this.overshoots, -factor * NOISE_MARGIN, noise);
    return this.overshoots.reduce((a, b) => Math.max(a, b), 0);
  }

  private measureTerms({ x, jacobian }: Evaluation, units: Units | undefined): void {
    const { lower, upper } = this.problem;
    const { sizes } = this;
    // @wasm
    for (let j = 0; j < x.length; j++) sizes[j] = lower[j] < upper[j] ? Math.abs(x[j]) : 0;
    for (const j of this.integers) sizes[j] = 0;
    jacobian.rowSizes(sizes, this.rounding);
    const limits = units?.variables ?? sizes;
    // @wasm
    for (let j = 0; j < x.length; j++) sizes[j] = Math.min(sizes[j], limits[j]);
    jacobian.rowSizes(sizes, this.terms);
  }

  /** Far enough out, rounding swallows a row's constant, and x − y ≥ 1 seems to hold beside x − y ≤ 0. */
  private hasDrifted({ constraints }: Evaluation, { rows }: Units): boolean {
    const { constraintLower, constraintUpper } = this.problem;
    const { rounding } = this;
    // @wasm
    for (let i = 0; i < rounding.length; i++) {
      const room = Math.min(
        constraints[i] - constraintLower[i],
        constraintUpper[i] - constraints[i],
      );
      if (rounding[i] * rows[i] > COARSEST_ROUNDING && room < rounding[i]) return true;
    }
    return false;
  }

  /** The rows' usual sizes are dear, so they are asked for only if they could excuse every row. */
  private isExcused(at: Evaluation, units: Units | undefined, factor: number): boolean {
    const { overshoots } = this;
    return [false, true].every((isSized) => {
      const excuseOf = this.excuses(at, units, isSized);
      return overshoots.every(
        (overshoot, i) => overshoot <= 0 || overshoot <= factor * excuseOf(i, overshoot / factor),
      );
    });
  }

  /**
   * Two allowances cost more to work out, and most points need neither. One is the rounding of the
   * terms that are fixed. The other is for a row whose terms all go to zero, as those of x² = 0 do.
   */
  private excuses(
    at: Evaluation,
    units: Units | undefined,
    isSized: boolean,
  ): (row: number, wanted: number) => number {
    const { structure, constraintLower, constraintUpper } = this.problem;
    let fixedTerms: Float64Array | undefined;
    return (i, wanted): number => {
      const rounding = ROUNDING * (fixedTerms ??= structure.fixedTerms(at.x))[i];
      if (!units) return rounding;
      const limit = clamp(at.constraints[i], constraintLower[i], constraintUpper[i]);
      const constant = Math.abs(limit - structure.constants[i]) || Infinity;
      const most = Math.min(LARGEST_RESIDUAL, FEASIBILITY * Math.min(constant, 1 / units.rows[i]));
      if (wanted <= rounding || wanted > rounding + most) return rounding;
      const size = (isSized && structure.sizes(true).rows[i]) || Infinity;
      return rounding + Math.min(most, NEGLIGIBLE * size);
    };
  }
}
