import { findBlackBox } from '../expression/external.js';
import { varyingNodes } from '../expression/total.js';
import { OPERATORS, type Operation } from '../operators/operators.js';
import type { ResultFields } from '../result/fields.js';
import type { FitModel } from './fit-model.js';
import type { RobustLoss } from './loss.js';
import { listNames } from './remarks.js';

export const USUAL_LEVEL = 0.95;
/** Profiles take some ten solves for each parameter. Up to this many rows × parameters², that is about a second. */
const MOST_PROFILE_WORK = 250_000;
/** A row with a kink is written out, and costs about as much as this many smooth ones. */
const KINK_COST = 50;
/** The same for a state's value at one point of a mesh. */
const NODE_COST = 50;
/** A solve costs at least as much as this many rows. */
const LEAST_ROWS = 500;
/** A standard error misleads if the interval reaches this many times further, or less far, than it suggests. */
const LOPSIDED = 3;

/** What a reader is told of a fit. */
export interface Estimates {
  readonly status: string;
  readonly message: string;
  readonly values: Readonly<Record<string, number>>;
  readonly standardErrors: Readonly<Record<string, number>>;
  readonly correlation: readonly (readonly number[])[];
  readonly undetermined: readonly string[];
  readonly atBound: readonly string[];
  readonly rows: number;
  readonly degreesOfFreedom: number;
  readonly residualSpread: number;
  readonly reducedChiSquared: number;
  readonly units: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
  readonly result: Pick<ResultFields, 'objective' | 'trajectories'>;
  interval(name: string): [number, number];
}

export interface Findings {
  /** In the order of the covariance. */
  readonly names: readonly string[];
  /** At the usual level. */
  readonly intervals: readonly (readonly [low: number, high: number])[];
  readonly intervalMethod: 'profile' | 'standard error';
  readonly isRobust: boolean;
  readonly thresholds: readonly string[];
  /** Those of the fit, and those that the intervals add. */
  readonly warnings: readonly string[];
}

/** `quantile` is the width of a linear model's interval on each side, in standard errors. */
export function findingsOf(
  found: Estimates,
  stated: FitModel,
  loss: RobustLoss | undefined,
  quantile: number,
): Findings {
  const { model, weighted, rowCount } = stated;
  const thresholds = stated.thresholdsAmong(found.undetermined);
  const { variables } = model;
  const names = variables.map(({ name }) => name);
  const hasKinks =
    loss?.hasKinks ||
    [...varyingNodes(weighted)].some(({ op }) => OPERATORS[op as Operation]?.smoothness === 'kink');
  const ofPaths = (found.result.trajectories ?? []).reduce(
    (sum, { times, states }) => sum + NODE_COST * times.length * Object.keys(states).length,
    0,
  );
  const work =
    Math.max(LEAST_ROWS, ofPaths + rowCount * (hasKinks || ofPaths > 0 ? KINK_COST : 1)) *
    names.length ** 2;
  const isProfiled = work <= MOST_PROFILE_WORK && !findBlackBox(() => [weighted]);
  const reach = (name: string): number => quantile * found.standardErrors[name];
  const intervals = names.map((name): [number, number] => {
    const isDetermined = !found.undetermined.includes(name) || thresholds.includes(name);
    if (isProfiled && isDetermined) return found.interval(name);
    return [found.values[name] - reach(name), found.values[name] + reach(name)];
  });
  const open = names.filter((_, j) => intervals[j].some((end) => Math.abs(end) === Infinity));
  const isMisleading = (name: string, j: number): boolean =>
    intervals[j].some((end) => {
      const ratio = Math.abs(end - found.values[name]) / reach(name);
      const isBound = end === variables[j].lower || end === variables[j].upper;
      return ratio > LOPSIDED || (ratio < 1 / LOPSIDED && ratio > 0 && !isBound);
    });
  const lopsided = names.filter((name, j) => !open.includes(name) && isMisleading(name, j));
  const warnings = [...found.warnings];
  if (open.length > 0) {
    warnings.push(`The data does not determine ${listNames(open)}: the interval has an open end.`);
  }
  if (lopsided.length > 0) {
    warnings.push(
      `The data determines ${listNames(lopsided)} poorly, and the standard error misleads. Go by the interval.`,
    );
  }
  const intervalMethod = isProfiled ? 'profile' : 'standard error';
  return { names, intervals, intervalMethod, isRobust: loss !== undefined, thresholds, warnings };
}
