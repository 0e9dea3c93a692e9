import { NlError } from '../error.js';
import { TRUNCATED, type Scanner } from './scanner.js';

export interface BinaryLayout {
  readonly isLittleEndian: boolean;
  readonly opcodeBytes: 2 | 4;
  readonly integerBytes: 4 | 8;
}

export class BinaryScanner implements Scanner {
  private readonly view: DataView;
  private readonly isLittleEndian: boolean;
  private fieldStart: number;

  constructor(
    readonly bytes: Uint8Array,
    public position: number,
    private readonly layout: BinaryLayout,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.isLittleEndian = layout.isLittleEndian;
    this.fieldStart = position;
  }

  /** Whether this is the layout that AMPL writes on today's machines. */
  get isUsual(): boolean {
    return this.isLittleEndian && this.layout.opcodeBytes === 4 && this.layout.integerBytes === 4;
  }

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  key(): number {
    return this.bytes[this.take(1)];
  }

  integer(): number {
    if (this.layout.integerBytes === 4) return this.long();
    return Number(this.view.getBigInt64(this.take(8), this.isLittleEndian));
  }

  opcode(): number {
    return this.layout.opcodeBytes === 4 ? this.long() : this.short();
  }

  short(): number {
    return this.view.getInt16(this.take(2), this.isLittleEndian);
  }

  long(): number {
    return this.view.getInt32(this.take(4), this.isLittleEndian);
  }

  real(): number {
    const value = this.view.getFloat64(this.take(8), this.isLittleEndian);
    if (Number.isNaN(value)) this.fail('expected a number, but found NaN.');
    return value;
  }

  name(): string {
    const length = this.long();
    if (length <= 0) this.fail(`a name cannot have length ${length}.`);
    const start = this.take(length);
    return new TextDecoder().decode(this.bytes.subarray(start, start + length));
  }

  hasField(): boolean {
    return true;
  }

  endRecord(): void {
    // Binary records have no terminator.
  }

  fail(cause: string): never {
    throw new NlError(cause, { offset: this.fieldStart });
  }

  failAtEnd(cause: string): never {
    throw new NlError(cause, { offset: this.bytes.length });
  }

  /** Passes a field, and returns where it starts. */
  private take(length: number): number {
    this.fieldStart = this.position;
    this.position += length;
    if (this.position > this.bytes.length) this.failAtEnd(TRUNCATED);
    return this.fieldStart;
  }
}
