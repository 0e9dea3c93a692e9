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
/** A column that depends on the point changes visibly when every variable grows by this factor. */
const NUDGE = 1.001;

/** The undamped Gauss–Newton step of a sum of squares. It comes from a QR factorisation, and never forms the Hessian. */
export interface GaussNewtonStep {
  /** Where it leads, within the bounds. */
  readonly x: Float64Array;
  /** Whether the sum is lower there, by more than its tolerance and its rounding. A sum that is all but 0 is low enough. */
  readonly isDescent: boolean;
  /** Whether the residuals at x are at right angles to all of their slopes, to the same accuracy. */
  readonly isMinimum: boolean;
  /** Whether Newton's method would be blind to some combination of the variables that enter linearly. */
  readonly isIllConditioned: boolean;
  /** Whether double precision can show the minimum at all. It cannot for a cubic in Unix time. */
  readonly isResolved: boolean;
}

/** Variables on a bound stay there, as do those in `isHeld`. Absent if the model is too large, or undefined at x. */
export function gaussNewtonStep(
  { residuals, weights }: SumOfSquares<Problem>,
  x: Float64Array,
  isHeld: (variable: number) => boolean = (): boolean => false,
): GaussNewtonStep | undefined {
  const { lower, upper, jacobianPattern, variableCount } = residuals;
  const free = [...new Set(jacobianPattern.columns)].filter(
    (j) => j < variableCount && lower[j] < x[j] && x[j] < upper[j] && !isHeld(j),
  );
  const work = free.length * (free.length * weights.length + jacobianPattern.columns.length);
  const at = new Evaluation(residuals, x.slice());
  if (free.length === 0 || work > MOST_WORK || !at.computeDerivatives() || !at.computeValues())
    return undefined;
  const weighted = (values: Float64Array): Float64Array =>
    values.map((value, i) => value * Math.sqrt(weights[i]));
  const product = (direction: Float64Array): Float64Array => {
    const values = new Float64Array(weights.length);
    at.jacobian.multiply(direction, values);
    return weighted(values);
  };
  const columnOf = (j: number): Float64Array => product(x.map((_, k) => Number(k === j)));
  const columns = free.map(columnOf);
  const lengths = columns.map(euclideanNorm);
  const noise = free.reduce((sum, j, k) => sum + Number.EPSILON * Math.abs(x[j]) * lengths[k], 0);
  const left = weighted(at.constraints);
  const [norm, fitted] = [euclideanNorm(left), euclideanNorm(product(x))];
  const isLower = (values: Float64Array): boolean =>
    euclideanNorm(values) < (1 - STATIONARITY) * norm - noise;
  const { solution, distances } = solveByQr(columns, left);

  /** The same distances among the columns that stay as they are when the point moves. */
  const linearDistances = (): number[] => {
    for (const j of free) at.x[j] = clamp(x[j] * NUDGE, lower[j], upper[j]);
    at.computeDerivatives();
    const constant = free
      .map(columnOf)
      .filter((column, k) => Math.abs(euclideanNorm(column) / lengths[k] - 1) <= LOST_COLUMN);
    return solveByQr(constant, left.slice()).distances;
  };
  const linear = distances.some(isWeak) ? linearDistances() : [];
  const isIllConditioned = linear.some(isWeak);
  const isBlurred =
    linear.some(isLost) || noise > COARSEST_RESIDUALS * Math.max(norm, PERFECT_FIT * fitted);
  free.forEach((j, k) => (at.x[j] = clamp(x[j] - solution[k], lower[j], upper[j])));
  const mayDescend = isLower(left) && (isIllConditioned || norm > Math.sqrt(NEGLIGIBLE) * fitted);
  return {
    x: at.x,
    isDescent: mayDescend && at.computeValues() && isLower(weighted(at.constraints)),
    isMinimum: !isLower(left) && !distances.some(isLost),
    isIllConditioned,
    isResolved: !(isIllConditioned && isBlurred),
  };
}

function isLost(distance: number): boolean {
  return distance <= LOST_COLUMN;
}

function isWeak(distance: number): boolean {
  return distance < WEAK_COLUMN && !isLost(distance);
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
    if (isLost(distances[k])) return undefined;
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
    const rest = solution.reduce(
      (left, value, later) => left - row[later] * value,
      row[columns.length],
    );
    solution[k] = rest / row[k];
  }
  return { solution, distances };
}
