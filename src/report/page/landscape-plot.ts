import * as Plot from '@observablehq/plot';
import type { Boundary, Landscape, Path, Point, Sample } from '../data.js';
import { widen } from '../frame.js';
import { colourOf, widthOf } from './colours.js';

const LEVELS = 14;
const INK = '#1c2330';
/** SVG is drawn in single precision, so points are kept within this many frames of the view. */
const FURTHEST = 1000;

export const LANDSCAPE_KEY: string =
  'Darker blue is a better objective. Solid curves are equalities and dashed ones inequalities. ' +
  'The pink region is infeasible, and in the grey one the model is undefined. ' +
  'A path runs from the ring to the star.';

/** The paths over the objective's contours and the constraints. */
export function landscapePlot(
  landscape: Landscape,
  paths: readonly Path[],
  width: number,
  height: number,
): Element {
  const { names, frame, excess, boundaries } = landscape;
  const undefinedAt = excess.map((value) => (value === null ? 1 : -1));
  return Plot.plot({
    width,
    height,
    marginLeft: 72,
    marginTop: 28,
    marginBottom: 40,
    style: { fontSize: '12px' },
    x: { label: names[0], domain: frame.x, tickFormat: formatTick },
    y: { label: names[1], domain: frame.y, tickFormat: formatTick },
    color: { type: 'identity' },
    marks: [
      objectiveContours(landscape),
      region(landscape, excess, { fill: '#f9ddd6', fillOpacity: 0.65 }),
      boundaries.map((boundary) => curve(landscape, boundary)),
      region(landscape, undefinedAt, { fill: '#c9ccd2', stroke: '#c9ccd2', strokeWidth: 12 }),
      Plot.frame({ stroke: '#aab2c0' }),
      paths.map((path, k) => pathMarks(landscape, path, k, paths.length)),
    ],
  });
}

function formatTick(value: number): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(6));
  return size >= 1e5 || (size > 0 && size < 1e-3) ? rounded.toExponential() : String(rounded);
}

/** Levels at quantiles, closer near the best, suit an objective of any scale or steepness. */
function objectiveContours(landscape: Landscape): Plot.Markish {
  const sorted = landscape.loss.filter((value) => value !== null).sort((a, b) => a - b);
  if (sorted.length === 0) return null;
  const quantile = (level: number): number =>
    sorted[Math.floor(sorted.length * (level / LEVELS) ** 1.8)];
  const thresholds = [...new Set(Array.from({ length: LEVELS }, (_, level) => quantile(level)))];
  return region(landscape, landscape.loss, {
    thresholds,
    fill: ({ value }: { value: number }): string =>
      `hsl(208 58% ${64 + (35 * thresholds.indexOf(value)) / LEVELS}%)`,
    stroke: 'white',
    strokeOpacity: 0.8,
    strokeWidth: 0.7,
  });
}

function curve(landscape: Landscape, { name, isEquality, values }: Boundary): Plot.Markish {
  return region(landscape, values, {
    stroke: INK,
    strokeWidth: isEquality ? 1.8 : 1.2,
    strokeDasharray: isEquality ? undefined : '5 4',
    title: (): string => name,
  });
}

/** Where the samples reach a threshold, which is 0 unless the options give others. */
function region(
  { size, extent }: Landscape,
  samples: readonly Sample[],
  options: Plot.ContourOptions,
): Plot.Markish {
  const [[x1, x2], [y1, y2]] = [extent.x, extent.y];
  const grid = { width: size, height: size, x1, x2, y1, y2 };
  const values = samples.map((value) => value ?? NaN);
  const defaults = { value: Plot.identity, thresholds: [0], clip: true };
  return Plot.contour(values, { ...grid, ...defaults, ...options });
}

function pathMarks(landscape: Landscape, path: Path, index: number, count: number): Plot.Markish {
  const ranges = [landscape.frame.x, landscape.frame.y].map((range) => widen(range, FURTHEST));
  const isDrawable = (point: Point): boolean =>
    ranges.every(([from, to], axis) => point[axis] >= from && point[axis] <= to);
  const points = path.points.filter(isDrawable);
  const [colour, width] = [colourOf(index), widthOf(index, count) + 0.5];
  const star = { symbol: 'star', r: 4 + width, fill: colour, stroke: 'white', clip: true } as const;
  return [
    Plot.line(points, { stroke: colour, strokeWidth: width, clip: true }),
    Plot.dot(points, { fill: colour, r: 1 + width, clip: true }),
    Plot.dot(points.slice(0, 1), { r: 5, fill: 'white', stroke: INK, clip: true }),
    Plot.dot(points.slice(-1), star),
  ];
}
