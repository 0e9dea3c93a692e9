import { OptionError } from '../errors.js';
import type { Expression } from '../expression/expression.js';
import { abs, log1p } from '../expression/functions.js';
import { max, min, sum } from '../expression/reductions.js';
import { sumOverRows } from '../expression/total.js';
import { checkSettings, POSITIVE } from '../settings.js';

export type LossName = 'squares' | 'huber' | 'cauchy' | 'absolute';

export interface Loss {
  readonly name: LossName;
  /** The residual, after division by `sigma`, at which a row begins to count for less. */
  readonly width?: number | undefined;
}

/** @internal A loss that outliers cannot dominate. Residuals are already divided by their sigma. */
export interface RobustLoss {
  /** In standard deviations. It keeps 95% of the efficiency of squares under normal noise. */
  readonly usualWidth: number;
  total(residual: Expression, width: Expression): Expression;
  /** What stands for the noise's variance in the covariance. */
  variance(residuals: Float64Array, width: number, rank: number): number;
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
    variance: huberVariance(
      (u) => Math.max(-1, Math.min(1, u)),
      (u) => Number(Math.abs(u) <= 1),
    ),
  },
  cauchy: {
    usualWidth: 2.385,
    total: (residual, width) => sum(log1p(residual.div(width).pow(2))).mul(width.pow(2)),
    variance: huberVariance(
      (u) => u / (1 + u * u),
      (u) => (1 - u * u) / (1 + u * u) ** 2,
    ),
  },
  absolute: {
    usualWidth: 1,
    total: (residual) => sum(abs(residual)),
    variance: (residuals, _width, rank) => {
      // The fit passes through as many rows as it has parameters, and those say nothing of the noise.
      const sorted = residuals
        .toSorted((a, b) => Math.abs(a) - Math.abs(b))
        .slice(rank)
        .sort();
      const reach = Math.min(0.5, DENSITY_SHARE * sorted.length ** -0.2);
      const [low, high] = [0.5 - reach, 0.5 + reach].map((share) =>
        Math.round(share * (sorted.length - 1)),
      );
      return (((sorted[high] - sorted[low]) * (sorted.length + 1)) / (high - low) / 2) ** 2;
    },
  },
};

/** @internal */
export function readLoss(given: Loss | LossName): Loss {
  const loss = typeof given === 'string' ? { name: given } : given;
  const names: readonly unknown[] = ['squares', ...Object.keys(ROBUST_LOSSES)];
  const name = {
    expected: `one of ${names.join(', ')}`,
    accepts: (value: unknown): boolean => names.includes(value),
  };
  checkSettings('the loss', loss, { name, width: POSITIVE });
  if (loss.name === undefined) throw new OptionError(`The loss needs a name, ${name.expected}.`);
  return loss;
}

/** Huber's estimate, from the pull of a residual in widths and the slope of that pull. */
function huberVariance(
  pull: (u: number) => number,
  slope: (u: number) => number,
): RobustLoss['variance'] {
  return (residuals, width, rank) => {
    const squares = residuals.reduce((total, residual) => total + pull(residual / width) ** 2, 0);
    const slopes = residuals.reduce((total, residual) => total + slope(residual / width), 0);
    const spare = residuals.length - rank;
    return slopes > 0 && spare > 0
      ? (squares / spare) * ((width * residuals.length) / slopes) ** 2
      : NaN;
  };
}
