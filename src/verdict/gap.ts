import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import { absoluteDot, withinBounds } from '../problem/vectors.js';
import { ACCUMULATED_ROUNDING, ROUNDING, STATIONARITY } from './tolerances.js';

/** The relative gap at which a tree stops, unless `exact` is given another. */
export const DEFAULT_GAP = 1e-6;

/**
 * How far a bound may lie from an objective that is called optimal. The gap is relative to how much the
 * objective varies around the point, which no constant, origin or unit changes. It is never more than
 * the same share of max(1, |f|), which is what a certificate reports.
 */
export class GapTolerance {
  /** Where the objective moves in whole steps, their size. */
  step: number = Infinity;
  private startScales: Float64Array | undefined;

  constructor(
    private readonly problem: Problem,
    private readonly integers: readonly number[],
    private readonly gap: number,
  ) {}

  /** `at` needs its derivatives. */
  allowanceAt(at: Evaluation, multipliers: Float64Array): number {
    const { problem, gap } = this;
    const { structure, constraintCount, hessianPattern } = problem;
    const scales = this.scalesAt(at.x);
    for (const j of this.integers) scales[j] = Math.min(1, problem.upper[j] - problem.lower[j]);
    const [hessian, sizes] = [new Float64Array(hessianPattern.columns.length), scales.slice()];
    problem.hessian(at.x, 1, multipliers, hessian);
    at.jacobian.curvatureSizes(hessian, scales, sizes);
    const value = Math.abs(at.objective - structure.constants[constraintCount]);
    const [linear, curved] = [absoluteDot(at.gradient, scales), absoluteDot(sizes, scales)];
    // A sum of squares that reaches 0 has neither slope nor value, and is known as well as its variables are.
    const variation = linear + Math.min(value, curved) + STATIONARITY * curved;
    const size = Math.max(1, Math.min(value, Math.abs(at.objective)));
    // At a kink or a jump, the derivatives may show nothing.
    const allowance = gap * Math.min(variation > 0 ? variation : value || size, size);
    const largest = gap > DEFAULT_GAP ? Infinity : this.step / 2;
    // A constant is added once, so only the rounding of the rest accumulates.
    const rest = Math.min(value, Math.abs(at.objective), absoluteDot(at.gradient, at.x) + curved);
    const rounding = ACCUMULATED_ROUNDING * (rest || 0) + ROUNDING * Math.abs(at.objective);
    return Math.min(largest, Math.max(allowance, rounding));
  }

  /** A careless start makes the scales there too large, and a variable that has gone to 0 makes those at x too small. */
  private scalesAt(x: Float64Array): Float64Array {
    const { problem } = this;
    const { structure, lower, upper } = problem;
    const atStart = (this.startScales ??= structure
      .scalesAt(withinBounds(problem, problem.start), false)
      .variables.map((scale, j) => Math.min(scale || 1, upper[j] - lower[j])));
    const rounded = x.map((value, j) => (Math.abs(value) < STATIONARITY * atStart[j] ? 0 : value));
    return structure
      .scalesAt(rounded, true)
      .variables.map((scale, j) =>
        Math.min(upper[j] - lower[j], Math.max(scale || atStart[j], STATIONARITY * atStart[j])),
      );
  }
}

/** Whether the objective's constant is so large that points which differ by more than the allowance have one value. */
export function isSwamped(problem: Problem, objective: number, allowance: number): boolean {
  const constant = problem.structure.constants[problem.constraintCount];
  const rounding = Number.EPSILON * Math.abs(constant);
  return rounding > Math.max(allowance, DEFAULT_GAP * Math.abs(objective - constant));
}
