// A portfolio of few assets: the least variance that reaches a target return, with a limit on the
// number of holdings and a least size for each.
import { dot, Model, quadForm, sum, vecScale, type Variable } from 'sharpopt';

export interface Mandate {
  readonly returns: readonly number[];
  readonly covariance: readonly (readonly number[])[];
  readonly target: number;
  readonly mostAssets: number;
  /** The share of an asset that is held at all lies between these. */
  readonly smallest: number;
  readonly largest: number;
}

export interface SparsePortfolio {
  readonly model: Model;
  readonly weights: Variable[];
  readonly held: Variable[];
}

/** Made-up yearly figures: every asset moves with the market, with its sector and by itself. */
export function market(count: number): Pick<Mandate, 'returns' | 'covariance'> {
  const spread = (k: number, stride: number): number => ((k + 1) * stride) % 1;
  const assets = Array.from({ length: count }, (_, k) => ({
    beta: 0.5 + spread(k, Math.SQRT2),
    sector: k % 5,
    own: 0.12 + 0.2 * spread(k, Math.E),
    edge: 0.04 * (spread(k, Math.PI) - 0.5),
  }));
  return {
    returns: assets.map(({ beta, edge }) => 0.02 + 0.06 * beta + edge),
    covariance: assets.map((a) =>
      assets.map(
        (b) =>
          0.0225 * a.beta * b.beta +
          (a.sector === b.sector ? 0.01 : 0) +
          (a === b ? a.own ** 2 : 0),
      ),
    ),
  };
}

export const MANDATE: Mandate = {
  ...market(50),
  target: 0.08,
  mostAssets: 10,
  smallest: 0.05,
  largest: 0.25,
};

export function sparsePortfolio(mandate: Mandate): SparsePortfolio {
  const { returns, covariance, target, mostAssets, smallest, largest } = mandate;
  const model = new Model();
  const weights = model.vars('weight', returns.length, { lower: 0 });
  const held = model.vars('held', returns.length, { binary: true });
  model
    .minimize(quadForm(covariance, weights))
    .equal(sum(weights), 1, { name: 'budget' })
    .greaterEqual(dot(returns, weights), target, { name: 'return' })
    .lessEqual(sum(held), mostAssets, { name: 'count' })
    .greaterEqualEach(weights, vecScale(smallest, held), { name: 'smallest' })
    .lessEqualEach(weights, vecScale(largest, held), { name: 'largest' });
  return { model, weights, held };
}

export default (): Model => sparsePortfolio(MANDATE).model;
