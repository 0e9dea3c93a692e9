import type { BoxBounds } from '../../spatial/box-bounds.js';
import type { Region } from '../../spatial/regions.js';
import { MEMORY_LIMIT } from '../../tree/limits.js';
import { Tree } from '../../tree/tree.js';
import { cutoffOf, type IntegerContext } from '../integer-context.js';
import { Plunging } from '../plunging.js';

export interface Stretch {
  /** In place of the search's own. */
  readonly cutoff?: () => number;
  /** Is told how many boxes the stretch has examined. */
  isOver(examined: number): boolean;
  follow(bounds: BoxBounds): Generator<undefined, void>;
}

/** Branch and bound on one region, in a tree of its own. */
export class PartSearch {
  private readonly tree: Tree<Region, BoxBounds>;
  private readonly plunging: Plunging;

  constructor(
    private readonly context: IntegerContext,
    region: Region,
  ) {
    const { bounder, scheduler, incumbent } = context;
    const limits = { nodes: Infinity, work: Infinity, bytes: MEMORY_LIMIT };
    this.tree = new Tree(bounder, scheduler, limits);
    this.tree.addRoot(region, -Infinity);
    this.plunging = new Plunging(incumbent.integers.length);
  }

  get isOver(): boolean {
    return this.tree.isExhausted || this.tree.limitReached !== undefined;
  }

  /** Returns whether the region has been searched to the end. */
  *resume({ isOver, follow, cutoff: own }: Stretch): Generator<undefined, boolean> {
    const { tree, plunging, context } = this;
    const cutoff = own ?? ((): number => cutoffOf(context));
    const before = tree.examined;
    if (this.isOver) return tree.isExhausted;
    yield* tree.search({
      cutoff,
      priorityOf: ({ bound }) => bound,
      plunges: (bound, least) => plunging.goesOn(bound, least, cutoff()),
      *visit(bounds): Generator<undefined, true | undefined> {
        if (bounds) yield* follow(bounds);
        return isOver(tree.examined - before) || tree.limitReached !== undefined || undefined;
      },
    });
    return tree.isExhausted;
  }
}
