import { compile, type CompiledProblem } from '../compile/compile.js';
import { Column } from '../expression/column.js';
import type { Expression } from '../expression/expression.js';
import { BoxReader } from '../external/reader.js';
import type { Observation } from '../model/trajectory-symbols.js';
import { plainForm } from '../model/unroll.js';
import type { Result } from '../result/result.js';
import { Compilations } from '../solve/compilation.js';
import { errorModel, type ErrorModel } from '../statistics/errors.js';
import { informationOfColumns } from '../statistics/information.js';
import { Uncertainty } from '../statistics/uncertainty.js';
import type { FitModel } from './fit-model.js';
import type { RobustLoss } from './loss.js';
import type { Dynamics } from './several/dynamics.js';
import { outputsOf } from './several/outputs.js';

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
  const { dynamics } = fit.stack ?? {};
  const { uncertainty, variance } = dynamics
    ? errorsAlong(fit, dynamics, result)
    : errorModel(problemOf(fit, result, squares), result, 'squares');
  if (!robust)
    return isNoiseKnown
      ? { uncertainty, variance: 1, rise: 1 }
      : { uncertainty, variance, rise: variance };
  const residuals = Float64Array.from(result.rows(fit.weighted));
  return { uncertainty, ...robust.loss.noise(residuals, robust.width, uncertainty.rank) };
}

/** With the states eliminated, so that the work grows only in proportion to the mesh. */
function errorsAlong(
  { equation, sigma, weighted, rowCount }: FitModel,
  dynamics: Dynamics,
  result: Result,
): ErrorModel {
  const observation = equation.predicted as Observation;
  const { slopes } = outputsOf(dynamics, result, observation.outputs).observed(observation);
  const columns = slopes.map((column) =>
    sigma instanceof Column ? column.map((slope, row) => slope / sigma.cells[row]) : column,
  );
  const uncertainty = new Uncertainty(
    compile(result.origin.snapshot),
    result,
    informationOfColumns(columns),
  );
  const spare = rowCount - uncertainty.rank;
  const sum = result.rows(weighted).reduce((total, residual) => total + residual ** 2, 0);
  return { uncertainty, variance: spare > 0 ? sum / spare : NaN };
}

function problemOf({ model }: FitModel, result: Result, objective: Expression): CompiledProblem {
  const written = model.written();
  const snapshot = { ...written, definition: { ...written.definition, objective } };
  const { origin, x } = result;
  const isSolved = origin.written.objective === objective;
  if (origin.boxes) {
    if (isSolved) return compile(origin.snapshot);
    const { problem } = new Compilations().of(snapshot);
    return compile(new BoxReader(problem.snapshot, x, origin.boxes.calls).expandModel(1));
  }
  const problem = isSolved
    ? (model.compile() as CompiledProblem)
    : new Compilations().of(snapshot).problem;
  // With a parameter inside a sum over a column, the squares show only once the rows are written out.
  return problem.structure.sumOfSquares() ? problem : compile(plainForm(snapshot));
}
