import { Interval, point } from '../../interval/interval.js';
import { ObjectiveGrid } from '../integer/objective-grid.js';
import type { LinearModel } from './linear-model.js';
import type { Reduction } from './reduction.js';

/** Where the points of a search go. */
export interface Sink {
  /** Only points below this are worth looking for. It never rises. */
  readonly cutoff: () => number;
  /** Takes a point whose integers are whole. */
  offer(x: Float64Array): Generator<undefined, void>;
  /** The best point so far. */
  best(): ArrayLike<number> | undefined;
}

/** The sink of a smaller model. Its cutoff is lower where the objective moves in whole steps. */
export function sinkFor({ model, restore, project }: Reduction, outer: Sink): Sink {
  const grid = gridOf(model);
  let [given, lowered] = [NaN, NaN];
  return {
    cutoff(): number {
      const cutoff = outer.cutoff();
      if (cutoff !== given) [given, lowered] = [cutoff, grid?.lower(cutoff) ?? cutoff];
      return lowered;
    },
    offer: (x) => outer.offer(restore(x)),
    best(): Float64Array | undefined {
      const x = outer.best();
      return x && project(x);
    },
  };
}

export function gridOf({ goal, lows, highs, isWhole }: LinearModel): ObjectiveGrid | undefined {
  return ObjectiveGrid.ofTerms(
    goal.terms.columns.map((j, e) => [j, point(goal.terms.values[e])]),
    point(goal.offset),
    Array.from(lows, (low, j) => new Interval(low, highs[j])),
    isWhole,
  );
}
