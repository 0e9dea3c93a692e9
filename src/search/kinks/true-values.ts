import type { LocalSolution } from '../../local/local-solution.js';
import { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { excess, maximumNorm } from '../../problem/vectors.js';

/** The model's own variables and rows of a stand-in's solution, with its own objective and violation there. */
export function withTrueValues(problem: Problem, found: LocalSolution): LocalSolution {
  const { variableCount: n, constraintCount: m, constraintLower, constraintUpper } = problem;
  const x = found.x.slice(0, n);
  const at = new Evaluation(problem, Float64Array.from(x));
  at.computeValues();
  const missed = at.constraints.map((value, i) =>
    excess(value, constraintLower[i], constraintUpper[i]),
  );
  return {
    ...found,
    x,
    multipliers: found.multipliers.slice(0, m),
    boundMultipliers: found.boundMultipliers.slice(0, n),
    objective: at.objective,
    violation: maximumNorm(missed),
  };
}
