import { MILLISECONDS } from '../expression/time-scale.js';
import { Code } from './characters.js';

/** Milliseconds since 1970 under each order of day and month, and NaN where that gives no date. */
export interface Instants {
  readonly dayFirst: number;
  readonly monthFirst: number;
}

const MONTHS: readonly string[] =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
/** As in POSIX, a year of two digits is in the 1900s from this one on. */
const CENTURY_PIVOT = 69;

const CLOCK = /^(\d+):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?\s?([ap]m)?$/i;
const DATE_AND_TIME =
  /^(.{6,30}?)(?:(?:T|,?\s+)(\d\d?:[\d:.,]+(?:\s?[ap]m)?)\s?(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?)?$/i;
const TIMESTAMP = /[12]\d{3}-\d\d-\d\d[T ][0-2]\d:[0-5]\d:[0-5]\d(?:\.\d+)?Z?/y;
const YEAR_FIRST = /^(\d{4})(?:([-/.])(\d\d?)\2(\d\d?)|[-/](\d\d))$/;
const YEAR_LAST = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
const NAMED_MONTH = /^(?:(\d\d?)\.?[- ])?([a-z]{3,9})\.?(?: (\d\d?),?)?[- ](\d{4}|\d\d)$/i;

/** The milliseconds of a time of day or a duration. 12:30 is hours and minutes, and 12:30.5 minutes and seconds. */
export function readClock(cell: string): number | undefined {
  const match = CLOCK.exec(cell);
  if (!match) return undefined;
  const [, first, second, third, fraction, half] = match;
  const [hour, minutes, seconds] = (
    fraction && !third ? [0, first, second] : [first, second, third ?? 0]
  ).map(Number);
  const hours = half ? (hour % 12) + (/^p/i.test(half) ? 12 : 0) : hour;
  const part = fraction ? Number(`.${fraction.slice(1)}e3`) : 0;
  return ((60 * hours + minutes) * 60 + seconds) * MILLISECONDS.seconds + part;
}

/** A date with no zone is taken as UTC, so that the answer is the same on every machine. */
export function readDate(cell: string): Instants | undefined {
  const [, date = '', clock, sign, hours = 0, minutes = 0] = DATE_AND_TIME.exec(cell) ?? [];
  const zone = (sign === '-' ? -1 : 1) * (60 * Number(hours) + Number(minutes));
  const time = (clock ? (readClock(clock) ?? NaN) : 0) - zone * MILLISECONDS.minutes;
  const [first = NaN, second = first] = midnightsOf(date);
  const instants = { dayFirst: first + time, monthFirst: second + time };
  return Number.isNaN(instants.dayFirst) && Number.isNaN(instants.monthFirst)
    ? undefined
    : instants;
}

/** Reads a date and time as loggers write them, without a string for each part. Returns where it ends, or -1. */
export function scanTimestamp(text: string, from: number, into: { value: number }): number {
  if (text.charCodeAt(from + 4) !== Code.Minus) return -1;
  TIMESTAMP.lastIndex = from;
  if (!TIMESTAMP.test(text)) return -1;
  const end = TIMESTAMP.lastIndex;
  const pair = (at: number): number =>
    10 * (text.charCodeAt(from + at) - Code.Zero) + text.charCodeAt(from + at + 1) - Code.Zero;
  const seconds = (60 * pair(11) + pair(14)) * 60 + pair(17);
  const fraction = end > from + 20 ? Number(`${text.slice(from + 19, end).replace('Z', '')}e3`) : 0;
  const day = midnight(100 * pair(0) + pair(2), pair(5), pair(8));
  into.value = day + (seconds * MILLISECONDS.seconds + fraction);
  return Number.isNaN(day) ? -1 : end;
}

/** One reading, or two with the day-first one first. */
function midnightsOf(date: string): number[] {
  let match = YEAR_FIRST.exec(date);
  if (match)
    return [midnight(Number(match[1]), Number(match[3] ?? match[5]), Number(match[4] ?? 1))];
  match = YEAR_LAST.exec(date);
  if (match) {
    const [first, second] = [Number(match[1]), Number(match[3])];
    const dayFirst = midnight(Number(match[4]), second, first);
    // No country writes points after the month and then the day.
    return match[2] === '.' ? [dayFirst] : [dayFirst, midnight(Number(match[4]), first, second)];
  }
  const [, before, name, after, year] = NAMED_MONTH.exec(date) ?? [];
  const day = before ?? after;
  // "Jan 25" may be a day as well as a month of 2025.
  if (!name || (!day && year.length < 4)) return [];
  const month = 1 + MONTHS.findIndex((full) => full.startsWith(name.toLowerCase()));
  return [midnight(Number(year), month, Number(day ?? 1))];
}

function midnight(year: number, month: number, day: number): number {
  const full = year >= 100 ? year : year + (year < CENTURY_PIVOT ? 2000 : 1900);
  const instant = Date.UTC(full, month - 1, day);
  return month >= 1 && month <= 12 && day >= 1 && instant < Date.UTC(full, month) ? instant : NaN;
}
