import * as Plot from '@observablehq/plot';
import type { Quantity, Range, Trace } from '../data.js';
import { colourOf, widthOf } from './colours.js';

const MOST_TICKS = 7;
/** Past this many points, dots would merge into a band. */
const MOST_DOTS = 80;

interface Reading {
  readonly method: string;
  readonly iteration: number;
  readonly value: number;
}

/** One quantity by outer iteration, on a log axis. A zero has a place of its own below the rest. */
export function convergencePlot(traces: readonly Trace[], quantity: Quantity): Element {
  const lines = traces.map(({ method, steps }) =>
    steps.map((step) => ({ method, iteration: step.iteration, value: step[quantity] ?? NaN })),
  );
  const readings = lines.flat();
  const [low, high] = decades(readings);
  const ticks = wholeTicks(low, high);
  const zero = ticks[0] - (ticks[1] - ticks[0]);
  if (readings.some(({ value }) => value === 0)) ticks.unshift(zero);
  const last = Math.max(2, ...readings.map(({ iteration }) => iteration));
  const at = {
    x: 'iteration',
    y: ({ value }: Reading): number => (value === 0 ? zero : Math.log10(value)),
  };
  return Plot.plot({
    width: 470,
    height: 240,
    marginLeft: 48,
    marginBottom: 36,
    style: { fontSize: '11px' },
    x: {
      label: 'outer iteration',
      domain: [1, last],
      ticks: Math.min(last - 1, 8),
      tickFormat: 'd',
    },
    y: {
      label: null,
      grid: true,
      domain: [ticks[0], ticks[ticks.length - 1]],
      insetBottom: 8,
      ticks,
      tickFormat: (power: number): string => (power === zero ? '0' : `1e${power}`),
    },
    marks: [
      lines.map((line, k) => [
        Plot.line(line, { ...at, stroke: colourOf(k), strokeWidth: widthOf(k, lines.length) }),
        Plot.dot(line.length > MOST_DOTS ? [] : line, {
          ...at,
          fill: colourOf(k),
          r: 1 + widthOf(k, lines.length),
        }),
      ]),
      Plot.tip(readings, Plot.pointer({ ...at, title: describe })),
    ],
  });
}

function describe({ method, iteration, value }: Reading): string {
  return `${method}, iteration ${iteration}: ${value.toExponential(2)}`;
}

/** The powers of ten between which the positive readings lie. */
function decades(readings: readonly Reading[]): Range {
  const powers = readings.map(({ value }) => Math.log10(value)).filter(Number.isFinite);
  if (powers.length === 0) return [0, 1];
  const low = Math.floor(Math.min(...powers));
  return [low, Math.max(low + 1, Math.ceil(Math.max(...powers)))];
}

function wholeTicks(low: number, high: number): number[] {
  const step = Math.ceil((high - low) / (MOST_TICKS - 1));
  return Array.from({ length: Math.ceil((high - low) / step) + 1 }, (_, k) => low + k * step);
}
