/** Resolves in a later task, so that timers, input and signals get their turn. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') {
      setImmediate(resolve);
      return;
    }
    // Browsers delay nested timeouts by 4 ms, and by far more in a hidden tab. Messages come at once.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = (): void => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

/** Milliseconds after which a solve that waits for a call looks at its time limit and its signal. */
const LONGEST_WAIT = 20;

/** Resolves when one of the promises does, or else soon, since a call may never end. */
export function firstOf(promises: readonly Promise<unknown>[]): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, LONGEST_WAIT);
    void Promise.race(promises).then(() => resolve(clearTimeout(timer)));
  });
}
