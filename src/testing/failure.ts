import { SharpoptError } from '../errors.js';

/** A check that did not hold. Every test runner reports a thrown error as a failure. */
export class ModelAssertionError extends SharpoptError {
  override readonly name: string = 'ModelAssertionError';
}

/** More lines than this bury the first, which is usually enough to go on. */
const LISTED_FAULTS: number = 10;

/** Gathers what a check finds wrong, so that one failure shows all of it. */
export class Faults {
  private readonly lines: string[] = [];
  private count: number = 0;

  /** `describe` is called only for the faults that get listed, as it may walk the model. */
  add(describe: () => string): void {
    if (this.count++ < LISTED_FAULTS) this.lines.push(describe().replaceAll('\n', '\n  '));
  }

  raise(heading: string): void {
    if (this.count === 0) return;
    const unlisted = this.count - this.lines.length;
    const rest = unlisted > 0 ? [`… and ${unlisted} more.`] : [];
    throw new ModelAssertionError([`${heading}:`, ...this.lines, ...rest].join('\n  '));
  }
}
