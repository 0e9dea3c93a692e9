/** The fields of a `.nl` file in order. The text and binary formats differ only behind this. */
export interface Scanner {
  /** Bytes not yet read. */
  readonly remaining: number;
  /** The one-byte key of a segment, an expression node or a kind of bound. */
  key(): number;
  integer(): number;
  opcode(): number;
  /** The value of an `s` node. */
  short(): number;
  /** The value of an `l` node. */
  long(): number;
  /** Possibly infinite, never NaN. */
  real(): number;
  name(): string;
  /** Whether the record goes on. Only text can tell, so binary says yes. */
  hasField(): boolean;
  endRecord(): void;
  /** Throws an `NlError` that points at the field just read. */
  fail(cause: string): never;
  /** Throws an `NlError` that points at the end of the file. */
  failAtEnd(cause: string): never;
}

export const TRUNCATED: string = 'the file ends too early. It may have been cut short.';

/** Reads an integer from 0 up to but excluding `limit`. */
export function readIndex(scanner: Scanner, limit: number, what: string): number {
  const index = scanner.integer();
  if (index < 0 || index >= limit) {
    scanner.fail(`there is no ${what} ${index}: the header declares ${limit}.`);
  }
  return index;
}

/** Reads the number of records that follow, each of which takes at least a byte. */
export function readCount(scanner: Scanner, least: number = 0): number {
  const count = scanner.integer();
  if (count < least) scanner.fail(`expected a count of at least ${least}, but found ${count}.`);
  if (count > scanner.remaining) {
    scanner.fail(`${count} entries should follow, but ${TRUNCATED}`);
  }
  return count;
}

export function readFinite(scanner: Scanner): number {
  const value = scanner.real();
  if (value - value !== 0) scanner.fail(`expected a finite number, but found ${value}.`);
  return value;
}

/** A key as an error message shows it. */
export function describeKey(key: number): string {
  return key > 0x20 && key < 0x7f ? `"${String.fromCharCode(key)}"` : `a byte of value ${key}`;
}
