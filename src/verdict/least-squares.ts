import { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import type { SumOfSquares } from '../problem/structure.js';
import { addScaled, clamp, dot, euclideanNorm, rescale } from '../problem/vectors.js';
import { NEGLIGIBLE, ROUNDING, STATIONARITY } from './tolerances.js';

/** The step is dense, and is taken only if that costs at most about this many multiplications. */
const MOST_WORK = 2e7;
/** A column that lies this near the span of the others is lost in the Hessian's rounding, which squares that distance. */
const WEAK_COLUMN = 1e-6;
/** This near, it cannot be told from one that lies in the span. */
const LOST_COLUMN = 50 * ROUNDING;
/** Residuals whose rounding is above this share of them say nothing about a minimum … */
const COARSEST_RESIDUALS = 1e-2;
/** … and a perfect fit's residuals are taken to be this share of its values. */
const PERFECT_FIT = 1e-3;

/** The undamped Gauss–Newton step of a sum of squares. It comes from a QR factorisation, and never forms the Hessian. */
export interface GaussNewtonStep {
  /** Where it leads, within the bounds. */
  readonly x: Float64Array;
  /** Whether the sum is lower there, by more than its tolerance and its rounding. A nonlinear sum that is all but 0 is low enough. */
  readonly isDescent: boolean;
  /** Whether the residuals at x are at right angles to all of their slopes, to the same accuracy. */
  readonly isMinimum: boolean;
  /** Whether Newton's method would be blind to some direction. */
  readonly isIllConditioned: boolean;
  /** Whether double precision can show the minimum at all. It cannot for a cubic in Unix time. */
  readonly isResolved: boolean;
}

/** Variables on a bound stay there, as do those in `isHeld`. Absent if the model is too large, or undefined at x. */
export function gaussNewtonStep(
  { residuals, weights, isLinear }: SumOfSquares<Problem>,
  x: Float64Array,
  isHeld: (variable: number) => boolean = (): boolean => false,
): GaussNewtonStep | undefined {
  const { lower, upper, jacobianPattern, variableCount } = residuals;
  const free = [...new Set(jacobianPattern.columns)].filter(
    (j) => j < variableCount && lower[j] < x[j] && x[j] < upper[j] && !isHeld(j),
  );
  const work = free.length * (free.length * weights.length + jacobianPattern.columns.length);
  if (free.length === 0 || work > MOST_WORK) return undefined;
  const at = new Evaluation(residuals, x.slice());
  if (!at.computeDerivatives() || !at.computeValues()) return undefined;
  const weighted = (values: Float64Array): Float64Array =>
    values.map((value, i) => value * Math.sqrt(weights[i]));
  const product = (direction: Float64Array): Float64Array => {
    const values = new Float64Array(weights.length);
    at.jacobian.multiply(direction, values);
    return weighted(values);
  };
  const columns = free.map((j) => product(x.map((_, k) => Number(k === j))));
  const noise = free.reduce((sum, j, k) => sum + Number.EPSILON * Math.abs(x[j]) * euclideanNorm(columns[k]), 0);
  const [norm, fitted] = [euclideanNorm(weighted(at.constraints)), euclideanNorm(product(x))];
  const left = weighted(at.constraints);
  const { solution, distances } = solveByQr(columns, left);
  const isLower = (values: Float64Array): boolean =>
    euclideanNorm(values) < (1 - STATIONARITY) * norm - noise;
  free.forEach((j, k) => (at.x[j] = clamp(x[j] - solution[k], lower[j], upper[j])));
  const isSingular = distances.some((distance) => distance <= LOST_COLUMN);
  const isIllConditioned = distances.some((distance) => distance > LOST_COLUMN && distance < WEAK_COLUMN);
  const isBlurred =
    isSingular ||
    noise > COARSEST_RESIDUALS * Math.max(norm, PERFECT_FIT * fitted);
  return {
    x: at.x,
    isDescent: (isLinear || norm > Math.sqrt(NEGLIGIBLE) * fitted) && isLower(left) && at.computeValues() && isLower(weighted(at.constraints)),
    isMinimum: !isLower(left) && !isSingular,
    isIllConditioned,
    isResolved: !(isLinear && isIllConditioned && isBlurred),
  };
}

/**
 * Least squares by modified Gram–Schmidt, which overwrites the columns and leaves the residual in `target`. `distances` holds the sine of
 * each column's angle to those before it. A column that is lost among them gets 0 in the solution.
 */
function solveByQr(
  columns: Float64Array[],
  target: Float64Array,
): { solution: Float64Array; distances: number[] } {
  const norms = columns.map(euclideanNorm);
  const all = [...columns, target];
  const distances: number[] = [];
  const triangle = columns.map((column, k) => {
    const length = euclideanNorm(column);
    distances.push(length / norms[k] || 0);
    if (distances[k] <= LOST_COLUMN) return undefined;
    rescale(column, 1 / length);
    return all.map((other, later) => {
      if (later <= k) return length;
      const overlap = dot(column, other);
      addScaled(other, -overlap, column);
      return overlap;
    });
  });
  const solution = new Float64Array(columns.length);
  for (let k = columns.length - 1; k >= 0; k--) {
    const row = triangle[k];
    if (!row) continue;
    const rest = solution.reduce((left, value, later) => left - row[later] * value, row[columns.length]);
    solution[k] = rest / row[k];
  }
  return { solution, distances };
}
