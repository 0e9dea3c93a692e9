import { listSome } from '../verdict/messages.js';
import type { Result } from '../result/result.js';

interface Outcome {
  readonly result: Result;
  readonly undetermined: readonly string[];
  readonly atBound: readonly string[];
}

export function listNames(names: readonly string[]): string {
  return listSome(names, (name) => JSON.stringify(name));
}

/** How the solve ended, and which parameters have no standard error. */
export function remarksOn(
  outcome: Outcome,
  thresholds: readonly string[],
  isNoiseUnknown: boolean,
): string[] {
  const { result, atBound } = outcome;
  const undetermined = outcome.undetermined.filter((name) => !thresholds.includes(name));
  const jumps = outcome.undetermined.filter((name) => thresholds.includes(name));
  // The solver's own sentence may go on about slopes in the user's units, which say little of a fit.
  const isPlain = result.status === 'optimal' && !result.certificate;
  const remarks = [isPlain ? 'Found a local optimum.' : result.message];
  if (undetermined.length > 1) {
    remarks.push(
      `The data cannot tell ${listNames(undetermined)} apart, so they have no standard errors.`,
    );
  }
  if (undetermined.length === 1) {
    remarks.push(
      `The data does not determine ${listNames(undetermined)}, so it has no standard error.`,
    );
  }
  if (jumps.length > 0)
    remarks.push(`At a jump, and so with no standard error: ${listNames(jumps)}.`);
  if (atBound.length > 0)
    remarks.push(`On a bound, and so with no standard error: ${listNames(atBound)}.`);
  if (isNoiseUnknown)
    remarks.push('The residuals do not tell the noise, so there are no standard errors.');
  return remarks;
}
