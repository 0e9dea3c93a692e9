import { readClock, readDate } from './dates.js';
import { readNumber } from './numbers.js';

const PLACEHOLDER = /^(|[-–—?.]+|n\/?a|nan|null|none|#.*)$/i;

/** Whether a cell is a number, a date or a time. */
export function isValue(cell: string): boolean {
  return (readNumber(cell) ?? readClock(cell) ?? readDate(cell)) !== undefined;
}

/** Whether a cell holds words, as opposed to a value or to what stands for a missing one. */
export function isText(cell: string): boolean {
  return !PLACEHOLDER.test(cell) && !isValue(cell);
}
