import { LimitError } from '../errors.js';

/** A model of 200,000 variables takes some tens of megabytes as text. */
export const MAX_FILE_BYTES: number = 256 * 2 ** 20;

/** Variables and constraints together. */
export const MAX_ROWS_AND_COLUMNS: number = 4_000_000;

/** Operators, operands and linear terms together: more would exhaust a default JavaScript heap. */
export const MAX_ENTRIES: number = 25_000_000;

export function checkFileSize(bytes: number): void {
  checkLimit(bytes, MAX_FILE_BYTES, 'bytes');
}

/** Each alternative of a set lists all of its members, so the memory grows with the square of this. */
export const MAX_SET_MEMBERS = 1000;

export function checkLimit(count: number, limit: number, what: string): void {
  if (count > limit) {
    throw new LimitError(`The file has more than ${limit} ${what}, the most that sharpopt reads.`);
  }
}
