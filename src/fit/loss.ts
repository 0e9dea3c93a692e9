import { OptionError } from '../errors.js';
import type { Expression } from '../expression/expression.js';
import { abs, log1p } from '../expression/functions.js';
import { max, min, sum } from '../expression/reductions.js';
import { sumOverRows } from '../expression/total.js';
import { checkSettings, oneOf, POSITIVE, type Rule } from '../settings.js';

/** `squares` is least squares. The others count outliers for less. */
export type LossName = 'squares' | 'huber' | 'cauchy' | 'absolute';

/** A loss with a width of your own. */
export interface Loss {
  readonly name: LossName;
  /** The residual, after division by `sigma`, at which a row begins to count for less. */
  readonly width?: number | undefined;
}

/** @internal A loss that outliers cannot dominate. Residuals are already divided by their sigma. */
export interface RobustLoss {
  /** In standard deviations. It keeps 95% of the efficiency of squares under normal noise. */
  readonly usualWidth: number;
  readonly hasKinks?: boolean;
  total(residual: Expression, width: Expression): Expression;
  /** What stands for the noise's variance in the covariance, and the loss's rise at one standard error. */
  noise(residuals: Float64Array, width: number, rank: number): { variance: number; rise: number };
}

/** Bofinger's share of the rows, at the median of normal noise, from which to judge their density: this over n^⅕. */
const DENSITY_SHARE = 0.648;

/** @internal */
export const ROBUST_LOSSES: Readonly<Record<Exclude<LossName, 'squares'>, RobustLoss>> = {
  huber: {
    usualWidth: 1.345,
    total: (residual, width) => {
      const pull = min(max(residual, width.neg()), width);
      return sumOverRows(pull.mul(residual.mul(2).sub(pull)), true);
    },
    noise: huberNoise(
      (u) => Math.max(-1, Math.min(1, u)),
      (u) => Number(Math.abs(u) <= 1),
    ),
  },
  cauchy: {
    usualWidth: 2.385,
    total: (residual, width) => sum(log1p(residual.div(width).pow(2))).mul(width.pow(2)),
    noise: huberNoise(
      (u) => u / (1 + u * u),
      (u) => (1 - u * u) / (1 + u * u) ** 2,
    ),
  },
  absolute: {
    usualWidth: 1,
    total: (residual) => sum(abs(residual)),
    hasKinks: true,
    noise: (residuals, _width, rank) => {
      // The fit passes through as many rows as it has parameters, and those say nothing of the noise.
      const sorted = residuals
        .toSorted((a, b) => Math.abs(a) - Math.abs(b))
        .slice(rank)
        .sort();
      const reach = Math.min(0.5, DENSITY_SHARE * sorted.length ** -0.2);
      const [low, high] = [0.5 - reach, 0.5 + reach].map((share) =>
        Math.round(share * (sorted.length - 1)),
      );
      const deviation = ((sorted[high] - sorted[low]) * (sorted.length + 1)) / (high - low) / 2;
      return { variance: deviation ** 2, rise: deviation / 2 };
    },
  },
};

/** @internal */
export const LOSS_NAME: Rule = oneOf(['squares', ...Object.keys(ROBUST_LOSSES)]);

/** @internal */
export function readLoss(given: Loss | LossName): Loss {
  const loss = typeof given === 'string' ? { name: given } : given;
  checkSettings('the loss', loss, { name: LOSS_NAME, width: POSITIVE });
  if (loss.name === undefined)
    throw new OptionError(`The loss needs a name, ${LOSS_NAME.expected}.`);
  return loss;
}

/** Huber's estimate, from the pull of a residual in widths and the slope of that pull. */
function huberNoise(
  pull: (u: number) => number,
  slope: (u: number) => number,
): RobustLoss['noise'] {
  return (residuals, width, rank) => {
    const squares = residuals.reduce((total, residual) => total + pull(residual / width) ** 2, 0);
    const slopes = residuals.reduce((total, residual) => total + slope(residual / width), 0);
    const spare = residuals.length - rank;
    const meanSlope = slopes / residuals.length;
    const variance = slopes > 0 && spare > 0 ? (squares / spare) * (width / meanSlope) ** 2 : NaN;
    return { variance, rise: meanSlope * variance };
  };
}
