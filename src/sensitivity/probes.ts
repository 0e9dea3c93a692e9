import { seededRandom } from '../problem/random.js';
import { clamp, maximumNorm } from '../problem/vectors.js';
import type { ItemisedModel } from './itemised-model.js';
import type { KktSystem } from './kkt-system.js';

// A random vector has a part in every direction that matters, so one probe tests them all.

/** A change below this share of a response is no change. */
export const UNCHANGED: number = 1e-6;
/** Entries within this share of a vector's largest are named with it. */
export const PROMINENT: number = 0.01;

/** A direction in which dx/dp is not determined, so that no answer may depend on it. */
export interface Doubt {
  readonly direction: Float64Array;
  reason(): string;
}

/** x moved by about a share of its size, within the bounds. */
export function jiggle(
  { lower, upper }: ItemisedModel,
  x: Float64Array,
  share: number,
  stays: (variable: number) => boolean,
): Float64Array {
  const random = seededRandom(1);
  return x.map((value, j) => {
    const moved = value + share * Math.max(1, Math.abs(value)) * awayFromZero(random);
    return stays(j) ? value : clamp(moved, lower[j], upper[j]);
  });
}

/** The null part of a random vector over the unknowns in a range. */
export function randomNullPart(system: KktSystem, from: number, to: number): Float64Array {
  const random = seededRandom(3);
  return system.solver.nullPart(
    system.scales.map((_, k) =>
      k >= from && k < to && system.takesPart(k) ? awayFromZero(random) : 0,
    ),
  );
}

/** The places in a range whose entries stand out there, and exceed a floor. */
export function prominent(vector: Float64Array, from: number, to: number, floor: number): number[] {
  const least = Math.max(floor, PROMINENT * maximumNorm(vector.subarray(from, to)));
  const places = Array.from({ length: to - from }, (_, k) => from + k);
  return places.filter((place) => Math.abs(vector[place]) > least);
}

/** Between 0.5 and 1.5, with either sign. */
export function awayFromZero(random: () => number): number {
  const value = 2 * random() - 1;
  return value + (value < 0 ? -0.5 : 0.5);
}
