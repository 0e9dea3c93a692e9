import { BoxReader } from '../external/reader.js';
import { sum } from '../expression/reductions.js';
import { sumOverRows, type Total } from '../expression/total.js';
import { placeTotals } from '../model/unroll.js';
import { maximumNorm, withinBounds } from '../problem/vectors.js';
import type { Result } from '../result/result.js';
import { CALLS, type InternalOptions, type SolveOptions } from '../solve/options.js';
import type { FitModel } from './fit-model.js';
import type { RobustLoss } from './loss.js';

/** The median size of normal noise, in standard deviations. */
const MEDIAN_DEVIATION = 0.6745;
/** Reweighting has found the neighbourhood once a round changes the noise's estimate by less than this share. */
const SETTLED = 0.02;
const MOST_ROUNDS = 15;
/** Where most rows fit exactly, the noise is taken to be this share of the largest residual. */
const LEAST_NOISE = 1e-9;

export interface RobustFit {
  readonly result: Result;
  readonly width: number;
}

/**
 * A robust loss is nearly flat far from the answer. So least squares lead there first, with each row
 * weighted down as far as it lay out in the round before. With no width, the noise that is left sets it.
 */
export function* fitRobustly(
  fit: FitModel,
  loss: RobustLoss,
  givenWidth: number | undefined,
  options: InternalOptions,
  timeLeft: () => number,
): Generator<SolveOptions, RobustFit, Result> {
  const { model, weighted } = fit;
  // Differential equations go on from the last paths, and their residuals come from a solve.
  const isDynamic = fit.stack?.dynamics !== undefined;
  let last: Result | undefined;
  const solveFrom = (x: ArrayLike<number>, others: InternalOptions): SolveOptions => {
    model.variables.forEach((variable) => variable.set({ start: x[variable.index] }));
    return {
      ...others,
      warmStart: isDynamic ? (last ?? options.warmStart) : undefined,
      timeLimit: timeLeft(),
    };
  };
  const weights = model.column(fit.freeName('weight'), new Float64Array(fit.rowCount).fill(1));
  const width = model.param(fit.freeName('width'), 1);
  const snapshot = model.minimize(sum(weights.mul(weighted.pow(2)))).written();
  const [rows] = placeTotals(snapshot.definition, [sumOverRows(weighted)]) as Total[];

  const { signal, maxEvaluations, [CALLS]: calls } = options;
  const limits = { signal, maxEvaluations, [CALLS]: calls };
  let x = options.warmStart?.x ?? snapshot.start;
  if (isDynamic) ({ x } = last = yield solveFrom(x, limits));
  let noise = Infinity;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const residuals =
      last && isDynamic
        ? last.rows(weighted)
        : new BoxReader(snapshot, withinBounds(snapshot, x), calls).rows(rows);
    const sizes = Float64Array.from(residuals, Math.abs);
    const before = noise;
    noise = estimateNoise(sizes);
    if (Math.abs(noise - before) <= SETTLED * noise) break;
    weights.set(sizes.map((size) => (size > noise && size < Infinity ? noise / size : 1)));
    ({ x } = last = yield solveFrom(x, limits));
  }
  width.set(givenWidth ?? loss.usualWidth * (noise > 0 && noise < Infinity ? noise : 1));
  model.minimize(loss.total(weighted, width));
  return { result: yield solveFrom(x, options), width: width.value };
}

/** The standard deviation of normal noise with the same median size. */
export function estimateNoise(sizes: Float64Array): number {
  const median = sizes.toSorted()[Math.floor(sizes.length / 2)];
  return median > 0 ? median / MEDIAN_DEVIATION : LEAST_NOISE * maximumNorm(sizes);
}
