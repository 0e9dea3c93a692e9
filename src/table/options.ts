import { MILLISECONDS, type TimeUnit } from '../expression/time-scale.js';
import { oneOf, type Rules } from '../settings.js';

/** Each of these is worked out from the table unless it is given. */
export interface TableOptions {
  /** The character between cells. A space stands for columns that are aligned with spaces. */
  readonly delimiter?: string | undefined;
  /** The decimal mark. The other of the two may then separate thousands. */
  readonly decimal?: '.' | ',' | undefined;
  /** How to read a date such as 03/04/2025. */
  readonly dates?: 'day-first' | 'month-first' | undefined;
  /** What dates and times are counted in. The default is days for dates that span a day or more, and otherwise seconds. */
  readonly timeUnit?: TimeUnit | undefined;
  /** A label that `TextDecoder` knows, such as `'windows-1251'` or `'shift_jis'`. */
  readonly encoding?: string | undefined;
  /** The names of the columns from the left, in place of the header's. */
  readonly names?: readonly string[] | undefined;
}

function isEncoding(label: unknown): boolean {
  try {
    return Boolean(new TextDecoder(label as string));
  } catch {
    return false;
  }
}

/** @internal */
export const TABLE_RULES: Rules<TableOptions> = {
  delimiter: {
    expected: 'one character that is no letter, digit, sign, point or quote',
    accepts: (value): boolean => typeof value === 'string' && /^[^\w"\r\n.+-]$/.test(value),
  },
  decimal: {
    expected: '"." or ","',
    accepts: (value): boolean => value === '.' || value === ',',
  },
  dates: oneOf(['day-first', 'month-first']),
  timeUnit: oneOf(Object.keys(MILLISECONDS)),
  encoding: { expected: 'the name of an encoding, such as windows-1251', accepts: isEncoding },
  names: {
    expected: 'a list of different names',
    accepts: (value): boolean =>
      Array.isArray(value) &&
      value.every((name) => typeof name === 'string' && name !== '') &&
      new Set(value).size === value.length,
  },
};
