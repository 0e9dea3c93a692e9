import { compile, type CompiledProblem } from '../compile/compile.js';
import type { Expression } from '../expression/expression.js';
import { BoxReader } from '../external/reader.js';
import type { Result } from '../result/result.js';
import { Compilations } from '../solve/compilation.js';
import { errorModel } from '../statistics/errors.js';
import type { Uncertainty } from '../statistics/uncertainty.js';
import type { FitModel } from './fit-model.js';
import type { RobustLoss } from './loss.js';

/** What a fit minimised, and what it knows of the noise. */
export interface Weighing {
  /** The plain sum of the squared residuals, each over its sigma. */
  readonly squares: Expression;
  readonly isNoiseKnown: boolean;
  readonly robust?: { readonly loss: RobustLoss; readonly width: number };
}

export interface Noise {
  readonly uncertainty: Uncertainty;
  /** What multiplies (JᵀWJ)⁻¹ in the covariance. */
  readonly variance: number;
  /** By how much the objective rises, to second order, at one standard error from the answer. */
  readonly rise: number;
}

/** Of an optimal result. */
export function noiseOf(fit: FitModel, result: Result, weighing: Weighing): Noise {
  const { squares, isNoiseKnown, robust } = weighing;
  const { uncertainty, variance } = errorModel(problemOf(fit, result, squares), result, 'squares');
  if (!robust)
    return isNoiseKnown
      ? { uncertainty, variance: 1, rise: 1 }
      : { uncertainty, variance, rise: variance };
  const residuals = Float64Array.from(result.rows(fit.weighted));
  return { uncertainty, ...robust.loss.noise(residuals, robust.width, uncertainty.rank) };
}

function problemOf({ model }: FitModel, result: Result, objective: Expression): CompiledProblem {
  const { written: solved, snapshot, boxes } = result.origin;
  if (solved.objective === objective)
    return boxes ? compile(snapshot) : (model.compile() as CompiledProblem);
  const written = model.written();
  const { problem } = new Compilations().of({
    ...written,
    definition: { ...written.definition, objective },
  });
  return boxes
    ? compile(new BoxReader(problem.snapshot, result.x, boxes.calls).expandModel(1))
    : problem;
}
