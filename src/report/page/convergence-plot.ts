import * as Plot from '@observablehq/plot';
import type { Path, Point, Quantity, Range, Trace } from '../data.js';
import { isDrawable, rangeOf } from '../frame.js';
import { formatTick, PLOT_HEIGHT, PLOT_STYLE, roomFor, roomForTicks } from './axes.js';
import { methodLines } from './method-lines.js';

const MOST_TICKS = 6;

/** A vertical axis, and where on it a value lies. */
export interface Axis {
  readonly scale: Plot.ScaleOptions;
  readonly room: number;
  readonly place: (value: number) => number;
  readonly describe: (place: number) => string;
}

/** One quantity by outer iteration. */
export function convergencePlot(
  traces: readonly Trace[],
  quantity: Quantity,
  width: number,
): Element {
  const values = traces.flatMap(({ steps }) => steps.map((step) => step[quantity] ?? NaN));
  const axis = quantity === 'objective' ? linearAxis(values) : logAxis(values);
  const lines = traces.map(({ method, steps }): Path => {
    const points = steps.map((step): Point => [step.iteration, axis.place(step[quantity] ?? NaN)]);
    return { method, points };
  });
  const last = Math.max(2, ...traces.map(({ steps }) => steps.at(-1)?.iteration ?? 0));
  return Plot.plot({
    width,
    height: PLOT_HEIGHT,
    marginTop: 10,
    marginLeft: axis.room,
    marginBottom: 36,
    style: PLOT_STYLE,
    x: {
      label: 'outer iteration',
      domain: [1, last],
      insetLeft: 8,
      ticks: Math.min(last - 1, MOST_TICKS),
      tickFormat: 'd',
    },
    y: { label: null, grid: true, insetBottom: 8, ...axis.scale },
    marks: [
      methodLines(lines, (method, [k, at]) => `${method}, iteration ${k}: ${axis.describe(at)}`),
    ],
  });
}

export function linearAxis(values: readonly number[]): Axis {
  const domain = rangeOf(values);
  return {
    scale: { domain, nice: true, ticks: MOST_TICKS - 1, tickFormat: formatTick },
    room: roomForTicks(domain),
    place: (value) => (isDrawable(value) ? value : NaN),
    describe: formatTick,
  };
}

/** A zero has a place of its own below the rest. */
function logAxis(values: readonly number[]): Axis {
  const ticks = wholeTicks(decades(values));
  const zero = ticks[0] - (ticks[1] - ticks[0]);
  if (values.includes(0)) ticks.unshift(zero);
  const tickFormat = (power: number): string => (power === zero ? '0' : `1e${power}`);
  return {
    scale: { domain: [ticks[0], ticks[ticks.length - 1]], ticks, tickFormat },
    room: roomFor(ticks.map(tickFormat)),
    place: (value) => (value === 0 ? zero : Math.log10(value)),
    describe: (power) => (power === zero ? '0' : (10 ** power).toExponential(2)),
  };
}

/** The powers of ten between which the positive values lie. */
function decades(values: readonly number[]): Range {
  const powers = values.map(Math.log10).filter(Number.isFinite);
  if (powers.length === 0) return [0, 1];
  const low = Math.floor(Math.min(...powers));
  return [low, Math.max(low + 1, Math.ceil(Math.max(...powers)))];
}

function wholeTicks([low, high]: Range): number[] {
  const step = Math.ceil((high - low) / (MOST_TICKS - 1));
  return Array.from({ length: Math.ceil((high - low) / step) + 1 }, (_, k) => low + k * step);
}
