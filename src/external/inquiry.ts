import type { BlackBox } from '../expression/external.js';

export interface Request {
  readonly box: BlackBox;
  readonly inputs: Float64Array;
  /** Asks for the rows of the box's `jacobian`, one after another, in place of its values. */
  readonly isJacobian?: boolean;
  /** Which site asks, where a local model may answer in place of the box. */
  readonly site?: number;
}

/**
 * Work that needs calls of black boxes. It yields the calls that can run together and is sent their
 * answers, so it need not know whether they were remembered, made at once or awaited.
 */
export type Inquiry<Value> = Generator<readonly Request[], Value, readonly Float64Array[]>;

/** Runs inquiries side by side, so that the calls of each round run together. */
export function* together<Value>(inquiries: readonly Inquiry<Value>[]): Inquiry<Value[]> {
  let steps = inquiries.map((inquiry) => inquiry.next());
  while (steps.some(({ done }) => !done)) {
    const answers = yield steps.flatMap((step) => (step.done ? [] : step.value));
    let end = 0;
    steps = steps.map((step, k) =>
      step.done ? step : inquiries[k].next(answers.slice(end, (end += step.value.length))),
    );
  }
  return steps.map(({ value }) => value as Value);
}
