import { findConflict, type Conflict, type Trial } from '../diagnosis/conflict.js';
import type { Clock } from '../local/clock.js';
import type { Snapshot } from '../model/snapshot.js';
import { Compilations } from './compilation.js';
import { readOptions } from './options.js';

/** What a solve spends unasked, in steps times variables and constraints: some tenths of a second. */
export const BRIEF_WORK = 3e5;
/** A step of the smallest model costs as much as this many more variables would. */
const STEP_OVERHEAD = 50;

/** Looks for a conflict with the default method, until the clock or the work runs out. */
export function searchConflict(
  snapshot: Snapshot,
  x: readonly number[],
  clock: Clock,
  mostWork: number,
): Generator<undefined, Conflict | undefined> {
  const compilations = new Compilations();
  const settings = readOptions({});
  let work = 0;
  const trial: Trial = function* (part, from) {
    const size = STEP_OVERHEAD + part.definition.constraints.length + part.start.length;
    if (work + STEP_OVERHEAD * size > mostWork) return 'aborted';
    const compilation = compilations.of(part);
    const start = { x: from, multipliers: new Float64Array(compilation.problem.constraintCount) };
    const { status, innerIterations } = yield* compilation.search(start, settings, clock);
    work += size * (1 + innerIterations);
    return status;
  };
  return findConflict(snapshot, Float64Array.from(x), trial);
}
