import { ints } from '../../wasm/arena.js';

/** Where on the tape each function of one kind has its two parts. An end of 0 means not yet read. */
export class Functions {
  readonly nonlinearStart: Int32Array;
  readonly nonlinearEnd: Int32Array;
  readonly linearStart: Int32Array;
  readonly linearEnd: Int32Array;
  linearEntries: number = 0;

  constructor(
    readonly count: number,
    readonly what: string,
  ) {
    this.nonlinearStart = ints(count);
    this.nonlinearEnd = ints(count);
    this.linearStart = ints(count);
    this.linearEnd = ints(count);
  }
}
