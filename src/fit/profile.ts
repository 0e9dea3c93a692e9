import type { Variable } from '../expression/symbols.js';
import type { Result } from '../result/result.js';
import type { Model } from '../solve/model.js';

/** An end is found once the root of the objective's rise is within this share of its target. */
const ACCURACY = 1e-5;
/** A step outwards goes at most this many times as far as the last. */
const MOST_GROWTH = 8;
/** A formula often has a pole where a parameter is 0. So as not to step over it, the way there stops at these shares of the value. */
const NEAR_ZERO = [0.1, 0.001];
/** The interval is open if the objective stays low this many times as far out as the first guess. */
const OPEN = 1e6;
/** Enough to grow that far, or to close in on a jump by halving. */
const MOST_SOLVES = 40;
/** A solve from so near needs one or two. More are spent only where a parameter runs off to infinity. */
const MOST_ITERATIONS = 5;
/** Differential equations are constraints, which take more. */
const MOST_PATH_ITERATIONS = 20;

export interface Profile {
  readonly model: Model;
  readonly result: Result;
  readonly variable: Variable;
  /** How far above its least value the objective is at the interval's ends. */
  readonly rise: number;
  /** Where an end would be if the model were linear, as a move of every variable. */
  readonly guess: readonly number[];
}

interface Point {
  /** From the answer, in units of the guess. */
  readonly distance: number;
  /** The root of the objective's rise, which is 1 at the end and nearly linear in the distance. */
  readonly height: number;
  readonly x: readonly number[];
  /** Whose paths the next solve starts from, if there are differential equations. */
  readonly found: Result;
}

/** The values of a variable at which the objective, minimised over the others, has risen by so much. */
export function profileInterval(profile: Profile): [low: number, high: number] {
  const { variables } = profile.model;
  const saved = variables.map(({ start, lower, upper }) => ({ start, lower, upper }));
  const { lower, upper } = profile.variable;
  try {
    return [findEnd(profile, -1, lower), findEnd(profile, 1, upper)];
  } finally {
    variables.forEach((variable, j) => variable.set(saved[j]));
  }
}

/** Secant steps outwards until the end is passed, and then within the bracket, halving it where they stall. */
function findEnd(profile: Profile, sign: 1 | -1, bound: number): number {
  const { result, variable, guess } = profile;
  const centre = result.x[variable.index];
  const step = sign * guess[variable.index];
  const furthest = (bound - centre) / step;
  const valueAt = (distance: number): number =>
    distance >= furthest ? bound : centre + distance * step;
  let inner: Point = { distance: 0, height: 0, x: result.x, found: result };
  let outer: Point | undefined;
  let last = inner;
  let slopes = guess.map((move) => sign * move);
  const stops = [...NEAR_ZERO.map((share) => ((share - 1) * centre) / step), furthest];
  const nextStop = (after: number): number => Math.min(...stops.filter((stop) => stop > after));
  let distance = furthest > 0 ? Math.min(1, nextStop(0)) : 0;
  for (let solves = 0; solves < MOST_SOLVES && distance > 0; solves++) {
    const from = inner;
    const start = from.x.map((value, j) => value + (distance - from.distance) * slopes[j]);
    const point = { distance, ...solveAt(profile, valueAt(distance), from.found, start, from.x) };
    if (Math.abs(point.height - 1) <= ACCURACY) break;
    if (point.height < 1) {
      if (distance >= furthest || distance >= OPEN) return bound;
      slopes = point.x.map((value, j) => (value - from.x[j]) / (distance - from.distance));
      inner = point;
    } else outer = point;
    const secant =
      distance + ((1 - point.height) * (distance - last.distance)) / (point.height - last.height);
    last = point;
    const limit =
      outer?.distance ?? Math.min(Math.max(1, MOST_GROWTH * distance), nextStop(distance));
    if (secant > inner.distance && secant < limit) distance = secant;
    else distance = outer ? (inner.distance + limit) / 2 : limit;
    if (outer && limit - inner.distance <= ACCURACY * limit) break;
  }
  return valueAt(distance);
}

/** Any point bounds the profile from above. So one beyond the end is tried again from the next start, and the lower counts. */
function solveAt(
  { model, result, variable, rise }: Profile,
  value: number,
  near: Result,
  ...starts: (readonly number[])[]
): Omit<Point, 'distance'> {
  variable.set({ lower: value, upper: value });
  const heightOf = (objective: number): number =>
    Math.sqrt(Math.max(0, objective - result.objective) / rise);
  if (result.trajectories) {
    // A path that misses its equations bounds nothing.
    const found = model.solve({ warmStart: near, maxIterations: MOST_PATH_ITERATIONS });
    return {
      height: heightOf(found.status === 'optimal' ? found.objective : Infinity),
      x: found.x,
      found,
    };
  }
  let best: Pick<Result, 'objective' | 'x'> = { objective: Infinity, x: result.x };
  for (const start of starts) {
    model.variables.forEach((other, j) => other.set({ start: start[j] }));
    const found = model.solve({ maxIterations: MOST_ITERATIONS });
    if (found.objective < best.objective) best = found;
    if (found.status === 'optimal' && found.objective <= result.objective + rise) break;
  }
  return { height: heightOf(best.objective), x: best.x, found: near };
}
