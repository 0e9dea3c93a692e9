import type { ResultFields } from '../result/fields.js';
import type { Frame, Path, Point, Range, Sample } from './data.js';

/** Room on each side of the points, as a share of their spread. */
const MARGIN = 0.35;
/** Iterates further off than this many times the way from start to end would dwarf the rest. */
const REACH = 3;
/** Neither side of the frame is narrower than this share of its coordinates' size. */
const NARROWEST = 0.25;
/** Values that differ by less than this share of their size are drawn level, and not as noise. */
const FLATTEST = 1e-6;
/** Spreads up to this size can be widened and divided without overflow. */
const LARGEST = 1e150;

export function pathOf(start: ArrayLike<number>, result: ResultFields): Path {
  const visited = [start, ...result.history.map(({ x }) => x), result.x];
  const points = visited
    .flatMap((x): Point[] => (x ? [[x[0], x[1]]] : []))
    .filter((point) => point.every(isDrawable));
  return { method: result.method, points };
}

/** A view of every path's two ends, and of its other points unless they stray far. */
export function frameAround(paths: readonly Path[]): Frame {
  return { x: rangeAround(paths, 0), y: rangeAround(paths, 1) };
}

export function widen([from, to]: Range, share: number): Range {
  return [from - share * (to - from), to + share * (to - from)];
}

/** From the least to the greatest of the values that can be drawn, and never empty. */
export function rangeOf(values: readonly Sample[]): Range {
  const drawable = values.filter(isDrawable);
  return hull(drawable.length > 0 ? drawable : [0], FLATTEST);
}

export function isDrawable(value: Sample): value is number {
  return value !== null && Math.abs(value) < LARGEST;
}

function rangeAround(paths: readonly Path[], axis: 0 | 1): Range {
  const tracks = paths.map(({ points }) => points.map((point) => point[axis]));
  const ends = tracks.flatMap((track) => [...track.slice(0, 1), ...track.slice(-1)]);
  const core = hull(ends.length > 0 ? ends : [0]);
  const [from, to] = widen(core, REACH);
  const near = tracks.flat().filter((value) => value >= from && value <= to);
  return widen(hull([...core, ...near]), MARGIN);
}

function hull(values: readonly number[], narrowest: number = NARROWEST): Range {
  const from = values.reduce((least, value) => Math.min(least, value));
  const to = values.reduce((most, value) => Math.max(most, value));
  const least = narrowest * Math.max(-from, to);
  const lack =
    to === from ? Math.max(NARROWEST * Math.abs(to), 1) : Math.max(0, least - (to - from));
  return [from - lack / 2, to + lack / 2];
}
