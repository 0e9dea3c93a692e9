import type { Problem, SparsePattern } from '../../src/problem/problem.js';

// Products with the true Jacobian J·E and Hessian Eᵀ·H·E, written straight from `Problem`'s contract.

export function jacobianTimes(problem: Problem, x: Float64Array, v: Float64Array): Float64Array {
  const { jacobian, extended } = extend(problem, x, v);
  const result = new Float64Array(problem.constraintCount);
  result.forEach((_, row) =>
    eachEntry(problem.jacobianPattern, row, (k, j) => (result[row] += jacobian[k] * extended[j])),
  );
  return result;
}

export function hessianTimes(
  problem: Problem,
  x: Float64Array,
  objectiveWeight: number,
  multipliers: Float64Array,
  v: Float64Array,
): Float64Array {
  const { variableCount: n, constraintCount: m, hessianPattern, jacobianPattern } = problem;
  const { jacobian, extended } = extend(problem, x, v);
  const hessian = new Float64Array(hessianPattern.columns.length).fill(NaN);
  problem.hessian(x, objectiveWeight, multipliers, hessian);
  const result = new Float64Array(extended.length);
  result.forEach((_, row) =>
    eachEntry(hessianPattern, row, (k, column) => {
      result[row] += hessian[k] * extended[column];
      if (column < row) result[column] += hessian[k] * extended[row];
    }),
  );
  for (let link = problem.linkCount - 1; link >= 0; link--) {
    eachEntry(jacobianPattern, m + link, (k, j) => (result[j] += jacobian[k] * result[n + link]));
  }
  return result.slice(0, n);
}

/** The Jacobian's values, and E·v. */
function extend(problem: Problem, x: Float64Array, v: Float64Array) {
  const { variableCount: n, constraintCount: m, jacobianPattern } = problem;
  const jacobian = new Float64Array(jacobianPattern.columns.length).fill(NaN);
  problem.jacobian(x, jacobian);
  const extended = new Float64Array(n + problem.linkCount);
  extended.set(v);
  for (let link = 0; link < problem.linkCount; link++) {
    eachEntry(
      jacobianPattern,
      m + link,
      (k, j) => (extended[n + link] += jacobian[k] * extended[j]),
    );
  }
  return { jacobian, extended };
}

function eachEntry(
  { starts, columns }: SparsePattern,
  row: number,
  visit: (position: number, column: number) => void,
): void {
  for (let k = starts[row]; k < starts[row + 1]; k++) visit(k, columns[k]);
}
