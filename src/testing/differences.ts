import { clamp } from '../problem/vectors.js';
import { isClose, type Tolerance } from './tolerance.js';

/** A vector function of one variable, to be differentiated at `value` without leaving the bounds. */
export interface Slice {
  readonly value: number;
  readonly lower: number;
  readonly upper: number;
  at(value: number): Float64Array;
}

/** An entry whose claimed derivative the differences contradict. */
export interface Mismatch {
  readonly entry: number;
  readonly estimate: number;
}

/** Steps run from the scale of the variable down to where a few of its bits still change. */
const LONGEST_STEP: number = 2 ** -8;
const SHORTEST_STEP: number = 2 ** -42;
const STEP_RATIO: number = 8;
/** Bounds the work for a variable that is all but zero. */
const MAXIMUM_STEPS: number = 30;
/** A function's value is taken to be good to a few units in its last place. */
const ROUNDING: number = 4 * Number.EPSILON;

/**
 * No one step suits every function, so ever shorter ones are tried. An entry passes once a
 * difference that stands clear of rounding agrees with it. The others are held against their
 * steadiest difference, with an allowance for its error.
 */
export function findMismatches(
  slice: Slice,
  claimed: Float64Array,
  entries: readonly number[],
  tolerance: Tolerance,
): Mismatch[] {
  const centre = slice.at(slice.value);
  const margin = (entry: number): number => tolerance.forSize(Math.abs(claimed[entry]));
  // A value near 0 may be what is left of larger terms, and has their rounding error.
  const sizes = centre.map((middle: number, entry: number): number =>
    Math.max(Math.abs(middle), tolerance.isRelative ? Math.abs(slice.value * claimed[entry]) : 1),
  );
  let open = entries.map((entry: number) => ({ entry, estimate: NaN, error: Infinity }));
  let previous: Float64Array | undefined;
  for (const step of stepsFor(slice)) {
    const slopes = differentiate(slice, centre, step);
    open = open.filter((doubt): boolean => {
      const { entry } = doubt;
      const noise = (ROUNDING * sizes[entry]) / step;
      const error = Math.abs(slopes[entry] - (previous?.[entry] ?? NaN)) + noise;
      if (error < doubt.error) Object.assign(doubt, { estimate: slopes[entry], error });
      const isClear = noise <= margin(entry);
      return !(isClear && isClose(slopes[entry], claimed[entry], margin(entry)));
    });
    if (open.length === 0) break;
    previous = slopes;
  }
  return open.filter(
    ({ entry, estimate, error }) => !isClose(estimate, claimed[entry], margin(entry) + error),
  );
}

function stepsFor({ value, lower, upper }: Slice): number[] {
  const room = Math.max(upper - value, value - lower);
  const shortest = SHORTEST_STEP * (Math.abs(value) || Math.min(1, room));
  const steps = [Math.min(LONGEST_STEP * Math.max(1, Math.abs(value)), room / 2)];
  // An error estimate takes two steps, however little room there is.
  do steps.push(steps[steps.length - 1] / STEP_RATIO);
  while (steps.length < MAXIMUM_STEPS && steps[steps.length - 1] > shortest);
  return steps;
}

/** The slope of the parabola through three points: central where they fit, else one-sided. */
function differentiate(slice: Slice, centre: Float64Array, step: number): Float64Array {
  const { value, lower, upper } = slice;
  const inward = upper - value >= value - lower ? step : -step;
  const isCentral = value - step >= lower && value + step <= upper;
  const points = [inward, isCentral ? -inward : 2 * inward].map((offset: number): number =>
    clamp(value + offset, lower, upper),
  );
  const [near, far] = points.map((point: number): Float64Array => slice.at(point));
  // The offsets as they were rounded, not as they were meant.
  const [a, b] = points.map((point: number): number => point - value);
  return centre.map(
    (middle: number, entry: number): number =>
      (((near[entry] - middle) / a) * b - ((far[entry] - middle) / b) * a) / (b - a),
  );
}
