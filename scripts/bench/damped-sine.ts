// The curve that the fit benchmark uses. native/ceres_fit.cc has it too.
import { seededRandom } from '../../src/problem/random.js';

export const FORMULA = 'y = a * exp(-k * t) * sin(w * t + p) + c';
export const START = { a: 2, k: 0.2, w: 1.9, p: 0.3, c: 0 };
const TRUTH = [2.5, 0.3, 2, 0.5, 0.2];
const DURATION = 10;
const NOISE = 0.05;
/** Answers agree if each value is within this share of its standard error, and each error within this share of itself. */
const AGREEMENT = 0.01;

export interface FitAnswer {
  /** Of each fit in one process. */
  readonly seconds: number[];
  readonly values: number[];
  /** Absent where the fitter gives none. */
  readonly errors?: number[];
  readonly peakBytes?: number;
}

type Estimate = Pick<FitAnswer, 'values' | 'errors'>;

export function agrees(ours: Estimate, peer: Estimate): boolean {
  return (ours.errors as number[]).every(
    (error, j) =>
      Math.abs(ours.values[j] - peer.values[j]) <= AGREEMENT * error &&
      Math.abs((peer.errors?.[j] ?? error) - error) <= AGREEMENT * error,
  );
}

export function curve([a, k, w, p, c]: readonly number[]): (t: number) => number {
  return (t) => a * Math.exp(-k * t) * Math.sin(w * t + p) + c;
}

/** All the times, and then all the values, with normal noise. */
export function measurements(rowCount: number): Float64Array {
  const random = seededRandom(1);
  const truth = curve(TRUTH);
  const data = new Float64Array(2 * rowCount);
  for (let row = 0; row < rowCount; row++) {
    const noise = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    data[row] = (DURATION * row) / rowCount;
    data[rowCount + row] = truth(data[row]) + NOISE * noise;
  }
  return data;
}
