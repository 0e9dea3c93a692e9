import { clamp } from '../problem/vectors.js';
import { SMALLEST_SHARE } from '../verdict/between-points.js';
import type { Integrator } from './integrator.js';
import { MOST_INTERVALS, NARROWEST, shareAt, type Interval, type Mesh } from './mesh.js';
import { Path, type Course, type Span } from './path.js';
import { NODES, STAGES } from './radau.js';

/** A step is at most this many times as long as the last, or as short. */
const MOST_CHANGE = 5;
/** The next step is this share of the longest that should pass. */
const SAFETY = 0.8;
/** A state that has died away is followed down to this share of its peak, unless its error is relative. */
const FADED = 0.01;

export interface FlightPlan {
  readonly span: Span;
  /** Every break of this mesh is kept. */
  readonly mesh: Mesh;
  /** With the constants, and the initial states. */
  readonly point: Float64Array;
  /** For each state and then each control, its course. A state that has none is integrated. */
  readonly courses: readonly (Course | undefined)[];
  /** A rough size of each state. */
  readonly units: readonly number[];
  readonly accuracy: number;
  /** Beyond those of the mesh. */
  readonly mostSteps?: number;
}

/** Integrates with steps of its own choosing. Returns the path, or else the time that it could not get past. */
export function* fly(
  integrator: Integrator,
  plan: FlightPlan,
): Generator<undefined, Path | number> {
  const { span, point, courses, units, accuracy, mostSteps = MOST_INTERVALS } = plan;
  const { states, trajectory } = integrator.equations.phase;
  const [whole, ...halves] = [0, 1, 2].map(() => integrator.stages(point));
  const values = states.map((_, j) => [courses[j]?.(0) ?? point[j]]);
  const peaks = values.map(([first]) => Math.abs(first));
  const [tolerances, misses] = [0, 1].map(() => new Float64Array(states.length));
  const fade = trajectory.isRelative ? SMALLEST_SHARE : FADED;
  const isGiven = states.map((_, j) => courses[j] !== undefined);
  const allow = (j: number, value: number): number =>
    accuracy * Math.max(Math.abs(value), fade * peaks[j], SMALLEST_SHARE * units[j]);

  /** The step's error over what is allowed. */
  const attempt = (interval: Interval): number => {
    const drive = (place: number, target: Float64Array): void =>
      courses.forEach((course, j) => (target[j] = course?.(shareAt(interval, place)) ?? target[j]));
    const last = values.map((list) => list[list.length - 1]);
    whole.forEach((stage, i) => (stage.set(last), drive(NODES[i], stage)));
    integrator.setTimes(whole, interval, span);
    integrator.isGiven = isGiven;
    tolerances.set(last.map((value, j) => allow(j, value)));
    const isDone =
      integrator.step(whole, (interval.to - interval.from) * span.duration, tolerances) &&
      integrator.compare(whole, halves, interval, span, drive, tolerances, misses);
    integrator.isGiven = [];
    const errors = misses.map(
      (miss, j) => miss && miss / Math.max(tolerances[j], allow(j, whole[STAGES][j])),
    );
    return isDone ? Math.max(0, ...errors) : Infinity;
  };

  const mesh: Interval[] = [];
  let [from, width] = [0, 1];
  for (const { to: end, degree } of plan.mesh) {
    while (from < end) {
      yield;
      if (!(width > NARROWEST) || mesh.length > plan.mesh.length + mostSteps)
        return span.from + from * span.duration;
      const steps = Math.ceil((end - from) / width);
      const interval = { from, to: steps > 1 ? from + (end - from) / steps : end, degree };
      const error = attempt(interval);
      const change = clamp(SAFETY * error ** (-1 / (STAGES + 1)), 1 / MOST_CHANGE, MOST_CHANGE);
      // A step that a break cut short says little about the next.
      width = Math.max(change * (interval.to - from), error <= 1 && change > 1 ? width : 0);
      if (!(error <= 1)) continue;
      mesh.push(interval);
      from = interval.to;
      values.forEach((list, j) => {
        list.push(...whole.slice(1).map((stage) => stage[j]));
        peaks[j] = Math.max(peaks[j], Math.abs(whole[STAGES][j]));
      });
    }
  }
  const { controls } = Path.through(mesh, span, [], courses.slice(states.length) as Course[]);
  return new Path(
    mesh,
    span,
    values.map((list) => Float64Array.from(list)),
    controls,
  );
}
