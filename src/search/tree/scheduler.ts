import type { Clock } from '../../local/clock.js';
import type { Limit } from '../../verdict/status.js';

/** Decides when a search lets the event loop run, and when it has to end. */
export class Scheduler {
  isStopped: boolean = false;
  /** What stopped it, unless the search had its answer. */
  limit: Limit | undefined = undefined;

  constructor(private readonly clock: Pick<Clock, 'isDue' | 'resume'>) {}

  /** Ends the whole search. The first reason stands. */
  stop(limit?: Limit): void {
    if (!this.isStopped) this.limit = limit;
    this.isStopped = true;
  }

  /** Lets the event loop run if it is due, and notes a time limit or an abort. */
  *pause(): Generator<undefined, void> {
    if (!this.clock.isDue()) return;
    yield;
    const limit = this.clock.resume();
    if (limit) this.stop(limit);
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
