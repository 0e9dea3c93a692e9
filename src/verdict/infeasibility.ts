import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import { clamp, dot } from '../problem/vectors.js';
import type { Units } from './proposal.js';
import { roomToFall } from './residuals.js';
import { ACCUMULATED_ROUNDING, ROUNDING } from './tolerances.js';
import { isOpen } from './unboundedness.js';

/** The violation is stationary where its slope is below this share of its terms, or of what would remove it. */
const FLAT_VIOLATION = 1e-5;

/** A slope of a combination of rows has cancelled if this share of its terms is left, which the simplex method's accuracy allows. */
const CANCELLED = 1e-11;

/** Each row's distance beyond its limits, with its sign, in scaled units. */
export function scaleViolations(
  { constraintLower, constraintUpper }: Problem,
  values: Float64Array,
  factors: Float64Array,
  into: Float64Array,
): void {
  // @wasm
  for (let i = 0; i < values.length; i++)
    into[i] = factors[i] * (values[i] - clamp(values[i], constraintLower[i], constraintUpper[i]));
}

/**
 * Whether no variable can reduce the sum of the squared violations: it has no room, no slope, or
 * slopes that cancel. Given the rows that are `violated`, no other row's rounding can make a slope seem small.
 */
export function isLeastViolation(
  problem: Problem,
  at: Evaluation,
  units: Units,
  violated?: readonly number[],
): boolean {
  const { lower, upper, variableCount, constraintCount } = problem;
  const violations = new Float64Array(constraintCount);
  scaleViolations(problem, at.constraints, units.rows, violations);
  const squares =
    violated?.reduce((total, i) => total + violations[i] ** 2, 0) ?? dot(violations, violations);
  const [slopes, terms] = [new Float64Array(variableCount), new Float64Array(variableCount)];
  at.jacobian.multiplyTransposed(
    violations.map((value, i) => value * units.rows[i]),
    slopes,
  );
  at.jacobian.columnSizes(
    violations.map((value, i) => value && Math.sqrt(squares) * units.rows[i]),
    terms,
  );
  return slopes.every((slope, j) => {
    const room = roomToFall(slope, at.x[j], lower[j], upper[j]);
    const reach = Math.min(room, Math.max(units.variables[j], Math.abs(at.x[j])));
    return room === 0 || Math.abs(slope) <= FLAT_VIOLATION * Math.max(squares / reach, terms[j]);
  });
}

/** Farkas's lemma: whether this combination of linear rows is violated even where the bounds make it least. */
export function isContradiction(
  problem: Problem,
  at: Evaluation,
  weights: Float64Array,
  units: Units,
): boolean {
  const { lower, upper, constraintLower, constraintUpper, variableCount } = problem;
  const isAffine = problem.structure.affineRows();
  if (weights.some((weight, i) => weight !== 0 && !isAffine[i])) return false;
  const [slopes, terms] = [new Float64Array(variableCount), new Float64Array(variableCount)];
  at.jacobian.multiplyTransposed(weights, slopes);
  at.jacobian.columnSizes(weights, terms);
  const fixedTerms = problem.structure.fixedTerms(at.x);
  let [least, error] = [0, 0];
  weights.forEach((weight, i) => {
    if (weight === 0) return;
    const limit = weight > 0 ? constraintUpper[i] : constraintLower[i];
    least += weight * (at.constraints[i] - limit);
    error += Math.abs(weight) * (ACCUMULATED_ROUNDING * Math.abs(limit) + ROUNDING * fixedTerms[i]);
  });
  slopes.forEach((slope, j) => {
    if (lower[j] === upper[j]) return;
    error += ACCUMULATED_ROUNDING * terms[j] * Math.abs(at.x[j]);
    if (Math.abs(slope) <= CANCELLED * terms[j]) error += Math.abs(slope * at.x[j]);
    else if (isOpen(problem, j, -slope, units)) least = -Infinity;
    else least += slope * ((slope > 0 ? lower[j] : upper[j]) - at.x[j]);
  });
  return least > error;
}
