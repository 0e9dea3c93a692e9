/** Runs the work to its end without a pause. */
export function drain<Value>(work: Generator<unknown, Value, undefined>): Value {
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}
