import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import type { Scaling } from '../problem/scaling.js';
import { clamp } from '../problem/vectors.js';
import { roomToFall } from './residuals.js';

/**
 * The projected gradient of the scaled violations' Euclidean norm. Where it vanishes and the norm
 * does not, no small move brings the point nearer to feasibility.
 */
export function violationSlope(problem: Problem, at: Evaluation, scaling: Scaling): number {
  const { constraintLower, constraintUpper, lower, upper } = problem;
  let squares = 0;
  const weights = at.constraints.map((value, i) => {
    const missed = scaling.rows[i] * (value - clamp(value, constraintLower[i], constraintUpper[i]));
    squares += missed * missed;
    return scaling.rows[i] * missed;
  });
  const gradient = new Float64Array(problem.variableCount);
  at.jacobian.multiplyTransposed(weights, gradient);
  let largest = 0;
  gradient.forEach((slope, j) => {
    const room = roomToFall(slope, at.x[j], lower[j], upper[j]);
    largest = Math.max(largest, Math.abs(slope) * Math.min(room, Math.max(1, Math.abs(at.x[j]))));
  });
  return largest / squares;
}
