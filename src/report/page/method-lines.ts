import * as Plot from '@observablehq/plot';
import { colourOf, widthOf } from '../colours.js';
import type { Path, Point } from '../data.js';

/** Past this many points, dots would merge into a band. */
const MOST_DOTS = 45;
/** The radius of a dot that has no line to draw the eye. */
const LONE_DOT = 4;

/** A line for each method in its own colour, and a tip that describes the nearest point. */
export function methodLines(
  lines: readonly Path[],
  describe: (method: string, point: Point) => string,
): Plot.Markish {
  const readings = lines.flatMap(({ method, points }) =>
    points.map((point) => ({ x: point[0], y: point[1], method, point })),
  );
  const title = ({ method, point }: (typeof readings)[number]): string => describe(method, point);
  return [
    lines.map(({ method, points }, k) => {
      const [colour, width] = [colourOf(method), widthOf(k, lines.length)];
      const r = points.length === 1 ? LONE_DOT : 1.6 + width / 2;
      return [
        Plot.line(points, { stroke: colour, strokeWidth: width }),
        points.length > MOST_DOTS ? null : Plot.dot(points, { fill: colour, r }),
      ];
    }),
    Plot.tip(readings, Plot.pointer({ x: 'x', y: 'y', title })),
  ];
}
