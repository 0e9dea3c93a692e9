import type * as Plot from '@observablehq/plot';
import type { Range } from '../data.js';

export const PLOT_STYLE = { fontSize: '11px', background: 'none' } as const;
/** Of a plot that shares its row with others. */
export const PLOT_HEIGHT = 200;
/** In pixels, at that font size: a wide character, and a tick with its gaps. */
export const CHARACTER_WIDTH = 7;
const TICK_WIDTH = 14;
/** Enough for the ticks of the narrowest range, and short of rounding noise. */
const DIGITS = 10;
/** Numbers outside this range are shorter with an exponent. */
const SMALLEST_PLAIN = 1e-3;
const LARGEST_PLAIN = 1e6;

export function formatTick(value: number): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(DIGITS));
  const isPlain = size === 0 || (size >= SMALLEST_PLAIN && size < LARGEST_PLAIN);
  const text = isPlain ? String(rounded) : rounded.toExponential().replace('e+', 'e');
  return text.replace(/^-/, '−');
}

/** The width of the longest of these labels, beside its tick. */
export function roomFor(labels: readonly string[]): number {
  return TICK_WIDTH + CHARACTER_WIDTH * Math.max(0, ...labels.map(({ length }) => length));
}

/** The width of a linear axis's labels, judged by ticks near its ends. */
export function roomForTicks([from, to]: Range): number {
  const step = 10 ** Math.floor(Math.log10((to - from) / 5));
  const ticks = [from, from + step, to - step, to].map((end) => Math.round(end / step) * step);
  return roomFor(ticks.map(formatTick));
}

/** A horizontal axis with as many ticks as their labels leave room for. */
export function horizontalAxis(domain: Range, width: number, label?: string): Plot.ScaleOptions {
  const ticks = Math.max(2, Math.floor(width / (2 * roomForTicks(domain))));
  return { domain, ticks, label: label ?? null, tickFormat: formatTick };
}

/** Cuts a label short, since the margin cannot grow without end. */
export function clip(label: string, most: number): string {
  return label.length > most ? `${label.slice(0, most - 1)}…` : label;
}
