import * as Plot from '@observablehq/plot';
import { colourOf, INK } from '../colours.js';
import type { Bars, Curves, Grid, Profile } from '../data.js';
import { rangeOf, widen } from '../frame.js';
import { CHARACTER_WIDTH, clip, formatTick, horizontalAxis, PLOT_HEIGHT } from './axes.js';
import { PLOT_STYLE, roomFor, roomForTicks } from './axes.js';
import { styled } from './dom.js';
import { methodLines } from './method-lines.js';
import { rosterGrid } from './roster-grid.js';

/** Room above and below a curve, as a share of its range. A bound within it is drawn. */
const HEADROOM = 0.06;
/** The share of a plot's width that the labels of keys may take. */
const LABEL_SHARE = 0.42;
/** In pixels: a line of labels, and what each further method's bar adds to it. */
const LINE_HEIGHT = 22;
const BAR_HEIGHT = 4;
/** Of the figure beside a bar. The tables have the rest. */
const BAR_DIGITS = 4;
/** Colours that stand for the scale in its key. */
const RAMP_STOPS = 9;

export function profilePlot(profile: Profile, width: number, height?: number): Element[] {
  switch (profile.kind) {
    case 'curves':
      return [curvesPlot(profile, width, height ?? PLOT_HEIGHT)];
    case 'bars':
      return [barsPlot(profile, width)];
    case 'grid':
      return gridPlot(profile, width, height ?? PLOT_HEIGHT);
    case 'roster':
      return [rosterGrid(profile)];
  }
}

function curvesPlot({ range, lines, bounds }: Curves, width: number, height: number): Element {
  const domain = widen(range, HEADROOM);
  const across = rangeOf(lines.flatMap(({ points }) => points.map(([at]) => at)));
  const inView = bounds.filter((bound) => bound >= domain[0] && bound <= domain[1]);
  return Plot.plot({
    width,
    height,
    marginTop: 10,
    marginLeft: roomForTicks(domain),
    marginBottom: 36,
    style: PLOT_STYLE,
    x: horizontalAxis(across, width, 'index'),
    y: { domain, label: null, grid: true, ticks: 5, tickFormat: formatTick },
    marks: [
      Plot.ruleY(inView, { stroke: INK, strokeDasharray: '5 4' }),
      Plot.text(inView, { y: Plot.identity, text: () => 'bound', frameAnchor: 'right', dy: -7 }),
      methodLines(lines, (method, [at, value]) => `${method}, index ${at}: ${formatTick(value)}`),
    ],
  });
}

function barsPlot({ range, labels, series }: Bars, width: number): Element {
  const shown = clipAll(labels, width);
  const marginLeft = roomFor(shown);
  const bars = series.flatMap(({ method, values }) =>
    values.map((value, row) => ({ method, row, value })),
  );
  type Bar = (typeof bars)[number];
  const figures = series.length === 1 ? bars : [];
  const figureOf = ({ value }: Bar): string =>
    value === null ? '' : formatTick(Number(value.toPrecision(BAR_DIGITS)));
  const marginRight = Math.max(LINE_HEIGHT, roomFor(figures.map(figureOf)));
  return Plot.plot({
    width,
    height: 36 + labels.length * (LINE_HEIGHT + BAR_HEIGHT * (series.length - 1)),
    marginTop: 6,
    marginLeft,
    marginRight,
    style: PLOT_STYLE,
    x: { ...horizontalAxis(range, width - marginLeft - marginRight), nice: true },
    y: { axis: null, domain: series.map(({ method }) => method), padding: 0 },
    fy: { label: null, padding: 0.25, tickFormat: (row: number) => shown[row] },
    color: { type: 'identity' },
    marks: [
      Plot.barX(bars, {
        x: 'value',
        y: 'method',
        fy: 'row',
        fill: ({ method }: Bar) => colourOf(method),
        title: ({ method, row, value }: Bar) => `${method}, ${labels[row]}: ${value}`,
      }),
      Plot.ruleX([0], { stroke: INK }),
      Plot.text(figures, { fy: 'row', text: figureOf, frameAnchor: 'right', dx: marginRight - 4 }),
    ],
  });
}

function gridPlot({ range, rows, columns, cells }: Grid, width: number, height: number): Element[] {
  const [down, across] = [clipAll(rows, width), clipAll(columns, width / 2)];
  const marginLeft = roomFor(down);
  const plot = Plot.plot({
    width,
    height,
    marginTop: 6,
    marginBottom: 24,
    marginLeft,
    padding: 0,
    style: { ...PLOT_STYLE, shapeRendering: 'crispEdges' },
    x: keyAxis(across, (width - marginLeft) / roomFor(across)),
    y: keyAxis(down, (1.5 * height) / LINE_HEIGHT),
    color: { type: 'linear', scheme: 'viridis', domain: range },
    marks: [
      Plot.cell(cells, {
        y: '0',
        x: '1',
        fill: '2',
        title: ([row, column, value]: Grid['cells'][number]) =>
          `${rows[row]}, ${columns[column]}: ${value}`,
      }),
    ],
  });
  return [plot, ramp(range, plot.scale('color'))];
}

function keyAxis(labels: readonly string[], mostTicks: number): Plot.ScaleOptions {
  const domain = labels.map((_, k) => k);
  const stride = Math.ceil(labels.length / mostTicks);
  const ticks = domain.filter((k) => k % stride === 0);
  return { domain, ticks, round: false, label: null, tickFormat: (k: number) => labels[k] };
}

/** Plot's own key is an image, which the report's policy forbids. */
function ramp([from, to]: Grid['range'], scale: Plot.Scale | undefined): HTMLElement {
  const stops = Array.from({ length: RAMP_STOPS }, (_, k) =>
    scale?.apply(from + (k * (to - from)) / (RAMP_STOPS - 1)),
  );
  const digits = 3 + Math.max(0, Math.ceil(Math.log10(Math.max(-from, to) / (to - from))));
  const [low, high] = [from, to].map((end) => formatTick(Number(end.toPrecision(digits))));
  const bar = styled(`flex: 1; height: 8px; background: linear-gradient(90deg, ${stops.join()})`);
  const row = 'display: flex; gap: 8px; align-items: center; margin: 4px 16px 0; font-size: 11px';
  return styled(row, low, bar, high);
}

function clipAll(labels: readonly string[], width: number): string[] {
  return labels.map((label) => clip(label, Math.floor((LABEL_SHARE * width) / CHARACTER_WIDTH)));
}
