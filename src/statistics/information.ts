import { Evaluation } from '../problem/evaluation.js';
import type { Jacobian } from '../problem/jacobian.js';
import type { Problem } from '../problem/problem.js';
import type { SumOfSquares } from '../problem/structure.js';
import { addScaled, dot } from '../problem/vectors.js';

/** A move of the variables, and what it does to the fit. Both are linear, so moves can be combined. */
export interface Move {
  readonly step: Float64Array;
  readonly image: Float64Array;
}

/** The information matrix, as an inner product of moves. */
export interface Information {
  /** A move that has less than this share of its parts' length has none. */
  readonly rounding: number;
  imageOf(step: Float64Array): Float64Array;
  product(a: Move, b: Move): number;
}

/** Far above rounding in the residuals' slopes, and below the shortest move of a tenth-degree polynomial. */
const RESIDUAL_ROUNDING = 1e-11;
/** A curvature is a squared length, so it keeps half the digits. */
const CURVATURE_ROUNDING = 1e-6;

/** JᵀWJ, by way of √W·J, which keeps twice the digits of the product. */
export function informationOfSquares(
  { residuals, weights }: SumOfSquares<Problem>,
  x: Float64Array,
): Information & { readonly sum: number } {
  const at = new Evaluation(residuals, x);
  at.computeDerivatives();
  at.computeValues();
  const roots = weights.map(Math.sqrt);
  return {
    rounding: RESIDUAL_ROUNDING,
    sum: at.constraints.reduce((sum, residual, i) => sum + weights[i] * residual ** 2, 0),
    imageOf: (step): Float64Array => {
      const image = new Float64Array(weights.length);
      at.jacobian.multiply(step, image);
      return image.map((change, i) => roots[i] * change);
    },
    product: (a, b): number => dot(a.image, b.image),
  };
}

/** The same from the columns of √W·J. */
export function informationOfColumns(columns: readonly Float64Array[]): Information {
  return {
    rounding: RESIDUAL_ROUNDING,
    imageOf: (step): Float64Array => {
      const image = new Float64Array(columns[0].length);
      columns.forEach((column, j) => step[j] && addScaled(image, step[j], column));
      return image;
    },
    product: (a, b): number => dot(a.image, b.image),
  };
}

/** The Lagrangian's curvature. Steps have an entry for each link too. */
export function informationOfLikelihood(
  problem: Problem,
  x: Float64Array,
  multipliers: Float64Array,
): Information {
  const { starts, columns } = problem.hessianPattern;
  const hessian = new Float64Array(columns.length);
  problem.hessian(x, 1, multipliers, hessian);
  return {
    rounding: CURVATURE_ROUNDING,
    imageOf: (step): Float64Array => {
      const image = new Float64Array(step.length);
      for (let i = 0; i < step.length; i++) {
        for (let e = starts[i]; e < starts[i + 1]; e++) {
          const j = columns[e];
          // A curvature may be infinite in a variable that stays on its bound.
          const curvature = Number.isFinite(hessian[e]) ? problem.sense * hessian[e] : 0;
          image[i] += curvature * step[j];
          if (j !== i) image[j] += curvature * step[i];
        }
      }
      return image;
    },
    product: (a, b): number => dot(a.step, b.image),
  };
}

/** A step of 1 in one variable, with what follows for each link. */
export function unitStep(problem: Problem, jacobian: Jacobian, variable: number): Float64Array {
  const step = new Float64Array(problem.variableCount + problem.linkCount);
  step[variable] = 1;
  jacobian.multiply(step, new Float64Array(problem.constraintCount));
  step.set(jacobian.linkChanges, problem.variableCount);
  return step;
}
