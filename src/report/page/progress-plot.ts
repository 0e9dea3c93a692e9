import * as Plot from '@observablehq/plot';
import { colourOf } from '../colours.js';
import type { Point, Trace } from '../data.js';
import { formatTick, horizontalAxis, PLOT_HEIGHT, PLOT_STYLE } from './axes.js';
import { linearAxis } from './convergence-plot.js';

/** The best objective and the bound of a branch and bound, over time. Each holds until the next. */
export function progressPlot(traces: readonly Trace[], width: number): Element {
  const steps = traces.flatMap((trace) => trace.steps);
  const axis = linearAxis(steps.flatMap(({ best, bound }) => [best ?? NaN, bound ?? NaN]));
  const end = Math.max(...steps.map(({ seconds }) => seconds ?? 0));
  const marks = traces.flatMap(({ method, steps }) =>
    (['best', 'bound'] as const).map((quantity) => {
      const points = steps.map((step): Point => [
        step.seconds ?? NaN,
        axis.place(step[quantity] ?? NaN),
      ]);
      const [stroke, isBest] = [colourOf(method), quantity === 'best'];
      const title = ([seconds, value]: Point): string =>
        `${method}, ${quantity} after ${seconds.toPrecision(2)} s: ${formatTick(value)}`;
      return [
        Plot.line(points, {
          stroke,
          curve: 'step-after',
          strokeDasharray: isBest ? undefined : '5 4',
        }),
        Plot.dot(points, { stroke, fill: isBest ? stroke : 'none', r: 3, title }),
      ];
    }),
  );
  return Plot.plot({
    width,
    height: PLOT_HEIGHT,
    marginTop: 10,
    marginLeft: axis.room,
    marginBottom: 36,
    style: PLOT_STYLE,
    x: horizontalAxis([0, end], width, 'seconds'),
    y: { label: null, grid: true, insetBottom: 8, ...axis.scale },
    marks,
  });
}
