// How large the terms of a sum are, which is what a relative tolerance holds its error against.
import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';

/** Σⱼ |xⱼ·∂c/∂xⱼ| for each constraint, or 0 where that is not finite. */
export function constraintSizes(problem: Problem, at: Evaluation): Float64Array {
  const sizes = new Float64Array(problem.constraintCount);
  at.jacobian.rowSizes(at.x, sizes);
  return sizes.map(finiteOrZero);
}

/** For each variable, the shares of the objective and the constraints in the Lagrangian's slope, and Σₖ |xₖ·Hⱼₖ| for the terms that cancel inside a share. */
export function slopeSizes(
  problem: Problem,
  { x, gradient, jacobian }: Evaluation,
  multipliers: Float64Array,
): Float64Array {
  const [ofRows, ofCurvature] = [x.slice(), x.slice()];
  const hessian = new Float64Array(problem.hessianPattern.columns.length);
  problem.hessian(x, 1, multipliers, hessian);
  jacobian.columnSizes(multipliers, ofRows);
  jacobian.curvatureSizes(hessian.map(finiteOrZero), x, ofCurvature);
  return gradient.map((slope, j) => Math.abs(slope) + ofRows[j] + ofCurvature[j]);
}

/** An infinite size would let any error pass. */
function finiteOrZero(size: number): number {
  return Number.isFinite(size) ? size : 0;
}
