import { OptionError } from './errors.js';

/** What an option accepts, and the words for it. */
export interface Rule {
  readonly expected: string;
  accepts(value: unknown): boolean;
}

export type Rules<Settings> = { readonly [Key in keyof Settings]-?: Rule };

export function numberRule(expected: string, test: (value: number) => boolean): Rule {
  return { expected, accepts: (value): boolean => typeof value === 'number' && test(value) };
}

export function oneOf(choices: readonly string[]): Rule {
  return {
    expected: `one of ${choices.join(', ')}`,
    accepts: (value): boolean => choices.includes(value as string),
  };
}

export const POSITIVE: Rule = numberRule(
  'a finite number above 0',
  (value) => value > 0 && value < Infinity,
);
export const COUNT: Rule = numberRule(
  'a whole number, 1 or more',
  (value) => Number.isInteger(value) && value >= 1,
);
export const BOOLEAN: Rule = {
  expected: 'true or false',
  accepts: (value): boolean => typeof value === 'boolean',
};
export const FUNCTION: Rule = {
  expected: 'a function',
  accepts: (value): boolean => typeof value === 'function',
};

/** Refuses unknown keys and values out of range. An undefined value stands for the default. */
export function checkSettings<Settings>(
  call: string,
  given: Settings,
  rules: Rules<Settings>,
): void {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new OptionError(`${call} takes an object of options, but got ${show(given)}.`);
  }
  for (const key in given) {
    if (!Object.hasOwn(rules, key)) {
      const known = Object.keys(rules).join(', ');
      throw new OptionError(`${call} has no option ${show(key)}. It takes ${known}.`);
    }
    checkValue(`The option ${key} of ${call}`, given[key], rules[key]);
  }
}

export function checkValue(subject: string, value: unknown, rule: Rule): void {
  if (value === undefined || rule.accepts(value)) return;
  throw new OptionError(`${subject} must be ${rule.expected}, but is ${show(value)}.`);
}

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
