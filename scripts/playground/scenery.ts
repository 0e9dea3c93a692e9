import * as Plot from '@observablehq/plot';
import type { Problem, Result } from 'sharpopt';
import type { Frame, Range } from '../../src/report/data.js';
import { frameAround, pathOf, widen } from '../../src/report/frame.js';
import { sampleLandscape } from '../../src/report/landscape.js';
import { colourOf } from '../../src/report/page/colours.js';
import { LANDSCAPE_KEY, landscapePlot } from '../../src/report/page/landscape-plot.js';

const WIDTH = 620;
const HEIGHT = 440;
/** Coarse enough to redraw while a slider moves. */
const CELLS = 72;
/** Room around the first solution, for it to move in. */
const ROOM = 0.12;
const MOST_DOTS = 200;

/** Draws one model's solutions. Its axes only ever grow, so that what moves is the solution. */
export class Picture {
  private frame: Frame | undefined;
  private values: Range = [0, 0];

  draw(problem: Problem, start: ArrayLike<number>, result: Result): [plot: Element, key: string] {
    return problem.variableCount === 2
      ? [this.landscape(problem, start, result), LANDSCAPE_KEY]
      : [this.profile(problem, result), 'The variables, in order of declaration.'];
  }

  private landscape(problem: Problem, start: ArrayLike<number>, result: Result): Element {
    const path = pathOf(start, result);
    const { x, y } = frameAround([path]);
    const [endX, endY] = path.points.at(-1) ?? [0, 0];
    this.frame = this.frame
      ? { x: include(this.frame.x, endX), y: include(this.frame.y, endY) }
      : { x: widen(x, ROOM), y: widen(y, ROOM) };
    return landscapePlot(sampleLandscape(problem, this.frame, CELLS), [path], WIDTH, HEIGHT);
  }

  private profile(problem: Problem, { x }: Result): Element {
    this.values = x.filter(Number.isFinite).reduce(include, this.values);
    const title = (value: number, j: number): string => `${problem.variableName(j)} = ${value}`;
    const dots = x.length > MOST_DOTS ? [] : x;
    return Plot.plot({
      width: WIDTH,
      height: HEIGHT,
      marginLeft: 56,
      style: { fontSize: '12px' },
      y: { domain: widen(this.values, ROOM), grid: true },
      marks: [
        Plot.lineY(x, { stroke: colourOf(1), strokeWidth: 2 }),
        Plot.dot(dots, { x: (_, j) => j, y: Plot.identity, fill: colourOf(1), r: 3.5, title }),
      ],
    });
  }
}

function include([from, to]: Range, value: number): Range {
  return [Math.min(from, value), Math.max(to, value)];
}
