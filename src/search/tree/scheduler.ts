import type { Clock } from '../../local/clock.js';
import type { Status } from '../../verdict/status.js';

/** Decides when a search lets the event loop run, and when it has to end. */
export class Scheduler {
  private reason: Status | undefined = undefined;

  constructor(private readonly clock: Pick<Clock, 'isDue' | 'resume'>) {}

  get stopReason(): Status | undefined {
    return this.reason;
  }

  get isStopped(): boolean {
    return this.reason !== undefined;
  }

  /** Ends the whole search. The first reason stands. */
  stop(reason: Status): void {
    this.reason ??= reason;
  }

  /** Lets the event loop run if it is due, and notes a time limit or an abort. */
  *pause(): Generator<undefined, void> {
    if (!this.clock.isDue()) return;
    yield;
    this.reason ??= this.clock.resume();
  }

  /** Runs work that yields often, pausing when due. Returns nothing if the search ends first. */
  *pace<Value>(work: Generator<undefined, Value>): Generator<undefined, Value | undefined> {
    for (yield* this.pause(); !this.isStopped; yield* this.pause()) {
      const { done, value } = work.next();
      if (done) return value;
    }
    return undefined;
  }
}
