import { ModelError, OptionError } from '../errors.js';
import { isExpressionNode } from './node.js';
import { printBriefly } from './print.js';

/** Enough of a string to recognise it in a one-line message. */
const QUOTED_LENGTH: number = 60;

/** Any value, as a few words of an error message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return `the string ${quote(value)}`;
  if (typeof value === 'bigint') return `the bigint ${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (isList(value)) return `an array of length ${value.length}`;
  if (isExpressionNode(value)) return `the expression ${printBriefly(value)}`;
  return 'an object';
}

export function quote(text: string): string {
  return JSON.stringify(text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text);
}

/** "The start of x must be a finite number, but is NaN." */
export function wrongValue(subject: string, expected: string, value: unknown): ModelError {
  const advice = value === undefined ? ' Is an index out of range?' : '';
  return new ModelError(`${subject} must be ${expected}, but is ${describe(value)}.${advice}`);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** Refuses anything but an object with known keys, so that a misspelt option is not ignored. */
export function checkOptions(options: unknown, known: readonly string[], call: string): void {
  if (
    typeof options !== 'object' ||
    options === null ||
    isList(options) ||
    isExpressionNode(options)
  ) {
    throw new OptionError(
      `${call} takes its options as { ${known.join(', ')} }, but got ${describe(options)}.`,
    );
  }
  for (const key in options) {
    if (known.includes(key)) continue;
    throw new OptionError(`${call} has no option ${quote(key)}. It takes ${known.join(', ')}.`);
  }
}

/** `subject` is only called on failure, as its text can be dear to make. */
export function checkLimits(lower: unknown, upper: unknown, subject: () => string): void {
  if (typeof lower !== 'number' || !(lower < Infinity)) {
    throw wrongValue(`The lower bound of ${subject()}`, 'a finite number or -Infinity', lower);
  }
  if (typeof upper !== 'number' || !(upper > -Infinity)) {
    throw wrongValue(`The upper bound of ${subject()}`, 'a finite number or Infinity', upper);
  }
  if (lower > upper) {
    throw new ModelError(
      `The lower bound of ${subject()}, ${lower}, is above its upper bound, ${upper}.`,
    );
  }
}
