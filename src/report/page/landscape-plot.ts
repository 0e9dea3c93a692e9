import * as Plot from '@observablehq/plot';
import { colourOf, INK, widthOf } from '../colours.js';
import type { Frame, Path, Point } from '../data.js';
import { widen } from '../frame.js';
import { formatTick, horizontalAxis, PLOT_STYLE, roomForTicks } from './axes.js';
import { bandColour, HATCH, hatchPattern, landscapeKey } from './landscape-look.js';
import { UNDEFINED_COLOUR } from './landscape-look.js';
import type { Outlines, Region } from './outlines.js';

/** SVG is drawn in single precision, so points are kept within this many frames of the view. */
const FURTHEST = 1000;
/** Height over width, and the limits of the height in pixels. */
const ASPECT = 0.72;
const LEAST_HEIGHT = 280;
const MOST_HEIGHT = 560;

/** The paths over the objective's contours and the constraints, and a key. */
export function landscapePlot(
  outlines: Outlines,
  paths: readonly Path[],
  width: number,
): Element[] {
  const { names, frame, size, bands, infeasible, undefinedAt, boundaries } = outlines;
  const plot = Plot.plot({
    width,
    height: Math.min(Math.max(LEAST_HEIGHT, Math.round(ASPECT * width)), MOST_HEIGHT),
    marginLeft: roomForTicks(frame.y),
    marginRight: 12,
    marginTop: 24,
    marginBottom: 36,
    style: PLOT_STYLE,
    x: horizontalAxis(frame.x, width, names[0]),
    y: { label: names[1], domain: frame.y, tickFormat: formatTick, tickSpacing: 50 },
    color: { type: 'identity' },
    marks: [
      shapes(bands, { fill: (_, level) => bandColour(level), stroke: 'white', strokeWidth: 0.6 }),
      shapes([infeasible], { fill: `url(#${HATCH.id})` }),
      boundaries.map(({ name, isEquality, region }) =>
        shapes([region], {
          stroke: INK,
          strokeWidth: isEquality ? 1.8 : 1.3,
          strokeDasharray: isEquality ? undefined : '5 4',
          title: () => name,
        }),
      ),
      // The other shapes close within half a cell of this one, and the stroke hides those edges.
      shapes([undefinedAt], {
        fill: UNDEFINED_COLOUR,
        stroke: UNDEFINED_COLOUR,
        strokeWidth: Math.max(3, width / size),
      }),
      Plot.frame({ stroke: '#aab2c0' }),
      pathMarks(frame, paths),
    ],
  });
  plot.prepend(hatchPattern());
  const hasStart = paths.some(({ points }) => points.length > 1);
  return [plot, landscapeKey(outlines, hasStart)];
}

function shapes(regions: readonly Region[], options: Plot.GeoOptions): Plot.Markish {
  const drawn = regions.filter(({ coordinates }) => coordinates.length > 0);
  return drawn.length > 0 ? Plot.geo(drawn, { clip: true, ...options }) : null;
}

/** Lines first and ends last, so that no line crosses a star. */
function pathMarks(frame: Frame, paths: readonly Path[]): Plot.Markish {
  const ranges = [frame.x, frame.y].map((range) => widen(range, FURTHEST));
  const isDrawable = (point: Point): boolean =>
    ranges.every(([from, to], axis) => point[axis] >= from && point[axis] <= to);
  const marks = paths.map((path, k) => {
    const points = path.points.filter(isDrawable);
    const [colour, width] = [colourOf(path.method), widthOf(k, paths.length) + 0.4];
    const look = { fill: colour, clip: true };
    const star = Plot.dot(points.slice(-1), {
      ...look,
      symbol: 'star',
      r: 5 + width,
      strokeWidth: 0.8,
      stroke: 'white',
    });
    if (points.length < 2) return { star };
    const way = [
      Plot.line(points, { stroke: colour, strokeWidth: width, clip: true }),
      Plot.dot(points, { ...look, r: 2 + width / 2 }),
      Plot.dot(points.slice(0, 1), { r: 5, fill: 'white', stroke: INK, clip: true }),
    ];
    return { way, star };
  });
  return [marks.map(({ way }) => way), marks.map(({ star }) => star)];
}
