import * as Plot from '@observablehq/plot';
import { colourOf, INK } from '../colours.js';
import type { FitPicture, Point, Range } from '../data.js';
import { rangeOf, widen } from '../frame.js';
import { formatTick, horizontalAxis, PLOT_HEIGHT, PLOT_STYLE, roomForTicks } from './axes.js';
import { methodLines } from './method-lines.js';

/** Room around the points, as a share of their range. */
const HEADROOM = 0.05;
/** The band may widen a panel by this share of the points' range on each side, and is cut off there. */
const BAND_ROOM = 0.6;
/** Past this many, dots are drawn small and faint so that the curve shows through. */
const FEW_DOTS = 150;
/** Faint enough for the dots to show through. */
const BAND_OPACITY = 0.22;
/** In pixels. It is the same in both panels, so that their rows line up. */
const RIGHT_MARGIN = 20;
/** The heights of the two panels, beside that of an ordinary plot. */
const CURVE_SHARE = 1.2;
const RESIDUAL_SHARE = 0.7;

/** The curve over its data, and below it the residuals along the same axis. */
export function fitPlot(
  { axis, data, lines, residuals, band }: FitPicture,
  width: number,
): Element[] {
  // The band is narrow beside most curves, and shows best around the residuals' zero.
  const around = band.map(([at, low, high]) => [at, (low - high) / 2, (high - low) / 2] as const);
  const area = {
    x: '0',
    y1: '1',
    y2: '2',
    fill: colourOf(residuals.method),
    fillOpacity: BAND_OPACITY,
    clip: true,
  };
  const heights = rangeWithBand(data, band);
  const misses = rangeWithBand([...residuals.points, [0, 0]], around);
  const dots = data.length > FEW_DOTS ? { r: 1.5, fillOpacity: 0.45 } : { r: 3 };
  const shared = {
    width,
    marginLeft: Math.max(roomForTicks(heights), roomForTicks(misses)),
    marginRight: RIGHT_MARGIN,
    style: PLOT_STYLE,
  };
  const across = horizontalAxis(widen(rangeOf(data.map(([at]) => at)), HEADROOM), width, axis);
  const up = { grid: true, tickFormat: formatTick };
  return [
    Plot.plot({
      ...shared,
      height: CURVE_SHARE * PLOT_HEIGHT,
      marginTop: 6,
      marginBottom: 6,
      clip: true,
      x: { ...across, axis: null },
      y: { ...up, domain: heights, ticks: 5, label: null },
      marks: [
        Plot.areaY(band, area),
        Plot.dot(data, { ...dots, fill: INK }),
        methodLines(
          lines,
          (method, [at, value]) => `${method}, ${axis} = ${formatTick(at)}: ${formatTick(value)}`,
        ),
      ],
    }),
    Plot.plot({
      ...shared,
      height: RESIDUAL_SHARE * PLOT_HEIGHT,
      marginBottom: 36,
      x: across,
      y: { ...up, domain: misses, ticks: 3, label: 'residual' },
      marks: [
        Plot.areaY(around, area),
        Plot.ruleY([0], { stroke: INK }),
        Plot.dot(residuals.points, { ...dots, fill: colourOf(residuals.method) }),
      ],
    }),
  ];
}

function rangeWithBand(points: readonly Point[], band: FitPicture['band']): Range {
  const heights = points.map(([, height]) => height);
  const [least, most] = widen(rangeOf(heights), BAND_ROOM);
  const edges = band.flatMap(([, low, high]) => [Math.max(low, least), Math.min(high, most)]);
  return widen(rangeOf([...heights, ...edges]), HEADROOM);
}
