import { getSystemErrorMap } from 'node:util';
import { SharpoptError } from '../errors.js';
import { printError } from './output.js';

export enum ExitCode {
  Success = 0,
  NotOptimal = 1,
  BadInput = 2,
}

/** A mistake in the arguments, or in a file that they name. */
export class UsageError extends SharpoptError {
  override readonly name: string = 'UsageError';
}

/** Prints one line. With SHARPOPT_DEBUG set, the stack and the causes follow it. */
export function reportFailure(error: unknown): ExitCode {
  printError(`sharpopt: ${describeError(error)}`);
  // eslint-disable-next-line no-console -- it formats stacks and causes
  if (process.env.SHARPOPT_DEBUG) console.error(error);
  return ExitCode.BadInput;
}

/** Anything that can be thrown, as one line that cannot steer a terminal. */
export function describeError(error: unknown): string {
  const text = error instanceof SharpoptError ? error.message : String(error);
  return text.replace(/\s*\p{Cc}[\s\p{Cc}]*/gu, ' ').trim();
}

/** Runs `work`, and puts any error of the file system in plain words. */
export function withFile<T>(verb: string, path: string, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw inPlainWords(verb, path, cause);
  }
}

/** An error of the file system as a `UsageError`, and any other as it is. */
export function inPlainWords(verb: string, path: string, cause: unknown): unknown {
  const reason = getSystemErrorMap().get((cause as NodeJS.ErrnoException).errno ?? 0)?.[1];
  if (!reason) return cause;
  const culprit = (cause as NodeJS.ErrnoException).path ?? path;
  return new UsageError(`Cannot ${verb} ${culprit}: ${reason}.`, { cause });
}
