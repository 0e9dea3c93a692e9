import { seconds } from './job.js';

/** Seconds in each phase. A phase within another counts for the inner one alone. */
export const spent = {
  load: 0,
  compile: 0,
  derivatives: 0,
  analysis: 0,
  factor: 0,
  solves: 0,
  rest: 0,
};
export type Phase = keyof typeof spent;

let current: Phase | undefined;
let since = 0;

function enter(phase: Phase | undefined): void {
  const now = seconds();
  if (current) spent[current] += now - since;
  current = phase;
  since = now;
}

export function timed<T>(phase: Phase, work: () => T): T {
  const outer = current;
  enter(phase);
  try {
    return work();
  } finally {
    enter(outer);
  }
}

/** Counts every later call of these methods of one object towards the phase. */
export function watch<T extends object>(phase: Phase, object: T, names: (keyof T)[]): void {
  for (const name of names) {
    const method = object[name] as (...args: unknown[]) => unknown;
    Reflect.set(object, name, (...args: unknown[]) =>
      timed(phase, () => method.apply(object, args)),
    );
  }
}
