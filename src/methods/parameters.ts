import { OptionError } from '../errors.js';
import {
  BOOLEAN,
  checkSettings,
  checkValue,
  numberRule,
  POSITIVE,
  type Rule,
  type Rules,
} from '../settings.js';

/** A constant, or a function of the outer iteration k = 0, 1, … and the current ‖h‖. */
export type Sequence = number | ((k: number, hNorm: number) => number);

/** The options of `phr`, which the sharp methods share. */
export interface PhrOptions {
  /** r stays as it is while ‖h‖ shrinks to this share of its last value. */
  readonly tau?: number;
  /** Otherwise r grows by this factor. */
  readonly gamma?: number;
  /** The first r. The default is 10; with safeguards, more for many rows or a warm start. */
  readonly r0?: number;
  /** λ̄ is λ projected on [lambdaMin, lambdaMax]. */
  readonly lambdaMin?: number;
  readonly lambdaMax?: number;
  /** εₖ, the subproblem's tolerance. */
  readonly epsilon?: Sequence;
  /** False runs the paper's listed steps and nothing else. */
  readonly safeguards?: boolean;
}

/** The options of `fixedT` and `joint`. */
export interface SharpOptions extends PhrOptions {
  /** sₖ, the barrier parameter that keeps t above zero. */
  readonly s?: Sequence;
  /** The listings' t₀. Step 2 replaces it before it is used, so it changes no iterate. */
  readonly t0?: number;
}

export type Parameters = Required<Omit<SharpOptions, 's' | 'epsilon' | 't0' | 'r0'>> &
  Pick<SharpOptions, 's' | 'epsilon' | 'r0'>;

const SEQUENCE: Rule = {
  expected: 'a number above 0 or a function of k and ‖h‖',
  accepts: (value): boolean => typeof value === 'function' || POSITIVE.accepts(value),
};
const NUMBER: Rule = numberRule('a number', (value) => !Number.isNaN(value));

export const PHR_RULES: Rules<PhrOptions> = {
  tau: numberRule('between 0 and 1', (value) => value > 0 && value < 1),
  gamma: numberRule('a finite number above 1', (value) => value > 1 && value < Infinity),
  r0: POSITIVE,
  lambdaMin: NUMBER,
  lambdaMax: NUMBER,
  epsilon: SEQUENCE,
  safeguards: BOOLEAN,
};

export const SHARP_RULES: Rules<SharpOptions> = { ...PHR_RULES, s: SEQUENCE, t0: POSITIVE };

/** Checks a factory's options and fills in the paper's defaults. */
export function readParameters<Options extends SharpOptions>(
  factory: string,
  options: Options,
  rules: Rules<Options>,
): Parameters {
  checkSettings(factory, options, rules);
  const { tau = 0.9, gamma = 10, lambdaMin = -1e20, lambdaMax = 1e20 } = options;
  if (lambdaMin >= lambdaMax) {
    throw new OptionError(
      `The lambdaMin of ${factory}, ${lambdaMin}, must be below its lambdaMax, ${lambdaMax}.`,
    );
  }
  const { r0, s, epsilon, safeguards = true } = options;
  return { tau, gamma, r0, lambdaMin, lambdaMax, s, epsilon, safeguards };
}

export function termOf(name: string, sequence: Sequence, k: number, hNorm: number): number {
  const term = typeof sequence === 'number' ? sequence : sequence(k, hNorm);
  checkValue(`The value of ${name} at k = ${k}`, term ?? NaN, POSITIVE);
  return term;
}
