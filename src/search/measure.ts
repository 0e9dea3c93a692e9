import { Residuals } from '../local/termination/residuals.js';
import { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';

export interface Measures {
  readonly objective: number;
  readonly violation: number;
  readonly infeasibility: number;
  readonly kkt: number;
}

export function measure(problem: Problem, x: Float64Array, multipliers: Float64Array): Measures {
  const evaluation = new Evaluation(problem, x);
  const residuals = new Residuals(problem);
  evaluation.computeValues();
  evaluation.computeDerivatives();
  residuals.measure(evaluation, multipliers);
  const { violation, infeasibility, kkt } = residuals;
  return { objective: evaluation.objective, violation, infeasibility, kkt };
}
