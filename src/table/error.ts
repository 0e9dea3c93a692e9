import { SharpoptError } from '../errors.js';

/** A table that cannot be read, or that could be read in two ways. */
export class TableError extends SharpoptError {
  override readonly name: string = 'TableError';
}
