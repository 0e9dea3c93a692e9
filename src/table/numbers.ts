import { Code } from './characters.js';

/** What a number's spelling says of the decimal mark. */
export enum Spelling {
  /** 12 or 1e3 */
  Whole,
  /** 0.5 or 1,234.5 */
  Point,
  /** 0,5 or 1.234,5 */
  Comma,
  /** 1.234, whose value is read as if its mark were the decimal one. */
  PointOrThousands,
  /** 1,234, likewise. */
  CommaOrThousands,
}

export interface SpelledNumber {
  value: number;
  spelling: Spelling;
}

const GROUP_DIGITS = 3;
/** These are exact as doubles, so one product or quotient with an exact integer is rounded correctly. */
const POWERS_OF_TEN: Float64Array = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/**
 * Reads a number with at most one mark into `into`, and returns where it ends, or -1 if there is none.
 * It makes no string for a number of up to 15 digits, which is Clinger's fast path.
 */
export function scanNumber(
  text: string,
  from: number,
  mayHaveComma: boolean,
  into: SpelledNumber,
): number {
  const sign = text.charCodeAt(from);
  const first = sign === Code.Minus || sign === Code.Plus ? from + 1 : from;
  let at = first;
  let mark = -1;
  let digits = 0;
  for (; ; at++) {
    const code = text.charCodeAt(at);
    if (code >= Code.Zero && code <= Code.Nine) digits = 10 * digits + (code - Code.Zero);
    else if (mark < 0 && (code === Code.Point || (code === Code.Comma && mayHaveComma))) mark = at;
    else break;
  }
  if (at === first + Number(mark >= 0)) return -1;
  const decimals = mark < 0 ? 0 : at - mark - 1;
  const hasExponent = text.charCodeAt(at) === Code.LowerE || text.charCodeAt(at) === Code.UpperE;
  let power = -decimals;
  if (hasExponent) {
    const exponentSign = text.charCodeAt(++at);
    if (exponentSign === Code.Minus || exponentSign === Code.Plus) at++;
    const start = at;
    let exponent = 0;
    for (let digit; (digit = text.charCodeAt(at) - Code.Zero) >= 0 && digit <= 9; at++) {
      exponent = 10 * exponent + digit;
    }
    if (at === start) return -1;
    power += exponentSign === Code.Minus ? -exponent : exponent;
  }

  const isComma = mark >= 0 && text.charCodeAt(mark) === Code.Comma;
  let size: number;
  if (digits <= Number.MAX_SAFE_INTEGER && Math.abs(power) < POWERS_OF_TEN.length) {
    size = power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power];
  } else {
    size = Number(isComma ? text.slice(first, at).replace(',', '.') : text.slice(first, at));
    if (size === Infinity) return -1;
  }
  const mayBeGrouped =
    decimals === GROUP_DIGITS &&
    !hasExponent &&
    mark > first &&
    mark - first <= GROUP_DIGITS &&
    text.charCodeAt(first) !== Code.Zero;
  into.value = sign === Code.Minus ? -size : size;
  if (mark < 0) into.spelling = Spelling.Whole;
  else if (isComma) into.spelling = mayBeGrouped ? Spelling.CommaOrThousands : Spelling.Comma;
  else into.spelling = mayBeGrouped ? Spelling.PointOrThousands : Spelling.Point;
  return at;
}

/** Groups of thousands, or India's groups of two before the last three, and then any decimals. */
const GROUPED = /^([+-]?[1-9]\d{0,2}([.,\s'’])(?:\d{2,3}\2)*\d{3})(?:(?!\2)([.,])(\d*))?$/;
/** No formatted number is longer, and the patterns would be slow on a long note. */
const LONGEST_NUMBER = 100;
const FULL_WIDTH = /[\uFF01-\uFF5E]/g;

/** A cell's number, also with separators of thousands, a currency, a per cent sign or Fortran's exponent. */
export function readNumber(cell: string): SpelledNumber | undefined {
  const number: SpelledNumber = { value: NaN, spelling: Spelling.Whole };
  if (scanNumber(cell, 0, true, number) === cell.length) return number;
  if (cell.length > LONGEST_NUMBER) return undefined;
  const bare = cell
    .replace(FULL_WIDTH, (character) => character.normalize('NFKC'))
    .replaceAll('−', '-')
    .replace(/^([+-]?)\p{Sc}\s?|\s?\p{Sc}$/u, '$1')
    .replace(/(?<=[\d.])d(?=[+-]?\d+$)/i, 'e');
  const [, text, percent] = /^(.*?)(\s?%)?$/s.exec(bare) as string[];
  const grouped =
    scanNumber(text, 0, true, number) === text.length ? undefined : GROUPED.exec(text);
  if (grouped === null) return undefined;
  if (grouped) {
    const [, whole, separator, mark, decimals = ''] = grouped;
    number.value = Number(`${whole.replaceAll(separator, '')}.${decimals}`);
    if (mark === '.' || separator === ',') number.spelling = Spelling.Point;
    else number.spelling = mark === ',' || separator === '.' ? Spelling.Comma : Spelling.Whole;
  }
  if (percent) number.value /= 100;
  return number;
}
