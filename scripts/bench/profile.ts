// The performance profile of Dolan and Moré (2002), with one panel for each set of problems.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import type { RaceSet } from './race.js';
import { performanceRatio } from './verdict.js';

/** Middle tones on no background, which read on a white page and on a dark one. */
const INK = '#7a7f87';
const SOLVERS = [
  { name: 'sharpopt', own: 'ours', rival: 'ipopt', colour: '#2f81f7', dashes: 'none', row: 0 },
  { name: 'Ipopt', own: 'ipopt', rival: 'ours', colour: '#d9690d', dashes: '7 4', row: 1 },
] as const;
const PANEL_HEIGHT = 230;
const LINE_HEIGHT = 18;
const MOST_TICKS = 10;

/** The corners of a curve: the share of all problems that have a ratio of at most `factor`. */
export function profileCurve(
  ratios: readonly number[],
  lastFactor: number,
): { factor: number; share: number }[] {
  const factors = new Set([1, ...ratios.filter(Number.isFinite), lastFactor]);
  return [...factors]
    .sort((a, b) => a - b)
    .map((factor) => ({
      factor,
      share: ratios.filter((ratio) => ratio <= factor).length / ratios.length,
    }));
}

export function performanceProfile(sets: readonly RaceSet[]): string {
  const curves = sets.flatMap(({ races }, panel) =>
    SOLVERS.map((solver) => ({
      ...solver,
      panel,
      ratios: races.map((race) => performanceRatio(race[solver.own], race[solver.rival])),
    })),
  );
  const largest = Math.max(2, ...curves.flatMap(({ ratios }) => ratios.filter(Number.isFinite)));
  // The axis runs past the last step, so that the height at which a curve ends can be seen.
  const doublings = Math.ceil(Math.log2(largest) + 0.25);
  const stride = Math.ceil(doublings / MOST_TICKS);
  const ticks = Array.from({ length: doublings / stride + 1 }, (_, k) => 2 ** (k * stride));

  const marks = curves.flatMap(({ name, colour, dashes, row, panel, ratios }) => [
    Plot.line(profileCurve(ratios, 2 ** doublings), {
      x: 'factor',
      y: 'share',
      fy: () => panel,
      curve: 'step-after',
      stroke: colour,
      strokeWidth: 2.5,
      strokeDasharray: dashes,
    }),
    Plot.text([`${name}: ${ratios.filter(Number.isFinite).length} of ${ratios.length}`], {
      fy: () => panel,
      frameAnchor: 'top-right',
      textAnchor: 'start',
      dx: 10,
      dy: row * LINE_HEIGHT - 4,
      fill: colour,
      fontWeight: 600,
    }),
  ]);
  const titles = Plot.text(sets, {
    text: 'title',
    fy: (_, panel) => panel,
    frameAnchor: 'top',
    dy: -22,
    fontWeight: 600,
  });
  const svg = Plot.plot({
    document: parseHTML('<html></html>').document,
    ariaLabel: 'Performance profile of sharpopt and Ipopt',
    width: 720,
    height: 90 + PANEL_HEIGHT * sets.length,
    marginTop: 50,
    marginRight: 160,
    marginBottom: 48,
    marginLeft: 52,
    style: { color: INK, background: 'none', fontSize: '13px' },
    x: {
      type: 'log',
      domain: [1, 2 ** doublings],
      ticks,
      tickFormat: (factor: number) => `${factor}×`,
      grid: true,
      label: "Time allowed, as a multiple of the faster solver's",
      labelAnchor: 'center',
      labelArrow: 'none',
    },
    y: {
      domain: [0, 1],
      ticks: 5,
      tickFormat: '%',
      grid: true,
      label: 'Solved, with no better optimum from the other',
      labelArrow: 'none',
    },
    fy: { axis: null, padding: 0.2 },
    marks: [Plot.ruleY([0]), titles, ...marks],
  });
  svg.setAttribute('xmlns', 'http://www.w3.org/2000/svg');
  return `${svg.outerHTML}\n`;
}
