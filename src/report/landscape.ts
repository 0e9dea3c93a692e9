import type { Problem } from '../problem/problem.js';
import type { Frame, Landscape, Range, Sample } from './data.js';
import { widen } from './frame.js';

/** Cells along each side: smooth curves at best, and a rough picture of a very slow model. */
const FINEST = 120;
const COARSEST = 12;
/** Milliseconds of sampling to aim for. */
const BUDGET = 2000;
/** More curves than this could not be told apart. The shading still counts every inequality. */
const MOST_BOUNDARIES = 16;
/** Cells sampled beyond each edge of the frame. */
const OVERHANG = 2;

interface Limit {
  readonly row: number;
  readonly level: number;
}

/** Samples a problem of two variables over a frame. */
export function sampleLandscape(
  problem: Problem,
  frame: Frame,
  finest: number = FINEST,
): Landscape {
  const size = Math.min(finest, affordableSize(problem));
  const share = OVERHANG / (size - 2 * OVERHANG);
  const extent = { x: widen(frame.x, share), y: widen(frame.y, share) };
  const limits = limitsOf(problem);
  const objective: number[] = [];
  const excess: Sample[] = [];
  const distances: Sample[][] = limits.map(() => []);
  const rows = new Float64Array(problem.constraintCount);
  for (const y of centres(extent.y, size)) {
    for (const x of centres(extent.x, size)) {
      const point = Float64Array.of(x, y);
      const value = problem.sense * problem.objective(point);
      problem.constraints(point, rows);
      objective.push(value);
      excess.push(Number.isFinite(value) ? toSample(largestExcess(problem, point, rows)) : null);
      limits.forEach(({ row, level }, k) => distances[k].push(toSample(rows[row] - level)));
    }
  }
  const best = objective.filter(Number.isFinite).reduce((a, b) => Math.min(a, b), Infinity);
  return {
    names: [problem.variableName(0), problem.variableName(1)],
    frame,
    extent,
    size,
    loss: objective.map((value) => toSample(value - best)),
    excess,
    boundaries: limits.map(({ row }, k) => ({
      name: problem.constraintName(row),
      isEquality: problem.constraintLower[row] === problem.constraintUpper[row],
      values: distances[k],
    })),
  };
}

function affordableSize(problem: Problem): number {
  const rows = new Float64Array(problem.constraintCount);
  // The least of three, since any one may meet a pause. Each point is new, so none is cached.
  const costs = [1, 2, 3].map((shift) => {
    const point = problem.start.map((value) => value + shift);
    const started = performance.now();
    problem.objective(point);
    problem.constraints(point, rows);
    return performance.now() - started;
  });
  return Math.max(COARSEST, Math.floor(Math.sqrt(BUDGET / Math.min(...costs))));
}

function limitsOf({ constraintLower, constraintUpper }: Problem): Limit[] {
  const limits: Limit[] = [];
  for (let row = 0; row < constraintLower.length && limits.length < MOST_BOUNDARIES; row++) {
    for (const level of new Set([constraintLower[row], constraintUpper[row]])) {
      if (Number.isFinite(level)) limits.push({ row, level });
    }
  }
  return limits;
}

/** Signed, so that interpolating between samples finds the edge of the feasible region. */
function largestExcess(problem: Problem, point: Float64Array, rows: Float64Array): number {
  const { lower, upper, constraintLower, constraintUpper } = problem;
  let largest = -Infinity;
  point.forEach((value, j) => {
    if (lower[j] < upper[j]) largest = Math.max(largest, lower[j] - value, value - upper[j]);
  });
  for (let i = 0; i < rows.length; i++) {
    if (!Number.isFinite(rows[i])) return NaN;
    if (constraintLower[i] === constraintUpper[i]) continue;
    largest = Math.max(largest, constraintLower[i] - rows[i], rows[i] - constraintUpper[i]);
  }
  return largest === -Infinity ? -1 : largest;
}

function centres([from, to]: Range, size: number): number[] {
  return Array.from({ length: size }, (_, cell) => from + ((cell + 0.5) * (to - from)) / size);
}

function toSample(value: number): Sample {
  return Number.isFinite(value) ? value : null;
}
