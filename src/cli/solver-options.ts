import { DEFAULT_METHOD, METHOD_NAMES, type MethodName } from '../methods/registry.js';
import { COUNT, numberRule, POSITIVE, type Rule } from '../settings.js';
import type { SolveOptions } from '../solve/options.js';
import { UsageError } from './failure.js';
import type { ParameterValue } from './parameters.js';

export type SolverFlags = Pick<
  SolveOptions,
  'tolerance' | 'timeLimit' | 'maxIterations' | 'starts' | 'seed' | 'relax'
> & {
  readonly method?: MethodName;
  readonly engine?: 'highs';
  readonly set?: readonly ParameterValue[];
};

/** One option of the solver, which is both a flag and an AMPL keyword. */
export interface SolverOption {
  readonly key: Exclude<keyof SolverFlags, 'set' | 'relax' | 'engine'>;
  readonly placeholder: string;
  readonly description: string;
  readonly rule: Rule;
}

export const SOLVER_OPTIONS: readonly SolverOption[] = [
  {
    key: 'method',
    placeholder: 'name',
    description: `${METHOD_NAMES.join(', ')} (default: ${DEFAULT_METHOD})`,
    rule: {
      expected: `one of ${METHOD_NAMES.join(', ')}`,
      accepts: (value): boolean => METHOD_NAMES.includes(value as MethodName),
    },
  },
  {
    key: 'tolerance',
    placeholder: 'number',
    description: 'tolerance of the optimality test (default: 1e-8)',
    rule: POSITIVE,
  },
  {
    key: 'timeLimit',
    placeholder: 'seconds',
    description: 'time limit, reading and compiling included',
    rule: numberRule('a number of seconds, 0 or more', (value) => value >= 0),
  },
  {
    key: 'maxIterations',
    placeholder: 'count',
    description: 'most outer iterations for each start',
    rule: numberRule('a whole number, 0 or more', (value) => Number.isInteger(value) && value >= 0),
  },
  {
    key: 'starts',
    placeholder: 'count',
    description: "starts to try: the model's own, then random ones",
    rule: COUNT,
  },
  {
    key: 'seed',
    placeholder: 'integer',
    description: 'seed of the random starts (default: 0)',
    rule: numberRule('a whole number', Number.isInteger),
  },
];

export const ENGINE: Rule = { expected: 'highs', accepts: (value): boolean => value === 'highs' };

export function flagOf({ key }: SolverOption): string {
  return `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}

export function keywordOf({ key }: SolverOption): string {
  return key.replace(/[A-Z]/g, '_$&').toLowerCase();
}

/** `spelling` is the option's name as the user wrote it. */
export function parseValue(rule: Rule, spelling: string, text: string): string | number {
  const value = [toNumber(text), text].find((reading) => rule.accepts(reading));
  if (value !== undefined) return value;
  throw new UsageError(`${spelling} must be ${rule.expected}, but is ${JSON.stringify(text)}.`);
}

/** Also as Fortran writes an exponent, and as C and Python write infinity. */
function toNumber(text: string): number {
  const plain = text.replace(/(?<=^[+-]?[\d.]+)d/i, 'e').replace(/^inf$/i, 'Infinity');
  return text.trim() === '' ? NaN : Number(plain);
}
