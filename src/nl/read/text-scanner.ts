import { NlError } from '../error.js';
import {
  HASH,
  LINE_FEED,
  MINUS,
  NINE,
  POINT,
  POWERS_OF_TEN,
  RETURN,
  SPACE,
  TAB,
  ZERO,
} from './characters.js';
import { TRUNCATED, type Scanner } from './scanner.js';

/** Fortran puts a D before the exponent. */
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;
const INFINITE = /^[+-]?inf(inity)?$/i;
/** How much of a bad field an error quotes. */
const QUOTED_LENGTH = 40;
const UNFINISHED = `the last line has no line break, so ${TRUNCATED} If it is whole, add one.`;

/** Reads bytes in place. Lines are counted only for an error. */
export class TextScanner implements Scanner {
  position: number = 0;
  /** The whole file as a string, made when the first number needs it. */
  private text: string | undefined = undefined;

  constructor(readonly bytes: Uint8Array) {}

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  key(): number {
    if (this.position >= this.bytes.length) this.fail(TRUNCATED);
    return this.bytes[this.position++];
  }

  integer(): number {
    const bytes = this.bytes;
    let position = this.position;
    let byte = bytes[position];
    if (byte === SPACE) byte = bytes[++position];
    const start = position;
    let value = 0;
    for (; byte >= ZERO && byte <= NINE; byte = bytes[++position]) value = value * 10 + byte - ZERO;
    if (position === start || !(byte <= SPACE)) return this.unusualInteger();
    this.position = position;
    return value;
  }

  opcode(): number {
    return this.integer();
  }

  short(): number {
    return this.integer();
  }

  long(): number {
    return this.integer();
  }

  real(): number {
    const bytes = this.bytes;
    let position = this.position;
    let byte = bytes[position];
    if (byte === SPACE) byte = bytes[++position];
    const start = position;
    const isNegative = byte === MINUS;
    if (isNegative) byte = bytes[++position];
    const firstDigit = position;
    let digits = 0;
    for (; byte >= ZERO && byte <= NINE; byte = bytes[++position]) {
      digits = digits * 10 + (byte - ZERO);
    }
    if (position === firstDigit) return this.unusualReal();
    let decimals = 0;
    if (byte === POINT) {
      for (byte = bytes[++position]; byte >= ZERO && byte <= NINE; byte = bytes[++position]) {
        digits = digits * 10 + (byte - ZERO);
        decimals++;
      }
    }
    if (!(byte <= SPACE)) return this.unusualReal();
    this.position = position;
    if (digits > Number.MAX_SAFE_INTEGER || decimals >= POWERS_OF_TEN.length) {
      return Number(this.slice(start, position));
    }
    // Both operands are exact, so the one rounding of the division is the correct one.
    const value = decimals === 0 ? digits : digits / POWERS_OF_TEN[decimals];
    return isNegative ? -value : value;
  }

  name(): string {
    return this.field('a name');
  }

  hasField(): boolean {
    const bytes = this.bytes;
    while (bytes[this.position] === SPACE || bytes[this.position] === TAB) this.position++;
    const byte = bytes[this.position];
    return byte !== undefined && byte !== HASH && byte !== LINE_FEED && byte !== RETURN;
  }

  endRecord(): void {
    const position = this.position;
    if (this.bytes[position] === LINE_FEED && this.bytes[position + 1] > HASH) {
      this.position = position + 1;
    } else {
      this.endUnusualLine();
    }
  }

  fail(cause: string): never {
    const { bytes, position } = this;
    let line = 1;
    for (let at = 0; at < position; at++) {
      if (bytes[at] === LINE_FEED || (bytes[at] === RETURN && bytes[at + 1] !== LINE_FEED)) line++;
    }
    // Whatever seems wrong with a last line that was never finished, that is the likelier cause.
    const isUnfinished = position === bytes.length && bytes[position - 1] > RETURN;
    throw new NlError(isUnfinished ? UNFINISHED : cause, { line });
  }

  failAtEnd(cause: string): never {
    this.position = this.bytes.length;
    return this.fail(cause);
  }

  /** Passes white space, blank lines and comments. */
  skipBlanks(): void {
    while (!this.hasField() && this.position < this.bytes.length) {
      this.skipComment();
      if (this.position < this.bytes.length) this.position++;
    }
  }

  private endUnusualLine(): void {
    if (this.hasField()) this.reject(this.field('the end of the line'), 'the end of the line');
    this.skipComment();
    // Without its line break, a last line may have lost digits as well.
    if (this.remaining === 0) this.fail(UNFINISHED);
    this.skipBlanks();
  }

  private skipComment(): void {
    const bytes = this.bytes;
    let position = this.position;
    while (position < bytes.length && bytes[position] !== LINE_FEED && bytes[position] !== RETURN) {
      position++;
    }
    this.position = position;
  }

  private unusualInteger(): number {
    const field = this.field('an integer');
    return /^[+-]?\d+$/.test(field) ? Number(field) : this.reject(field, 'an integer');
  }

  private unusualReal(): number {
    const field = this.field('a number');
    if (DECIMAL.test(field)) return Number(field.replace(/d/i, 'e'));
    if (INFINITE.test(field)) return field[0] === '-' ? -Infinity : Infinity;
    return this.reject(field, 'a number');
  }

  private field(expected: string): string {
    if (!this.hasField()) {
      this.fail(this.remaining > 0 ? `expected ${expected}, but the line ends.` : TRUNCATED);
    }
    const { bytes, position: start } = this;
    let end = start + 1;
    while (bytes[end] > SPACE && bytes[end] !== HASH) end++;
    this.position = end;
    return this.slice(start, end);
  }

  private reject(field: string, expected: string): never {
    const quoted = JSON.stringify(field.slice(0, QUOTED_LENGTH));
    return this.fail(`expected ${expected}, but found ${quoted}.`);
  }

  slice(start: number, end: number): string {
    this.text ??= new TextDecoder().decode(this.bytes);
    // The lengths agree unless some character takes several bytes, which shifts the rest.
    if (this.text.length === this.bytes.length) return this.text.slice(start, end);
    return new TextDecoder().decode(this.bytes.subarray(start, end));
  }
}
