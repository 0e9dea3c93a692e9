import type { Limit } from '../verdict/status.js';

/** Reading or compiling that is done within this time is finished whatever the limit, for a proper result. */
export const GRACE_SECONDS = 0.5;

/** Says when long work should yield. */
export interface Timer {
  isDue(): boolean;
  /** Whether work that cannot yield should be given up. */
  isLate(): boolean;
}

/** Keeps a solve's time limit and abort signal, and says when it should let the event loop run. */
export class Clock {
  readonly started: number = performance.now();
  private readonly deadline: number;
  private nextPause: number;
  private limit: Limit | undefined;

  constructor(
    timeLimit: number,
    private readonly signal: AbortSignal | undefined,
    /** Milliseconds of work between pauses. */
    private readonly slice: number,
  ) {
    this.deadline = this.started + 1000 * timeLimit;
    this.nextPause = Math.min(this.started + slice, this.deadline);
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Seconds until the time limit. */
  get left(): number {
    return Math.max(0, this.deadline - performance.now()) / 1000;
  }

  /** A clock like this one that runs out in that many seconds at the latest. */
  within(seconds: number): Clock {
    return new Clock(Math.min(seconds, this.left), this.signal, this.slice);
  }

  /** Ends the solve for a reason other than time, such as the limit on a black box's calls. */
  stop(limit: Limit): void {
    this.limit = limit;
  }

  /** Whether the work in hand should yield. Cheap enough for every Newton step. */
  isDue(): boolean {
    if (this.limit || this.signal?.aborted) return true;
    return this.nextPause < Infinity && performance.now() >= this.nextPause;
  }

  isLate(): boolean {
    const isOver = this.signal?.aborted || performance.now() >= this.deadline;
    return isOver && this.seconds >= GRACE_SECONDS;
  }

  /** Call after yielding. Returns the reason to stop, if there is one. */
  resume(): Limit | undefined {
    const now = performance.now();
    this.nextPause = Math.min(now + this.slice, this.deadline);
    if (this.signal?.aborted) return 'aborted';
    return now >= this.deadline ? 'time-limit' : this.limit;
  }
}
