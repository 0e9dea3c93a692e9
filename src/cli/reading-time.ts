import { GRACE_SECONDS } from '../local/clock.js';
import type { Header } from '../nl/read/header.js';

/** There is no model then, and so no point to report. */
export class ReadingTimeout extends Error {
  readonly status = 'time-limit' as const;

  constructor(readonly header: Header) {
    super('The time limit ran out while the file was being read.');
  }
}

/** A check that throws once this many seconds have passed from now. */
export function readingLimit(seconds: number = Infinity): (header: Header) => void {
  const deadline = performance.now() + 1000 * Math.max(seconds, GRACE_SECONDS);
  return (header): void => {
    if (performance.now() > deadline) throw new ReadingTimeout(header);
  };
}

/** For `catch`. Any other error goes on. */
export function keepTimeout(error: unknown): ReadingTimeout {
  if (error instanceof ReadingTimeout) return error;
  throw error;
}
