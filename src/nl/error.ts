import { SharpoptError } from '../errors.js';

/** Where in its file an error lies. */
export interface Place {
  readonly line?: number;
  readonly offset?: number;
}

/** An AMPL file that is damaged, or that asks for something sharpopt does not solve. */
export class NlError extends SharpoptError {
  override readonly name: string = 'NlError';
  /** Counted from 1. Set for text, which includes the header of a binary file. */
  readonly line: number | undefined;
  /** In bytes, counted from 0. Set for the body of a binary file. */
  readonly offset: number | undefined;

  /** @internal */
  constructor(cause: string, place: Place = {}, file: string = '.nl') {
    const where = place.offset === undefined ? `line ${place.line}` : `byte ${place.offset}`;
    const isPlaced = place.line !== undefined || place.offset !== undefined;
    super(isPlaced ? `In the ${file} file at ${where}: ${cause}` : cause);
    this.line = place.line;
    this.offset = place.offset;
  }
}
