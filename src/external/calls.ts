import { ModelError } from '../errors.js';
import { isList } from '../expression/checks.js';
import type { BlackBox, ExternalFunction } from '../expression/external.js';
import type { Limit } from '../verdict/status.js';
import { within } from '../wasm/arena.js';
import { isPromise, readAnswer, subjectOf } from './answers.js';
import type { Inquiry, Request } from './inquiry.js';

/** What a solve allows its calls. */
export interface CallLimits {
  readonly maxEvaluations: number;
  readonly concurrency: number;
  readonly clock: { isDue(): boolean; resume(): Limit | undefined; stop(limit: Limit): void };
  /** Present under `solveAsync`. The solve's next pause lasts until the promise settles. */
  readonly waitFor?: ((promise: Promise<unknown>) => void) | undefined;
}

/** Unwinds a search when no more calls can be made. Users never see it. */
export class Interruption extends Error {
  constructor(
    readonly limit: Limit,
    /** The call that threw, or that there were no evaluations left for. */
    readonly request?: Request,
    readonly thrown?: { readonly error: unknown },
  ) {
    super(limit);
  }
}

/** Makes the calls of black boxes, and remembers them so that none is made twice. */
export class Calls {
  /** Of the functions themselves, not of their Jacobians. */
  count: number = 0;
  interruption: Interruption | undefined;
  /** Set after a solve that ended before it had any point, so that reading its result makes no call. */
  isClosed: boolean = false;
  private readonly answers: Map<ExternalFunction<unknown>, Map<string, Float64Array>> = new Map();
  private readonly counts: Map<ExternalFunction<unknown>, number> = new Map();

  /** Outside a solve. An exception reaches the caller. */
  answerNow<Value>(inquiry: Inquiry<Value>): Value {
    let step = inquiry.next();
    while (!step.done) {
      for (const request of this.unknownAmong(step.value))
        this.keep(request, this.isClosed ? NaN : this.call(request));
      step = inquiry.next(step.value.map((request) => this.known(request) as Float64Array));
    }
    return step.value;
  }

  /** Throws an `Interruption` if a limit is reached or a function throws. */
  *answer<Value>(inquiry: Inquiry<Value>, limits: CallLimits): Generator<undefined, Value> {
    let step = inquiry.next();
    while (!step.done) {
      yield* this.callAll(this.unknownAmong(step.value), limits);
      step = inquiry.next(step.value.map((request) => this.known(request) as Float64Array));
    }
    return step.value;
  }

  private *callAll(requests: readonly Request[], limits: CallLimits): Generator<undefined, void> {
    const { clock, waitFor, concurrency, maxEvaluations } = limits;
    const interrupt = (interruption: Interruption): void => {
      this.interruption ??= interruption;
      clock.stop(this.interruption.limit);
    };
    const arrived: [Request, unknown][] = [];
    let running = 0;
    let wake = (): void => {};
    const start = (request: Request): void => {
      const fail = (error: unknown): void =>
        interrupt(new Interruption('aborted', request, { error }));
      try {
        const answer = this.call(request);
        if (!waitFor || !isPromise(answer)) return void arrived.push([request, answer]);
        running++;
        // The answer is copied in the turn in which it arrives, before another call can reuse its array.
        Promise.resolve(answer)
          .then((value) => arrived.push([request, copyOf(value)]), fail)
          .finally(() => {
            running--;
            wake();
          });
      } catch (error) {
        fail(error);
      }
    };
    for (let next = 0; next < requests.length || running + arrived.length > 0;) {
      const request: Request | undefined = requests[next];
      const mayStart = request && running < (request.box.concurrency ?? concurrency);
      const waits = !mayStart && arrived.length === 0;
      if (waits) waitFor?.(new Promise<void>((resolve) => (wake = resolve)));
      if (waits || clock.isDue()) {
        yield;
        const limit = clock.resume();
        if (limit) interrupt(new Interruption(limit));
      }
      if (mayStart && !request.isJacobian && this.countOf(request.box) >= maxEvaluations) {
        interrupt(new Interruption('iteration-limit', request));
      }
      if (mayStart && !this.interruption) start(requests[next++]);
      for (const [asked, answer] of arrived.splice(0)) this.keep(asked, answer);
      if (this.interruption) throw this.interruption;
    }
  }

  /** The function gets a copy, and may compile a model of its own, which must not share this one's memory. */
  private call({ box, inputs, isJacobian }: Request): unknown {
    if (!isJacobian) {
      this.count++;
      this.counts.set(box.evaluate, this.countOf(box) + 1);
    }
    const called = functionOf(box, isJacobian);
    return within(undefined, () => called(inputs.slice()));
  }

  private keep(request: Request, answer: unknown): void {
    if (isPromise(answer)) {
      answer.then(undefined, () => {});
      throw new ModelError(
        `${subjectOf(request)} returned a promise, which only solveAsync and minimizeAsync can wait for.`,
      );
    }
    this.answersOf(request).set(request.inputs.join(), readAnswer(request, answer));
  }

  private unknownAmong(requests: readonly Request[]): Request[] {
    const asked = new Map<unknown, Set<string>>();
    return requests.filter((request) => {
      const [answers, key] = [this.answersOf(request), request.inputs.join()];
      const keys = asked.get(answers) ?? new Set<string>();
      if (answers.has(key) || keys.has(key)) return false;
      asked.set(answers, keys.add(key));
      return true;
    });
  }

  private known(request: Request): Float64Array | undefined {
    return this.answersOf(request).get(request.inputs.join());
  }

  private answersOf({ box, isJacobian }: Request): Map<string, Float64Array> {
    const called = functionOf(box, isJacobian);
    if (!this.answers.has(called)) this.answers.set(called, new Map());
    return this.answers.get(called) as Map<string, Float64Array>;
  }

  private countOf({ evaluate }: BlackBox): number {
    return this.counts.get(evaluate) ?? 0;
  }
}

function functionOf(box: BlackBox, isJacobian: boolean | undefined): ExternalFunction<unknown> {
  return (isJacobian && box.jacobian) || box.evaluate;
}

function copyOf(value: unknown): unknown {
  return isList(value) ? Array.from(value, copyOf) : value;
}
