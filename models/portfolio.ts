// Markowitz's portfolio: the least variance that reaches a target return, with no short sales.
// The target is a parameter, so the efficient frontier needs only one compilation.
import { dot, Model, quadForm, sum, type Parameter, type Variable } from 'sharpopt';

export interface Market {
  readonly returns: readonly number[];
  readonly covariance: readonly (readonly number[])[];
  /** The largest share of any one asset. */
  readonly cap: number;
}

export interface Portfolio {
  readonly model: Model;
  readonly weights: Variable[];
  readonly target: Parameter;
}

/** Made-up yearly figures. */
export const MARKET: Market = {
  returns: [0.02, 0.04, 0.07, 0.09, 0.11],
  covariance: [
    [0.0009, 0.0006, 0.0, -0.0003, 0.0],
    [0.0006, 0.0049, 0.002, 0.002, 0.003],
    [0.0, 0.002, 0.0225, 0.015, 0.018],
    [-0.0003, 0.002, 0.015, 0.04, 0.025],
    [0.0, 0.003, 0.018, 0.025, 0.0729],
  ],
  cap: 0.35,
};

export function portfolio({ returns, covariance, cap }: Market, targetReturn: number): Portfolio {
  const model = new Model();
  const weights = model.vars('weight', returns.length, { lower: 0, upper: cap });
  const target = model.param('target', targetReturn);
  model
    .minimize(quadForm(covariance, weights))
    .equal(sum(weights), 1, { name: 'budget' })
    .greaterEqual(dot(returns, weights), target, { name: 'return' });
  return { model, weights, target };
}

export default (): Model => portfolio(MARKET, 0.07).model;
