import { Residuals } from '../verdict/residuals.js';
import { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';

export interface Measures {
  readonly objective: number;
  readonly violation: number;
  readonly infeasibility: number;
  readonly kkt: number;
}

/** The `integers` count as fixed where they are. */
export function measure(
  problem: Problem,
  x: Float64Array,
  multipliers: Float64Array,
  integers: readonly number[] = [],
): Measures {
  const evaluation = new Evaluation(problem, x);
  const [lower, upper] = [problem.lower.slice(), problem.upper.slice()];
  for (const j of integers) lower[j] = upper[j] = x[j];
  const residuals = new Residuals(
    Object.create(problem, { lower: { value: lower }, upper: { value: upper } }),
  );
  evaluation.computeValues();
  evaluation.computeDerivatives();
  residuals.measure(evaluation, multipliers);
  const { violation, infeasibility, kkt } = residuals;
  return { objective: evaluation.objective, violation, infeasibility, kkt };
}
