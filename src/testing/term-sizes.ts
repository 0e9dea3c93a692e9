// How large the terms of a sum are, which is what a relative tolerance holds its error against.
import type { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';

/** Σⱼ |xⱼ·∂c/∂xⱼ| for each constraint, or 0 where that is not finite. */
export function constraintSizes(problem: Problem, at: Evaluation): Float64Array {
  const sizes = new Float64Array(problem.constraintCount);
  at.jacobian.rowSizes(at.x, sizes);
  return sizes.map(finiteOrZero);
}

/**
 * For each variable, the shares of the objective and the constraints in the Lagrangian's slope, and
 * Σₖ |xₖ·Hⱼₖ|, which stands for the terms that cancel inside a share. Links are left out.
 */
export function slopeSizes(
  problem: Problem,
  at: Evaluation,
  multipliers: Float64Array,
): Float64Array {
  const { x, gradient, jacobian } = at;
  const { starts, columns } = problem.hessianPattern;
  const sizes = new Float64Array(x.length);
  const hessian = new Float64Array(columns.length);
  jacobian.columnSizes(multipliers, sizes);
  problem.hessian(x, 1, multipliers, hessian);
  for (let row = 0; row < x.length; row++) {
    sizes[row] += Math.abs(gradient[row]);
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const column = columns[entry];
      sizes[row] += finiteOrZero(Math.abs(hessian[entry] * x[column]));
      if (column !== row) sizes[column] += finiteOrZero(Math.abs(hessian[entry] * x[row]));
    }
  }
  return sizes;
}

/** An infinite size would let any error pass. */
function finiteOrZero(size: number): number {
  return Number.isFinite(size) ? size : 0;
}
