import type { Problem } from '../problem/problem.js';
import type { Iteration } from '../local/history.js';
import type { ResultFields } from '../result/fields.js';
import type { PageData, Step } from './data.js';
import { frameAround, pathOf } from './frame.js';
import { sampleLandscape } from './landscape.js';

/** More points than a plot has pixels would only slow the page. */
const MOST_POINTS = 1000;

export function pageData(problem: Problem, results: readonly ResultFields[]): PageData {
  const traces = results.map(({ method, history }) => ({
    method,
    steps: thin(history).map(stepOf),
  }));
  if (problem.variableCount !== 2) return { traces, paths: [] };
  const paths = results
    .map((result) => pathOf(problem.start, result))
    .map(({ method, points }) => ({ method, points: thin(points) }));
  return { traces, paths, landscape: sampleLandscape(problem, frameAround(paths)) };
}

function stepOf(entry: Iteration): Step {
  const { iteration, kkt, infeasibility, r, t, gap } = entry;
  return { iteration, kkt, infeasibility, r, t, gap };
}

/** Evenly spaced items, the first and last among them. */
function thin<Item>(items: readonly Item[]): readonly Item[] {
  const stride = Math.ceil(items.length / MOST_POINTS);
  return items.filter((_, index) => index % stride === 0 || index === items.length - 1);
}
