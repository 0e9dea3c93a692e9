import type { BoxBounds } from '../../spatial/box-bounds.js';
import { ROOT } from '../../spatial/regions.js';
import type { IntegerContext } from '../integer-context.js';
import type { Heuristic } from './heuristic.js';
import { PartSearch } from './sub-search.js';

const BOXES_PER_TRY = 100;

/**
 * The tree of `exact`, a stretch at a time. It splits continuous variables and trusts no local solve,
 * so it reaches the optima that the tree of a local method passes over.
 */
export class SpatialSearch implements Heuristic {
  readonly ownWork: number = 0;
  readonly mostShare: number = 1;
  /** Like any tree, it needs many boxes before it pays. */
  readonly weight: number = 4;
  readonly part: PartSearch;

  constructor(
    private readonly context: IntegerContext,
    private readonly complete: (bounds: BoxBounds) => Generator<undefined, void>,
    private readonly isWanted: () => boolean,
  ) {
    this.part = new PartSearch(context, ROOT);
  }

  isApt(): boolean {
    return this.isWanted() && !this.context.bounder.isExactAtWholePoints && !this.part.isOver;
  }

  *run(): Generator<undefined, void> {
    const { complete } = this;
    yield* this.part.resume({
      isOver: (examined) => examined >= BOXES_PER_TRY,
      *follow(bounds): Generator<undefined, void> {
        if (!bounds.isFractional) yield* complete(bounds);
      },
    });
  }
}
