import type { Fit } from '../fit/found.js';
import type { Problem } from '../problem/problem.js';
import type { Iteration } from '../local/history.js';
import type { Result } from '../result/result.js';
import type { Landscape, PageData, Sample, Step } from './data.js';
import { fitsOf } from './fits.js';
import { frameAround, pathOf } from './frame.js';
import { sampleLandscape } from './landscape.js';
import { profilesOf } from './profiles.js';
import { shorten, thin } from './thin.js';
import { trajectoriesOf } from './trajectories.js';

/** More points than a plot has pixels would only slow the page. */
const MOST_POINTS = 1000;
/** More figures than this would make the page slow to open. */
const MOST_PROFILES = 48;
/** Far finer than a pixel, and a third of the page's size at full precision. */
const DIGITS = 5;

export function pageData(problem: Problem, results: readonly Result[], found?: Fit): PageData {
  const fits = fitsOf(results, found);
  const traces = results.map(({ method, history }) => ({
    method,
    steps: thin(history, MOST_POINTS).map(stepOf),
  }));
  const integers = new Set(results[0]?.origin.snapshot.integers);
  // A fit's own figures show the states that it observes.
  const trajectories = trajectoriesOf(results)
    .filter(({ title }) => !found?.stated.stack?.observed.includes(title))
    .slice(0, MOST_PROFILES);
  // A landscape would pass over the data once for each of its cells, or call a black box.
  if (problem.variableCount !== 2 || fits.length > 0 || problem.noise || results[0]?.trajectories) {
    const all = profilesOf(problem, results, integers);
    const profiles = all.slice(0, MOST_PROFILES);
    return {
      fits,
      trajectories,
      profiles,
      omittedProfiles: all.length - profiles.length,
      traces,
      paths: [],
    };
  }
  const paths = results
    .map((result) => pathOf(problem.start, result))
    .map(({ method, points }) => ({ method, points: thin(points, MOST_POINTS) }));
  const landscape = shortened(sampleLandscape(problem, frameAround(paths)));
  return { fits, trajectories, profiles: [], omittedProfiles: 0, traces, paths, landscape };
}

function shortened({ loss, excess, boundaries, ...rest }: Landscape): Landscape {
  const cut = (samples: readonly Sample[]): Sample[] => samples.map((one) => shorten(one, DIGITS));
  return {
    ...rest,
    loss: cut(loss),
    excess: cut(excess),
    boundaries: boundaries.map((boundary) => ({ ...boundary, values: cut(boundary.values) })),
  };
}

function stepOf(entry: Iteration): Step {
  const { iteration, objective, kkt, infeasibility, r, t, gap, seconds, best, bound } = entry;
  // A search that has no penalty has no outer iterations to speak of, only better points.
  const ofMethod =
    seconds !== undefined && r === 0 ? {} : { objective, kkt, infeasibility, r, t, gap };
  return { iteration, ...ofMethod, seconds, best, bound };
}
