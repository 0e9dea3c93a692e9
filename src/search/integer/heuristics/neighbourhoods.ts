import { WHOLE_TOLERANCE } from '../../../interval/whole.js';
import { clamp } from '../../../problem/vectors.js';
import { regionWith } from '../../spatial/regions.js';
import type { IntegerContext } from '../integer-context.js';
import type { Heuristic } from './heuristic.js';
import { byNearness, shuffled } from './nearness.js';
import { PartSearch } from './sub-search.js';

const MOST_BOXES = 150;
/** Local solves in one neighbourhood. */
export const MOST_COMPLETIONS = 4;
/** The share of the integers that is set free starts here, and moves by this factor after each try. */
export const FIRST_SHARE = 0.3;
export const ADAPTATION = 1.1;
export const LARGEST_SHARE = 0.9;
/** The best point counts as a local optimum after this many failures in a row. */
const PATIENCE = 4;

/**
 * Local search by small trees: most integers keep the best point's values, and the rest are searched.
 * Those set free differ from a relaxation's solution, or lie near each other in the model.
 */
export class Neighbourhoods implements Heuristic {
  readonly ownWork: number = 0;
  readonly mostShare: number = 1;
  /** By way of choosing. */
  private readonly shares: number[] = [FIRST_SHARE, FIRST_SHARE];
  private tries: number = 0;
  private failures: number = 0;

  constructor(private readonly context: IntegerContext) {}

  get isStuck(): boolean {
    return this.failures >= PATIENCE;
  }

  isApt(): boolean {
    const { incumbent, isEnclosed } = this.context;
    return isEnclosed && incumbent.value < Infinity && incumbent.integers.length > 2;
  }

  *run(relaxed: Float64Array): Generator<undefined, void> {
    const { context, shares } = this;
    const { bounder, incumbent, localSolves } = context;
    const box = bounder.firstBox ?? [];
    const { x } = incumbent.point ?? { x: relaxed };
    const way = this.tries++ % 3 === 0 ? 0 : 1;
    const movable = incumbent.integers.filter((j) => !box[j].isPoint);
    const agrees = (j: number): number => Number(Math.abs(x[j] - relaxed[j]) < WHOLE_TOLERANCE);
    const order =
      way === 0 ? shuffled(movable, agrees, context.random) : byNearness(context, movable);
    const kept = order
      .slice(Math.ceil(shares[way] * movable.length))
      .filter((j) => box[j].has(x[j]));
    const before = incumbent.cutoff;
    let completions = 0;
    bounder.isHasty = true;
    const isDone = yield* new PartSearch(context, regionWith(kept, x)).resume({
      isOver: (examined) => examined >= MOST_BOXES || completions >= MOST_COMPLETIONS,
      *follow(bounds): Generator<undefined, void> {
        if (bounds.isFractional || localSolves.hasCompleted(bounds.x)) return;
        const { cutoff } = incumbent;
        localSolves.offer(bounds.x);
        if (bounds.bound < incumbent.cutoff) yield* localSolves.complete(bounds.x);
        if (incumbent.value >= cutoff) completions++;
      },
    });
    bounder.isHasty = false;
    this.failures = incumbent.value < before ? 0 : this.failures + 1;
    shares[way] = clamp(
      shares[way] * ADAPTATION ** (isDone ? 1 : -1),
      1 / incumbent.integers.length,
      LARGEST_SHARE,
    );
  }
}
