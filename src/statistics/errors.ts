import type { CompiledProblem } from '../compile/compile.js';
import { ModelError } from '../errors.js';
import { refuseKinks } from '../sensitivity/sensitivities.js';
import type { Rules } from '../settings.js';
import type { Answer } from '../transform/transformation.js';
import { informationOfLikelihood, informationOfSquares } from './information.js';
import { Uncertainty } from './uncertainty.js';

/** How standard errors read the objective. */
export interface ErrorOptions {
  /**
   * What the objective is. `squares` estimates the noise from the residuals, `chi-squared` takes
   * each to have variance 1, and `likelihood` is a log-likelihood, negated if it is minimised. The
   * default is `squares` for a sum of squares, and otherwise `likelihood`.
   */
  readonly objective?: 'squares' | 'chi-squared' | 'likelihood';
}

/** @internal */
export const ERROR_RULES: Rules<ErrorOptions> = {
  objective: {
    expected: 'one of squares, chi-squared, likelihood',
    accepts: (value): boolean =>
      value === 'squares' || value === 'chi-squared' || value === 'likelihood',
  },
};

/** @internal */
export interface ErrorModel {
  readonly uncertainty: Uncertainty;
  /** Of the noise. */
  readonly variance: number;
}

/** @internal */
export function errorModel(
  problem: CompiledProblem,
  answer: Answer,
  kind: ErrorOptions['objective'],
): ErrorModel {
  const x = Float64Array.from(answer.x);
  refuseKinks(problem, x, 'standard errors are not computed');
  const squares = kind === 'likelihood' ? undefined : problem.structure.sumOfSquares();
  if (squares) {
    const information = informationOfSquares(squares, x);
    const uncertainty = new Uncertainty(problem, answer, information);
    const spare = squares.count - uncertainty.rank;
    return {
      uncertainty,
      variance: kind === 'chi-squared' ? 1 : spare > 0 ? information.sum / spare : NaN,
    };
  }
  if (kind && kind !== 'likelihood') {
    throw new ModelError(`The objective is no sum of squares, so it cannot be taken as "${kind}".`);
  }
  const information = informationOfLikelihood(problem, x, Float64Array.from(answer.multipliers));
  return { uncertainty: new Uncertainty(problem, answer, information), variance: 1 };
}
