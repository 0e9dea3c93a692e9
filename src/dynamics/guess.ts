import { wrongValue, quote } from '../expression/checks.js';
import { Variable } from '../expression/symbols.js';
import type { Snapshot } from '../model/snapshot.js';
import { checkSpan } from '../model/trajectory.js';
import { variablesIn, type OfTime, type Signal } from '../model/trajectory-symbols.js';
import { clamp, withinBounds } from '../problem/vectors.js';
import { cornersOf } from './corners.js';
import { draftOf, type Draft } from './draft.js';
import { fly } from './flight.js';
import type { Integrator } from './integrator.js';
import { meshThrough } from './mesh.js';
import { Path, type Course, type Span } from './path.js';
import { estimateSizes, type Known } from './sizes.js';
import { Solution } from './solution.js';
import type { Phase, System } from './system.js';

/** The first mesh has at least this many intervals. */
const FIRST_INTERVALS = 8;
/** A course is looked at in this many places for its range. */
const SAMPLES = 200;
/** A controlled state that grows by this factor under the starting controls, and does not level off, is unstable, and its flight no guess. */
const WILD_GROWTH = 1e4;

/** A flight that only has to show a path's shape is coarse, and is given up early. */
const ROUGH = { accuracy: 1e-2, mostSteps: 200 };

/** Where a solve begins. */
export interface Start {
  readonly x: ArrayLike<number>;
  /** In place of the signals' own starts. */
  readonly courses?: ReadonlyMap<Signal, Course>;
  /** For each phase, the breaks of its first mesh. */
  readonly breaks?: readonly (readonly number[] | undefined)[];
  /**
   * `usual` follows a state's start or joins its ends, and flies the others. `flown` flies them all, and `held`
   * none.
   */
  readonly kind: 'usual' | 'flown' | 'held';
  /** Whether a flight need only show the path's shape. */
  readonly isRough?: boolean;
}

export interface Guess extends Draft {
  /** How many states were flown. */
  readonly flown: number;
  /** A time that a flight of every state could not get past. */
  readonly blowUp: number | undefined;
}

export function* guess(
  system: System,
  integrators: readonly Integrator[],
  written: Snapshot,
  start: Start,
): Generator<undefined, Guess> {
  const x = withinBounds(written, start.x);
  const paths: Path[] = [];
  const solution = new Solution(system, written.parameters, x, paths);
  const sizesNow = (): number[] =>
    estimateSizes(system, written, x, (signal) => knownOf(signal, solution, start));
  const estimates: number[][] = [];
  let [flown, blowUp, sizes]: [number, number | undefined, number[]] = [0, undefined, []];
  for (const phase of system.phases) {
    const { position, trajectory, states, controls } = phase;
    lengthen(phase, solution, written, x, sizesNow);
    sizes = sizesNow();
    const first = system.phases
      .slice(0, position)
      .reduce((sum, { signals }) => sum + signals.length, x.length);
    const units = sizes.slice(first, first + states.length + controls.length);
    const span = solution.spanOf(phase);
    const even = Array.from({ length: FIRST_INTERVALS }, (_, k) => k / FIRST_INTERVALS);
    const hints = trajectory.times.hints.map((time) => (time - span.from) / span.duration);
    const mesh = meshThrough([
      ...(start.breaks?.[position] ?? (hints.length >= FIRST_INTERVALS ? hints : even)),
      ...cornersOf(phase, solution),
    ]);
    const given = [...states, ...controls].map((signal) => courseOf(signal, solution, start));
    const held = [...states, ...controls].map((signal, j): Course => {
      const value =
        j < states.length ? firstValue(signal, solution, start) : offBounds(signal, units[j]);
      return given[j] ?? ((): number => value);
    });
    const isFlown = (j: number): boolean =>
      j < states.length && (start.kind === 'flown' || (start.kind === 'usual' && !given[j]));
    const count = states.filter((_, j) => isFlown(j)).length;
    let path = Path.through(mesh, span, held.slice(0, states.length), held.slice(states.length));
    if (count > 0) {
      const point = integrators[position].equations.load(solution);
      point.set(states.map((state) => firstValue(state, solution, start)));
      const courses = held.map((course, j) => (isFlown(j) ? undefined : course));
      const flight = yield* fly(integrators[position], {
        span,
        mesh,
        point,
        courses,
        units,
        ...(start.isRough ? ROUGH : { accuracy: trajectory.accuracy }),
      });
      if (typeof flight === 'number') blowUp ??= count === states.length ? flight : undefined;
      else if (start.kind === 'flown' || controls.length === 0 || !isWild(flight))
        [path, flown] = [flight, flown + count];
    }
    paths.push(path);
    estimates.push(units);
  }
  // An estimate that is far too large would pass a state that moves for one at rest.
  const within = (units: readonly (readonly number[])[]): number[][] =>
    paths.map(({ extremes }, p) =>
      extremes.map(([least, greatest], j) =>
        Math.min(units[p][j], Math.max(-least, greatest) || Infinity),
      ),
    );
  const draft = draftOf(solution, written, {
    scales: sizes.slice(0, x.length),
    units: estimates,
    expected: within(estimates),
  });
  return { ...draft, expected: within(draft.units), flown, blowUp };
}

/** A free end time that starts no later than the start time would hide the equations. */
function lengthen(
  phase: Phase,
  solution: Solution,
  written: Snapshot,
  x: Float64Array,
  sizesNow: () => number[],
): void {
  const { from, to } = phase.trajectory;
  const span = (): Span => solution.spanOf(phase);
  const free = variablesIn([to, from]).filter(
    ({ index }) => written.lower[index] < written.upper[index],
  );
  if (variablesIn([to, from]).length === 0) checkSpan(span().from, solution.value(to));
  // The variable that was declared last is most likely this phase's own.
  for (const { index } of free.sort((a, b) => b.index - a.index)) {
    if (span().duration > 0) return;
    const size = Math.min(sizesNow()[index], (written.upper[index] - written.lower[index]) / 2);
    const value = (to instanceof Variable && to.index === index ? span().from : x[index]) + size;
    x[index] = clamp(value, written.lower[index], written.upper[index]);
  }
}

/** Absent unless the signal has a start, or a final value to head for. */
function courseOf(signal: Signal, solution: Solution, start: Start): Course | undefined {
  const { course, final } = signal;
  const other = start.courses?.get(signal);
  if (other) return other;
  if (course)
    return checkedCourse(signal, course, solution.spanOf(solution.system.phaseOf(signal)));
  if (!final) return undefined;
  const [first, last] = [firstValue(signal, solution, start), solution.value(final)];
  return (share) => first + share * (last - first);
}

function checkedCourse({ name }: Signal, course: OfTime, { from, duration }: Span): Course {
  return (share) => {
    const time = from + share * duration;
    const value = course(time);
    if (Number.isFinite(value)) return value;
    throw wrongValue(`The start of ${quote(name)} at the time ${time}`, 'a finite number', value);
  };
}

/** A state with no initial value takes up where its namesake in the phase before left off. */
function firstValue(signal: Signal, solution: Solution, start: Start): number {
  const { initial, final, lower, upper, name, course } = signal;
  if (initial) return solution.value(initial);
  if (course || start.courses?.has(signal)) return (courseOf(signal, solution, start) as Course)(0);
  const before = solution.system.phaseOf(signal).position - 1;
  const j = solution.system.phases[before]?.states.findIndex((state) => state.name === name);
  const inherited = solution.paths[before]?.states[j]?.at(-1);
  if (inherited !== undefined) return inherited;
  if (final) return solution.value(final);
  return clamp(0, lower, upper);
}

/** A control with no start is 0, unless a bound holds it there. In flight it would then show nothing of what it does. */
function offBounds({ lower, upper }: Signal, unit: number): number {
  return lower >= 0 ? lower + unit / 2 : upper <= 0 ? upper - unit / 2 : 0;
}

function knownOf(signal: Signal, solution: Solution, start: Start): Known {
  if (signal.role === 'time') {
    const { from, duration } = solution.spanOf(solution.system.phaseOf(signal));
    return [from + duration, duration > 0 ? duration : NaN];
  }
  const course = courseOf(signal, solution, start);
  const values = Array.from({ length: course ? SAMPLES + 1 : 0 }, (_, k) =>
    (course as Course)(k / SAMPLES),
  );
  const range = Math.max(...values) - Math.min(...values);
  return [firstValue(signal, solution, start), range > 0 ? range : NaN];
}

function isWild({ states }: Path): boolean {
  return states.some((values) => {
    const [first, middle, last] = [0, values.length >> 1, values.length - 1].map((node) =>
      Math.abs(values[node]),
    );
    return first > 0 && last > WILD_GROWTH * first && last > Math.sqrt(WILD_GROWTH) * middle;
  });
}
