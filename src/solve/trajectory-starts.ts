import type { Start } from '../dynamics/guess.js';
import type { Course } from '../dynamics/path.js';
import { bernstein, combine, CONTROL_DEGREE } from '../dynamics/radau.js';
import { readRecord } from '../dynamics/record.js';
import type { System } from '../dynamics/system.js';
import type { Snapshot } from '../model/snapshot.js';
import { seededRandom } from '../problem/random.js';
import { join } from '../problem/vectors.js';
import type { Outcome } from '../result/trajectory-result.js';
import { DistinctOptima } from '../search/multistart/optima.js';
import { randomStart } from '../search/multistart/random-start.js';
import { Result } from '../result/result.js';
import type { WarmStart } from './options.js';
import { overlay } from './starts.js';

/** Optima are told apart by their states at these shares of the duration. */
const LANDMARKS = [0.25, 0.5, 0.75, 1];

/** The model's own start, or the warm start with whatever paths it has. */
export function givenStart(
  system: System,
  written: Snapshot,
  warmStart: WarmStart | undefined,
): Start {
  if (!warmStart) return { x: written.start, kind: 'usual' };
  const isOwn =
    warmStart instanceof Result && warmStart.origin.owner === system.phases[0].signals[0].owner;
  const x = overlay('x', warmStart.x, written.start, isOwn);
  // The paths of the model's own result are taken up as they are.
  return { x, kind: 'usual', ...(!isOwn && readRecord(system, warmStart.trajectories)) };
}

/** Solves from random values of the variables and random controls, and returns the best ending. */
export function* tryRandomStarts(
  first: Outcome,
  written: Snapshot,
  { starts, seed }: { readonly starts: number; readonly seed: number },
  solveFrom: (start: Start) => Generator<undefined, Outcome>,
): Generator<undefined, Outcome> {
  const random = seededRandom(seed);
  const controls = first.solution.system.phases.flatMap((phase) => phase.controls);
  const [count, width] = [written.start.length, CONTROL_DEGREE + 1];
  const side = (key: 'start' | 'lower' | 'upper'): Float64Array =>
    join(
      written[key],
      controls.flatMap((control) => new Array<number>(width).fill(control[key])),
    );
  const box = {
    start: side('start'),
    lower: side('lower'),
    upper: side('upper'),
    startMultipliers: new Float64Array(0),
  };
  const sense = written.definition.sense === 'maximize' ? -1 : 1;
  const optima = new DistinctOptima();
  let [best, last] = [first, first];
  for (let tried = 1; ; tried++) {
    const { status, inner, solution } = last;
    if (status === 'optimal') {
      const marks = solution.paths.flatMap(({ courses, states }) =>
        states.flatMap((_, j) => LANDMARKS.map(courses[j])),
      );
      optima.add({ objective: inner.objective, x: [...inner.x.slice(0, count), ...marks] });
      if (best.status !== 'optimal' || sense * (inner.objective - best.inner.objective) < 0)
        best = last;
    }
    if (status === 'unbounded') return last;
    if (status === 'time-limit' || status === 'aborted') {
      const message = `Stopped during start ${tried} of ${starts} (${status}), with the best path so far. Allow more time to try them all.`;
      best = { ...best, status, message, isGlobal: false };
      break;
    }
    if (tried === starts) break;
    const drawn = Array.from(randomStart(box, random).x);
    const courseOf =
      (c: number): Course =>
      (share) =>
        combine(bernstein(CONTROL_DEGREE, share), drawn, count + c * width);
    last = yield* solveFrom({
      x: drawn.slice(0, count),
      courses: new Map(controls.map((control, c) => [control, courseOf(c)])),
      kind: 'flown',
    });
  }
  return {
    ...best,
    optima: optima
      .bestFirst(sense)
      .map((optimum) => ({ ...optimum, x: optimum.x.slice(0, count) })),
  };
}
