/** Base of every error that sharpopt throws on purpose. A failed solve is a status, not an error. */
export class SharpoptError extends Error {
  override readonly name: string = 'SharpoptError';
}

/** A model or expression that cannot mean anything: NaN data, crossed bounds, a repeated name. */
export class ModelError extends SharpoptError {
  override readonly name: string = 'ModelError';
}

/** An unknown option or method, or an option outside its range. */
export class OptionError extends SharpoptError {
  override readonly name: string = 'OptionError';
}

/** Input that is well formed but past one of the documented size limits. */
export class LimitError extends SharpoptError {
  override readonly name: string = 'LimitError';
}
