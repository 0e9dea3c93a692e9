import { findConflict, type Conflict, type Evidence, type Trial } from '../diagnosis/conflict.js';
import { Clock } from '../local/clock.js';
import { hasChoices, type Snapshot } from '../model/snapshot.js';
import { Journal } from '../search/continuous/journal.js';
import { drain } from '../steps.js';
import { shapeOf } from '../convexity/shape.js';
import { reachOf } from '../verdict/reach.js';
import { Compilations } from './compilation.js';
import { readOptions } from './options.js';

/** What a solve spends unasked, in steps times variables and constraints: some tenths of a second. */
export const BRIEF_WORK = 3e5;
const BRIEF_SECONDS = 0.3;
/** A step of the smallest model costs as much as this many more variables would. */
const STEP_OVERHEAD = 50;

/** For a result to keep. It is made here so that it holds on to nothing of the solve. */
export function conflictFinder(
  snapshot: Snapshot,
  { x, violated }: Evidence,
  known: Conflict | undefined,
): (timeLimit: number) => Conflict | undefined {
  return (timeLimit) =>
    known ??
    drain(
      searchConflict(
        snapshot,
        { x, violated },
        new Clock(timeLimit, undefined, Infinity),
        Infinity,
      ),
    );
}

/** Looks for a conflict with the default method, until the clock or the work runs out. */
export function searchConflict(
  snapshot: Snapshot,
  evidence: Evidence,
  clock: Clock,
  mostWork: number,
): Generator<undefined, Conflict | undefined> {
  const compilations = new Compilations();
  const settings = readOptions({});
  const brief = clock.within(BRIEF_SECONDS);
  let work = 0;
  const trial: Trial = function* (part, from) {
    const size = STEP_OVERHEAD + part.definition.constraints.length + part.start.length;
    if (work + STEP_OVERHEAD * size > mostWork) return undefined;
    const compilation = compilations.of(part);
    const { problem } = compilation;
    // A tree has no count of steps to limit, so one that nobody asked for gets a limit on time.
    const isBrief = (part.integers.length > 0 || hasChoices(part)) && mostWork < Infinity;
    const journal = new Journal(problem, settings, isBrief ? brief : clock);
    const found = yield* compilation.search(journal, {
      x: from,
      multipliers: new Float64Array(problem.constraintCount),
    });
    work += size * (1 + journal.steps);
    const isProved =
      found.status === 'infeasible' &&
      (found.isGlobal ?? reachOf(found, () => shapeOf(problem)).isGlobal);
    return { ...found, isProved };
  };
  return findConflict(snapshot, evidence, trial);
}
