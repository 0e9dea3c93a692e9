import { ModelError } from '../errors.js';
import { quote } from '../expression/checks.js';
import type { Problem } from '../problem/problem.js';
import { seededRandom } from '../problem/random.js';
import { clamp } from '../problem/vectors.js';

/** Relative to the variable: far enough to leave a kink, near enough to stay in the domain. */
const NUDGE: number = 0.01;

/** A point near the start. Starts are often all zeros or on a bound, which hides errors. */
export function nearStart({ start, lower, upper }: Problem): Float64Array {
  const random = seededRandom(1);
  return start.map((given: number, index: number): number => {
    const value = clamp(given, lower[index], upper[index]);
    const [below, above] = [value - lower[index], upper[index] - value];
    const size = Math.min(NUDGE * (Math.abs(value) || 1), Math.max(below, above) / 2);
    return value + (above >= below ? size : -size) * (1 - random() / 2);
  });
}

export function checkWithinBounds(problem: Problem, x: Float64Array): Float64Array {
  const { lower, upper } = problem;
  const index = x.findIndex(
    (value: number, j: number): boolean => !(lower[j] <= value && value <= upper[j]),
  );
  if (index < 0) return x;
  throw new ModelError(
    `Derivatives are checked within the bounds, but ${quote(problem.variableName(index))} is ${x[index]}.`,
  );
}

/** Relative: a few roundings of float32, in the data and in the operations on it. */
const FLOAT32_NOISE: number = 2 ** -21;

/** A point that float32 can hardly tell from x. */
export function blurred({ lower, upper }: Problem, x: Float64Array, seed: number): Float64Array {
  const random = seededRandom(seed);
  return x.map((value: number, index: number): number =>
    clamp(value * (1 + FLOAT32_NOISE * (2 * random() - 1)), lower[index], upper[index]),
  );
}
