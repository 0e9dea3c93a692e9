import type { Expression } from '../../expression/expression.js';
import type { Variable } from '../../expression/symbols.js';
import { seededRandom } from '../../problem/random.js';
import type { Path } from './paths.js';
import { SAME_MINIMUM, SAME_VALLEY, type Projection, type Trial } from './projection.js';
import { Proposals } from './proposals.js';
import type { Sample } from './sample.js';
import { moveThresholds, type Threshold } from './thresholds.js';

/** The search ends once each group has been drawn again this many times to no avail. */
const PATIENCE = 12;
/** It also ends after this much work to no avail, which takes about two seconds, or after this much in all. */
const MOST_IDLE_WORK = 2e9;
const MOST_WORK = 3e10;
/** A round descends from the best of up to this many draws. Few draws escape a basin, and many find a narrow one. */
const MOST_DRAWS = 64;
/** Steps of a descent: enough to tell a better minimum, and then enough to reach it. */
const TRIAL_STEPS = 20;
const FINAL_STEPS = 200;
/** The first step of a threshold, as a share of its span. */
const THRESHOLD_STEP = 1 / 8;

export interface Search {
  readonly sample: Sample;
  readonly projection: Projection;
  /** Of the parameters to draw. */
  readonly paths: ReadonlyMap<Variable, readonly Path[]>;
  readonly thresholds: readonly Threshold[];
  readonly seed: number;
}

/**
 * An iterated local search. Each round draws one group of parameters again, such as a peak's position
 * and width, keeps the others, and descends from there. It yields the best point after each round.
 */
export function* searchMinimum(search: Search, start: Float64Array): Generator<Trial, void> {
  const { sample, projection, paths, thresholds } = search;
  const random = seededRandom(search.seed);
  const proposals = new Proposals(sample, paths, random);
  const groups = groupsOf(paths);
  const workOfPass = sample.size * (projection.linear.length + projection.nonlinear.length) ** 2;

  let best = projection.evaluate(start);
  if (best.cost < Infinity) proposals.follow(projection.residuals);
  yield best;
  const descend = (x: Float64Array, steps: number): Trial =>
    moveThresholds(
      projection,
      thresholds,
      projection.descend(x, steps),
      THRESHOLD_STEP,
      1 / (4 * sample.size),
    );
  let workAtGain = 0;
  for (let round = 0, idle = 0; idle < PATIENCE * groups.length; round++, idle++) {
    const work = projection.evaluations * workOfPass;
    if (work > Math.min(MOST_WORK, workAtGain + MOST_IDLE_WORK)) return;
    const group = best.cost < Infinity ? groups[round % groups.length] : groups[0];
    let drawn: Trial = { x: best.x, cost: Infinity };
    for (let left = MOST_DRAWS ** (round === 0 ? 1 : random()); left > 0; left--) {
      const x = best.x.slice();
      for (const variable of group) x[variable.index] = proposals.draw(variable, x);
      const trial = projection.evaluate(x);
      if (trial.cost < drawn.cost) drawn = trial;
    }
    const found = descend(drawn.x, TRIAL_STEPS);
    // Bounds may ask for so high a frequency, but a descent must not stray there.
    const isStray = proposals.isAliased(found.x) && !proposals.isAliased(drawn.x);
    if (found.cost < (1 - SAME_MINIMUM) * best.cost && !isStray) {
      const last = best;
      best = projection.evaluate(descend(found.x, FINAL_STEPS).x);
      if (best.cost < (1 - SAME_VALLEY) * last.cost) {
        proposals.follow(projection.residuals);
        [idle, workAtGain] = [0, projection.evaluations * workOfPass];
      }
    }
    yield best;
  }
}

/**
 * All the parameters, each by itself, and those under any one function or product. Within a group the
 * innermost comes first, since a width is drawn from the distances to a position.
 */
function groupsOf(paths: ReadonlyMap<Variable, readonly Path[]>): Variable[][] {
  const depthOf = (variable: Variable): number =>
    Math.max(...(paths.get(variable) as Path[]).map(({ length }) => length));
  const all = [...paths.keys()].sort((a, b) => depthOf(b) - depthOf(a));
  const under = new Map<Expression, Set<Variable>>();
  for (const variable of all) {
    for (const { node, role } of (paths.get(variable) as Path[]).flat()) {
      if (role !== 'term') under.set(node, (under.get(node) ?? new Set<Variable>()).add(variable));
    }
  }
  const groups = [all, ...[...under.values()].map((set) => [...set]), ...all.map((one) => [one])];
  const distinct = new Map(groups.map((group) => [group.map(({ index }) => index).join(), group]));
  return all.length > 0 ? [...distinct.values()] : [];
}
