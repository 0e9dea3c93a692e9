import { SharpoptError } from '../errors.js';

/** A sensitivity that does not exist, or that the solution does not determine. */
export class SensitivityError extends SharpoptError {
  override readonly name: string = 'SensitivityError';
}

export function degenerate(reason: string, subject?: string): SensitivityError {
  const outcome = subject ? ` The derivative of ${subject} is undefined.` : '';
  return new SensitivityError(
    `The solution is degenerate: ${reason}.${outcome} Re-solve at nearby values of the parameter instead.`,
  );
}
