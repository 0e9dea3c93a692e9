import type { CompiledProblem } from '../../compile/compile.js';
import { ModelError } from '../../errors.js';
import { Epigraph } from '../../transform/kinks/epigraph.js';
import { linearModelOf, type LinearModel } from './linear-model.js';

/** A problem as a linear one. With kinks, `smooth` is its epigraph, whose first variables and rows are the problem's. */
export interface LinearForm {
  readonly problem: CompiledProblem;
  readonly smooth: CompiledProblem;
  readonly model: LinearModel;
}

/** Absent unless the problem is linear, once the kinks that have an exact rewrite are rewritten. */
export function linearFormOf(problem: CompiledProblem): LinearForm | undefined {
  if (problem.hessianPattern.columns.length > 0 || problem.noise) return undefined;
  const smooth = problem.kinks.length > 0 ? Epigraph.of(problem)?.problem : problem;
  const model = smooth && linearModelOf(smooth, problem.snapshot.integers);
  return model && { problem, smooth, model };
}

export function nonlinearRefusal(problem: CompiledProblem, engine: string): ModelError {
  const smooth = (problem.kinks.length > 0 && Epigraph.of(problem)?.problem) || problem;
  const row = smooth.structure.affineRows().subarray(0, problem.constraintCount).indexOf(0);
  const culprit = row < 0 ? 'the objective' : `the constraint ${problem.constraintName(row)}`;
  const undefinedPart = problem.explainUndefined(new Float64Array(problem.variableCount));
  const cause = problem.hessianPattern.columns.length === 0 && undefinedPart;
  return new ModelError(
    `${engine} solves linear models only, but ${cause || `${culprit} is not linear`}. Solve without an engine.`,
  );
}
