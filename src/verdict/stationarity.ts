import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import {
  absoluteDot,
  addScaled,
  clear,
  maximumNorm,
  multiplyHead,
  toArray,
} from '../problem/vectors.js';
import { floats } from '../wasm/arena.js';
import type { Units } from './proposal.js';
import { roomToFall } from './residuals.js';
import {
  ACCUMULATED_ROUNDING,
  LARGEST_RESIDUAL,
  NEGLIGIBLE,
  ROUNDING,
  STATIONARITY,
} from './tolerances.js';

/**
 * The first-order conditions, with the multipliers that are reported. A slope or multiplier that is
 * left is weighed by what it could gain, against how much the objective varies. Neither depends on a
 * unit, an origin or a constant in the objective. A slope also passes if it is
 * within its rounding error, or is that small a share of the objective's own slope.
 */
export class Stationarity {
  /** ∇f + Jᵀλ */
  private readonly slopes: Float64Array;
  /** A bound on each slope's rounding error. It is 0 until some slope needs it. */
  private readonly rounding: Float64Array;
  /** Room to work in, by variable and by row. */
  private readonly sizes: Float64Array;
  private readonly rowReach: Float64Array;
  private hessian: Float64Array | undefined;
  private allowedGain: number = 0;

  constructor(private readonly problem: Problem) {
    this.slopes = floats(problem.variableCount);
    this.rounding = floats(problem.variableCount);
    this.sizes = floats(problem.variableCount);
    this.rowReach = floats(problem.constraintCount);
  }

  holds(at: Evaluation, multipliers: Float64Array, units: Units): boolean {
    this.load(at, multipliers);
    return (
      this.isFirstOrderPoint(at, multipliers, units) &&
      this.isObjectiveResolved(at, multipliers, units)
    );
  }

  /** The dearer measures of the objective's variation are taken only if the cheaper ones do not suffice. */
  private isFirstOrderPoint(at: Evaluation, multipliers: Float64Array, units: Units): boolean {
    const passes = (allowedGain: number): boolean => {
      this.allowedGain = allowedGain;
      return this.largestGain(at, multipliers, units) <= allowedGain;
    };
    let variation = this.linearVariation(at, units);
    if (passes(STATIONARITY * variation)) return true;
    const { problem } = this;
    this.hessian ??= floats(problem.hessianPattern.columns.length);
    problem.hessian(at.x, 1, multipliers, this.hessian);
    variation += this.curvedVariation(at, this.hessian, units);
    this.boundRounding(at, multipliers, this.hessian, units, variation);
    if (passes(STATIONARITY * variation)) return true;
    // An objective such as x⁴ has no size of its own at its minimum.
    if (!passes(NEGLIGIBLE / units.objective)) return false;
    return passes(NEGLIGIBLE * (problem.structure.sizes(true).objective || Infinity));
  }

  /** Call in place of `holds`, for a point that needs only its bounds' multipliers. */
  load(at: Evaluation, multipliers: Float64Array): void {
    at.jacobian.multiplyTransposed(multipliers, this.slopes);
    addScaled(this.slopes, 1, at.gradient);
    clear(this.rounding);
    this.allowedGain = 0;
  }

  /** A bound takes up the slope that points at it, if it is nearer than that slope is steep, or if the point's test relied on it. */
  boundMultipliers(x: Float64Array, { variables, objective }: Units): number[] {
    const { lower, upper, sense } = this.problem;
    const { slopes, sizes, allowedGain } = this;
    // @wasm
    for (let j = 0; j < x.length; j++) {
      const slope = Math.abs(slopes[j]);
      const room = roomToFall(sense * slopes[j], x[j], lower[j], upper[j]);
      const isNear = room < variables[j] * Math.min(1, objective * variables[j] * slope);
      const isNeeded = slope * room <= allowedGain && slope * variables[j] > allowedGain;
      sizes[j] = slope > 0 && (room === 0 || isNear || isNeeded) ? -slopes[j] : 0;
    }
    return toArray(sizes);
  }

  /**
   * Whether the rows' rounding is worth little in the objective. It is not if the point has drifted far
   * out, or the multipliers have run off, and then the rows may hold by rounding alone.
   */
  private isObjectiveResolved(
    { gradient, x, jacobian }: Evaluation,
    multipliers: Float64Array,
    units: Units,
  ): boolean {
    const { lower, upper } = this.problem;
    const { sizes } = this;
    // @wasm
    for (let j = 0; j < x.length; j++) sizes[j] = lower[j] < upper[j] ? x[j] : 0;
    jacobian.rowSizes(sizes, this.rowReach);
    const worth = ROUNDING * absoluteDot(multipliers, this.rowReach);
    const own = ACCUMULATED_ROUNDING * absoluteDot(gradient, x);
    return !(
      worth >
      own +
        LARGEST_RESIDUAL *
          (absoluteDot(gradient, units.variables) + this.allowedGain / STATIONARITY)
    );
  }

  /** Infinite if a residual is too large as it stands, or is not a number. */
  private largestGain(at: Evaluation, multipliers: Float64Array, units: Units): number {
    const steepest = LARGEST_RESIDUAL * Math.max(1, maximumNorm(at.gradient));
    const ofVariables = this.largestVariableGain(at, units.variables, steepest);
    at.jacobian.rowSizes(this.sizes, this.rowReach);
    const largest = Math.max(
      ofVariables,
      this.largestRowGain(at.constraints, multipliers, steepest),
    );
    return largest >= 0 ? largest : Infinity;
  }

  /** A variable may move by its unit or double, since −log x is still falling at any x. That reach is left in `sizes`. */
  private largestVariableGain(
    { x, gradient }: Evaluation,
    units: Float64Array,
    steepest: number,
  ): number {
    const { lower, upper, sense } = this.problem;
    const { slopes, rounding, sizes } = this;
    let largest = 0;
    // @wasm
    for (let j = 0; j < x.length; j++) {
      const slope = Math.abs(slopes[j]);
      const room = roomToFall(sense * slopes[j], x[j], lower[j], upper[j]);
      sizes[j] = lower[j] < upper[j] ? Math.max(units[j], Math.abs(x[j])) : 0;
      const isBalanced = slope <= rounding[j] + STATIONARITY * Math.abs(gradient[j]);
      if (lower[j] === upper[j] || room === 0 || isBalanced) continue;
      const isLarge = slope > steepest && room > LARGEST_RESIDUAL;
      largest = Math.max(largest, isLarge ? Infinity : slope * Math.min(room, sizes[j]));
    }
    return largest;
  }

  /** Complementary slackness. A multiplier of the wrong sign points at a limit that is far away or absent. */
  private largestRowGain(
    values: Float64Array,
    multipliers: Float64Array,
    steepest: number,
  ): number {
    const { constraintLower: lower, constraintUpper: upper, sense } = this.problem;
    const { rowReach } = this;
    let largest = 0;
    // @wasm
    for (let i = 0; i < values.length; i++) {
      const slope = Math.abs(multipliers[i]);
      if (lower[i] === upper[i] || slope === 0) continue;
      const whole = roomToFall(-sense * multipliers[i], values[i], lower[i], upper[i]);
      const room = whole - ROUNDING * rowReach[i];
      const isLarge = slope > steepest && room > LARGEST_RESIDUAL;
      largest = Math.max(largest, isLarge ? Infinity : slope * Math.min(room, rowReach[i]));
    }
    return largest;
  }

  /** The most that one slope changes the objective as its variable goes to 0, or by its unit if that is less. */
  private linearVariation({ x, gradient }: Evaluation, { variables }: Units): number {
    const { lower, upper } = this.problem;
    let largest = 0;
    // @wasm
    for (let j = 0; j < x.length; j++) {
      if (lower[j] < upper[j])
        largest = Math.max(largest, Math.abs(gradient[j]) * Math.min(Math.abs(x[j]), variables[j]));
    }
    return largest;
  }

  /** At an interior minimum there are no slopes. The value then counts, as far as the curvature shows that it is no constant. */
  private curvedVariation(at: Evaluation, hessian: Float64Array, { variables }: Units): number {
    const { structure, constraintCount } = this.problem;
    at.jacobian.curvatureSizes(hessian, variables, this.sizes);
    const value = Math.abs(at.objective - structure.constants[constraintCount]);
    multiplyHead(this.sizes, this.sizes, variables);
    return Math.min(value, maximumNorm(this.sizes) || 0);
  }

  /** A slope is uncertain by the rounding of its terms, and by what the rounding of x does to it through the Hessian. */
  private boundRounding(
    { x, jacobian }: Evaluation,
    multipliers: Float64Array,
    hessian: Float64Array,
    { variables }: Units,
    variation: number,
  ): void {
    const { rounding, sizes } = this;
    jacobian.curvatureSizes(hessian, x, rounding);
    jacobian.columnSizes(multipliers, sizes);
    // @wasm
    for (let j = 0; j < x.length; j++) {
      const ofMultipliers = ACCUMULATED_ROUNDING * sizes[j];
      const own = ROUNDING * rounding[j];
      // Multipliers that have run off, as those of redundant rows can, round the objective away. That is no excuse.
      const isSound =
        ROUNDING * sizes[j] * Math.min(Math.abs(x[j]), variables[j]) <=
        LARGEST_RESIDUAL * variation;
      rounding[j] = isSound && own < Infinity ? own + ofMultipliers : 0;
    }
  }
}
