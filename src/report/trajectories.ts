import { compile } from '../compile/compile.js';
import { shareAt } from '../dynamics/mesh.js';
import type { Solution } from '../dynamics/solution.js';
import type { Phase } from '../dynamics/system.js';
import type { Problem } from '../problem/problem.js';
import type { Result } from '../result/result.js';
import { TrajectoryResult } from '../result/trajectory-result.js';
import type { Model } from '../solve/model.js';
import { formatNumber } from '../table.js';
import type { Curves, Point } from './data.js';
import { isDrawable, rangeOf } from './frame.js';
import { shorten, thinCurve } from './thin.js';

/** More points than a plot has pixels would only slow the page. */
const MOST_POINTS = 1000;
/** Enough for the widest interval to look smooth. */
const POINTS_PER_INTERVAL = 12;
/** Values keep this many digits, so that a small change on a large offset still shows. */
const DIGITS = 9;
/** A bound is brought into view if it lies within this many times the curve's range. */
const BOUND_REACH = 1;

/** The problem whose variables and constraints a page lists. Trajectories stand in it as numbers. */
export function listedProblem(model: Model, [first]: readonly Result[]): Problem {
  return first?.trajectories ? compile(first.origin.snapshot) : model.compile();
}

/** Each state and each control against the time, with its bounds. */
export function trajectoriesOf(results: readonly Result[]): Curves[] {
  const solved = results.filter((result) => result instanceof TrajectoryResult);
  const { phases = [] } = solved[0]?.outcome.solution.system ?? {};
  return phases.flatMap((phase) =>
    [...phase.states, ...phase.controls].map(({ name, role }, j): Curves => {
      const lines = solved.map(({ method, outcome }) => ({
        method,
        points: curveOf(outcome.solution, phase, j),
      }));
      const values = lines.flatMap(({ points }) => points.map(([, value]) => value));
      const [least, greatest] = rangeOf(values);
      const bounds = solved[0].outcome.solution.bounds[phase.position][j].filter(Number.isFinite);
      const reach = BOUND_REACH * (greatest - least);
      const isNear = (bound: number): boolean =>
        bound >= least - reach && bound <= greatest + reach;
      const remarks = [
        `A ${role}${phases.length > 1 ? ` of trajectory ${phase.position + 1}` : ''}.`,
        ...bounds
          .filter((bound) => !isNear(bound))
          .map((bound) => `Its bound at ${formatNumber(bound)} is out of view.`),
      ];
      const range = rangeOf([...values, ...bounds.filter(isNear)]);
      return {
        kind: 'curves',
        title: name,
        note: remarks.join(' '),
        axis: 'time',
        range,
        lines,
        bounds,
      };
    }),
  );
}

/** It follows the mesh, which is fine wherever the path turns sharply. */
function curveOf(solution: Solution, phase: Phase, j: number): readonly Point[] {
  const { mesh, span } = solution.paths[phase.position];
  const values = new Float64Array(phase.signals.length);
  const points = mesh.flatMap((interval, k) =>
    Array.from({ length: POINTS_PER_INTERVAL + 1 }, (_, i): Point => {
      solution.read(phase, k, i / POINTS_PER_INTERVAL, values);
      return [span.from + span.duration * shareAt(interval, i / POINTS_PER_INTERVAL), values[j]];
    }),
  );
  return thinCurve(
    points.filter((point) => point.every(isDrawable)),
    MOST_POINTS,
  ).map(([time, value]) => [time, shorten(value, DIGITS) ?? 0]);
}
