import { MILLISECONDS } from '../expression/time-scale.js';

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

/** One reading, or two with the day-first one first. */
function midnightsOf(date: string): number[] {
  let match = YEAR_FIRST.exec(date);
  if (match) return [midnight(match[1], Number(match[3] ?? match[5]), Number(match[4] ?? 1))];
  match = YEAR_LAST.exec(date);
  if (match) {
    const [first, second] = [Number(match[1]), Number(match[3])];
    const dayFirst = midnight(match[4], second, first);
    // No country writes points after the month and then the day.
    return match[2] === '.' ? [dayFirst] : [dayFirst, midnight(match[4], first, second)];
  }
  const [, before, name, after, year] = NAMED_MONTH.exec(date) ?? [];
  const day = before ?? after;
  // "Jan 25" may be a day as well as a month of 2025.
  if (!name || (!day && year.length < 4)) return [];
  const month = 1 + MONTHS.findIndex((full) => full.startsWith(name.toLowerCase()));
  return [midnight(year, month, Number(day ?? 1))];
}

function midnight(year: string, month: number, day: number): number {
  const century = year.length > 2 ? 0 : Number(year) < CENTURY_PIVOT ? 2000 : 1900;
  const date = new Date(Date.UTC(century + Number(year), month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() : NaN;
}
