import { bytes, floats, floatsFrom } from '../../wasm/arena.js';
import { IntegerList } from '../../wasm/lists.js';
import {
  HASH,
  LINE_FEED,
  MINUS,
  NINE,
  PLUS,
  POINT,
  POWERS_OF_TEN,
  RETURN,
  SPACE,
  TAB,
  ZERO,
} from './characters.js';
import type { TextScanner } from './text-scanner.js';

const LETTER_E = 0x65;
/** With fewer digits and a smaller exponent than this, a number is finite. */
const TAME = 100;
/** Doubles hold every whole number below this. */
const EXACT = 9007199254740992;
/** Zeros after the text, which end any field that a cut has left open. */
const PADDING = 32;

/** Fields in their plainest form, for a marked loop. At anything else, `isPlain` turns false, and what it returns means nothing. */
export class PlainFields {
  readonly bytes: Uint8Array;
  position: number = 0;
  isPlain: boolean = true;
  /** Triples, of numbers that one rounding cannot give: their place among the values, and their two ends. */
  readonly deferred: IntegerList;
  private readonly padded: Uint8Array;
  private readonly powers: Float64Array = floatsFrom(POWERS_OF_TEN);
  /** Two views of one place. */
  private readonly double: Float64Array = floats(1);
  private readonly doubleBytes: Uint8Array;
  private whole: number = 0;

  /** Binary fields are little-endian, with integers of four bytes. */
  constructor(
    text: Uint8Array,
    private readonly isBinary: boolean,
  ) {
    this.doubleBytes = new Uint8Array(
      this.double.buffer,
      this.double.byteOffset,
      this.double.byteLength,
    );
    this.padded = bytes(text.length + PADDING);
    this.padded.set(text);
    this.bytes = this.padded.subarray(0, text.length);
    this.deferred = new IntegerList(isBinary ? 0 : text.length);
  }

  key(): number {
    return this.padded[this.position++];
  }

  /** A whole number below the limit, or else 0. */
  index(limit: number): number {
    if (this.isBinary) {
      const value = this.signed(4);
      if (value >= 0 && value < limit) return value;
      this.isPlain = false;
      return 0;
    }
    this.accepts(SPACE);
    this.whole = 0;
    if (this.addDigits() > 0 && this.whole < limit && this.padded[this.position] <= SPACE)
      return this.whole | 0;
    this.isPlain = false;
    return 0;
  }

  /** An integer of so many bytes, which text does not have. */
  signed(width: number): number {
    let bits = 0;
    for (let k = 0; k < width; k++)
      bits = bits | (this.padded[this.position++] << (8 * (4 - width + k)));
    if (!this.isBinary) this.isPlain = false;
    return bits >> (8 * (4 - width));
  }

  /** Finite, or NaN for one that is deferred. */
  real(place: number): number {
    if (!this.isBinary) return this.decimal(place);
    for (let k = 0; k < this.doubleBytes.length; k++)
      this.doubleBytes[k] = this.padded[this.position++];
    if (!Number.isFinite(this.double[0])) this.isPlain = false;
    return this.double[0];
  }

  private decimal(place: number): number {
    this.accepts(SPACE);
    const start = this.position;
    const sign = this.accepts(MINUS) ? -1 : 1;
    this.whole = 0;
    const count = this.addDigits();
    const decimals = this.accepts(POINT) ? this.addDigits() : 0;
    const digits = this.whole;
    const power = (this.accepts(LETTER_E) ? this.exponent() : 0) - decimals;
    if (count === 0 || count >= TAME || this.padded[this.position] > SPACE) this.isPlain = false;
    if (digits < EXACT && Math.abs(power) < this.powers.length) {
      return (
        sign * (power < 0 ? digits / this.powers[-power | 0] : digits * this.powers[power | 0])
      );
    }
    this.deferred.append(place);
    this.deferred.append(start);
    this.deferred.append(this.position);
    return NaN;
  }

  endLine(): void {
    const { padded } = this;
    if (this.position > this.bytes.length) this.isPlain = false;
    if (this.isBinary) return;
    for (; this.accepts(SPACE) || this.accepts(TAB);) continue;
    if (padded[this.position] === HASH) {
      for (; padded[this.position] > RETURN || padded[this.position] === TAB;) this.position++;
    }
    this.accepts(RETURN);
    if (!this.accepts(LINE_FEED)) this.isPlain = false;
  }

  convertDeferred(scanner: TextScanner, values: Float64Array): void {
    const { items, length } = this.deferred;
    for (let k = 0; k < length; k += 3)
      values[items[k]] = Number(scanner.slice(items[k + 1], items[k + 2]));
    this.deferred.length = 0;
  }

  private exponent(): number {
    const sign = this.accepts(MINUS) ? -1 : 1;
    if (sign > 0) this.accepts(PLUS);
    this.whole = 0;
    if (this.addDigits() === 0 || this.whole >= TAME) this.isPlain = false;
    return sign * this.whole;
  }

  private accepts(character: number): boolean {
    if (this.padded[this.position] !== character) return false;
    this.position++;
    return true;
  }

  /** Returns how many there were. */
  private addDigits(): number {
    const { padded } = this;
    const start = this.position;
    for (; padded[this.position] >= ZERO && padded[this.position] <= NINE; this.position++) {
      this.whole = 10 * this.whole + (padded[this.position] - ZERO);
    }
    return this.position - start;
  }
}
