import type { Signal } from '../model/trajectory-symbols.js';
import { clamp } from '../problem/vectors.js';
import { DenseSystem } from './dense.js';
import { locate, placeOf, shareAt, type Interval, type Mesh } from './mesh.js';
import { bernstein, combine, lagrange, POINTS, STAGES } from './radau.js';

/** Rounding may put a time this share of its size away from the corner that it stands for. */
const TIME_ROUNDING = 8 * Number.EPSILON;

export interface Span {
  readonly from: number;
  readonly duration: number;
}

/** A value at each share of the duration. */
export type Course = (share: number) => number;

/** The states and controls of one trajectory, as polynomials on a mesh. */
export class Path {
  constructor(
    readonly mesh: Mesh,
    readonly span: Span,
    /** For each state, its first value and then those at each interval's points. */
    readonly states: readonly Float64Array[],
    /** For each control and interval, its coefficients in Bernstein's basis. */
    readonly controls: readonly (readonly Float64Array[])[],
  ) {}

  /** The path on this mesh that follows these courses. */
  static through(
    mesh: Mesh,
    span: Span,
    states: readonly Course[],
    controls: readonly Course[],
  ): Path {
    const shares = Float64Array.from([
      0,
      ...mesh.flatMap((interval) => POINTS.map((place) => shareAt(interval, place))),
    ]);
    return new Path(
      mesh,
      span,
      states.map((course) => shares.map(course)),
      controls.map((course) => mesh.map((interval) => coefficientsOf(course, interval))),
    );
  }

  /** Of each state, and then each control. */
  get courses(): Course[] {
    const { mesh, states, controls } = this;
    return [...states, ...controls].map((_, j) => (share) => {
      const k = locate(mesh, share);
      return this.value(j, k, placeOf(mesh[k], share));
    });
  }

  /** The same path on another mesh. */
  on(mesh: Mesh): Path {
    const { courses, states } = this;
    return Path.through(
      mesh,
      this.span,
      courses.slice(0, states.length),
      courses.slice(states.length),
    );
  }

  /** Of the state or control j, at a place in the interval k. */
  value(j: number, k: number, place: number): number {
    const { states, controls, mesh } = this;
    return j < states.length
      ? combine(lagrange(place), states[j], k * STAGES)
      : combine(bernstein(mesh[k].degree, place), controls[j - states.length][k]);
  }

  /** Writes the states and then the controls. */
  read(k: number, place: number, values: Float64Array): void {
    const { states } = this;
    const weights = lagrange(place);
    for (let j = 0; j < states.length; j++) values[j] = combine(weights, states[j], k * STAGES);
    this.readControls(k, place, values);
  }

  /** Writes the controls, after the states' places. */
  readControls(k: number, place: number, values: Float64Array): void {
    const { states, controls } = this;
    if (controls.length === 0) return;
    const weights = bernstein(this.mesh[k].degree, place);
    for (let j = 0; j < controls.length; j++)
      values[states.length + j] = combine(weights, controls[j][k]);
  }

  timeAt(k: number, place: number): number {
    const { mesh, span } = this;
    return span.from + span.duration * shareWithin(mesh[k], place, span);
  }

  /** The least and the greatest value that is kept, for each state and then each control. */
  get extremes(): [least: number, greatest: number][] {
    const lists = [...this.states.map((values) => [values]), ...this.controls];
    return lists.map((parts) => {
      let [least, greatest] = [Infinity, -Infinity];
      for (const part of parts) {
        for (let k = 0; k < part.length; k++) {
          least = Math.min(least, part[k]);
          greatest = Math.max(greatest, part[k]);
        }
      }
      return [least, greatest];
    });
  }
}

/** The share at which the time is read. It keeps off the ends, so that a jump there is seen from inside. */
export function shareWithin(interval: Interval, place: number, { from, duration }: Span): number {
  const rounding = TIME_ROUNDING * (1 + (2 * Math.abs(from)) / duration);
  const margin = Math.min(rounding / (interval.to - interval.from), POINTS[0]);
  return shareAt(interval, clamp(place, margin, 1 - margin));
}

/** Of the time or an input. */
export function knownValue({ course }: Signal, time: number): number {
  return course ? course(time) : time;
}

const interpolators: Map<number, { places: number[]; system: DenseSystem }> = new Map();

/** Interpolates at Chebyshev's points, which keep clear of the jumps at an interval's ends. */
function coefficientsOf(course: Course, interval: Interval): Float64Array {
  const count = interval.degree + 1;
  let known = interpolators.get(count);
  if (!known) {
    const places = Array.from(
      { length: count },
      (_, k) => Math.sin((Math.PI * (k + 0.5)) / count / 2) ** 2,
    );
    interpolators.set(count, (known = { places, system: new DenseSystem(count) }));
    known.system.matrix.set(places.flatMap((place) => bernstein(count - 1, place)));
    known.system.factor();
  }
  const values = Float64Array.from(known.places, (place) => course(shareAt(interval, place)));
  // A constant on a bound has to stay exactly there.
  return values.every((value) => value === values[0]) ? values : known.system.solve(values);
}
