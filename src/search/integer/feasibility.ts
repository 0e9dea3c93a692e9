import { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { excess } from '../../problem/vectors.js';

/** A point that no local solve has polished must be this much more feasible than the tolerance, so as not to undercut. */
const PLAIN_FEASIBILITY = 0.1;
/** What rounding may leave of a row, as a share of its terms. */
const ROUNDING = 1e-14;

/** A row whose slopes are small is held to a tolerance that is as small, or any point would pass. */
export function isFeasibleAt(problem: Problem, x: Float64Array, tolerance: number): boolean {
  const { constraintLower, constraintUpper, jacobianPattern, variableCount } = problem;
  const at = new Evaluation(problem, x);
  if (!at.computeValues()) return false;
  const misses = at.constraints.map((value, i) =>
    excess(value, constraintLower[i], constraintUpper[i]),
  );
  if (misses.every((miss) => miss === 0)) return true;
  const { starts, columns } = jacobianPattern;
  const slopes = new Float64Array(columns.length);
  problem.jacobian(x, slopes);
  return misses.every((miss, i) => {
    let size = Math.abs(at.constraints[i]);
    for (let e = starts[i]; e < starts[i + 1]; e++) {
      const term =
        Math.abs(slopes[e]) *
        (columns[e] < variableCount ? Math.max(1, Math.abs(x[columns[e]])) : 1);
      if (term < Infinity) size += term;
    }
    return miss <= PLAIN_FEASIBILITY * tolerance * Math.min(1, size) + ROUNDING * size;
  });
}
