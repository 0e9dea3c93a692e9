import { WHOLE_TOLERANCE } from '../../../interval/whole.js';
import { clamp } from '../../../problem/vectors.js';
import { regionWith } from '../../spatial/regions.js';
import type { IntegerContext } from '../integer-context.js';
import type { Heuristic } from './heuristic.js';
import { searchPart } from './sub-search.js';

const MOST_BOXES = 150;
/** Local solves in one neighbourhood. */
const MOST_COMPLETIONS = 4;
/** The share of the integers that is set free starts here, and moves by this factor after each try. */
const FIRST_SHARE = 0.3;
const ADAPTATION = 1.1;
const LARGEST_SHARE = 0.9;
/** A neighbourhood grows from up to this many places. */
const MOST_SEEDS = 3;
/** A sum with more terms than this, and than this share of all the variables, ties none of them closely. */
const LONG_SUM = 10;
const LONG_SHARE = 0.2;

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

  constructor(private readonly context: IntegerContext) {}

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
    const order = way === 0 ? this.byDifference(movable, x, relaxed) : this.byNearness(movable);
    const kept = order
      .slice(Math.ceil(shares[way] * movable.length))
      .filter((j) => box[j].has(x[j]));
    let completions = 0;
    bounder.isHasty = true;
    const isDone = yield* searchPart(context, regionWith(kept, x), {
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
    shares[way] = clamp(
      shares[way] * ADAPTATION ** (isDone ? 1 : -1),
      1 / incumbent.integers.length,
      LARGEST_SHARE,
    );
  }

  private shuffled(
    items: readonly number[],
    rankOf: (item: number) => number = (): number => 0,
  ): number[] {
    const ranked = items.map((item) => [item, rankOf(item) + this.context.random()]);
    return ranked.sort((a, b) => a[1] - b[1]).map(([item]) => item);
  }

  private byDifference(
    movable: readonly number[],
    x: ArrayLike<number>,
    relaxed: Float64Array,
  ): number[] {
    return this.shuffled(movable, (j) => Number(Math.abs(x[j] - relaxed[j]) < WHOLE_TOLERANCE));
  }

  /** Breadth first through the program, from a few variables of any kind. */
  private byNearness(movable: readonly number[]): number[] {
    const { bounder, random } = this.context;
    const { users, program } = bounder.propagation;
    const { nodes, variableCount } = program;
    const longest = Math.max(LONG_SUM, LONG_SHARE * variableCount);
    const depths = new Map<number, number>();
    for (let left = random() * MOST_SEEDS; left > 0; left--)
      depths.set(Math.floor(random() * variableCount), 0);
    for (const [node, depth] of depths) {
      for (const next of [...users[node], ...nodes[node].operands]) {
        if (!depths.has(next) && nodes[next].operands.length <= longest)
          depths.set(next, depth + 1);
      }
    }
    return this.shuffled(movable, (j) => depths.get(j) ?? nodes.length);
  }
}
