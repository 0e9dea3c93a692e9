import type { BoxBounds } from '../../spatial/box-bounds.js';
import type { Region } from '../../spatial/regions.js';
import { MEMORY_LIMIT } from '../../tree/limits.js';
import { Tree } from '../../tree/tree.js';
import { cutoffOf, type IntegerContext } from '../integer-context.js';
import { Plunging } from '../plunging.js';

export interface SubSearch {
  isOver(examined: number): boolean;
  follow(bounds: BoxBounds): Generator<undefined, void>;
}

/** Branch and bound on one region, in a tree of its own. Returns whether it was searched to the end. */
export function* searchPart(
  context: IntegerContext,
  region: Region,
  { isOver, follow }: SubSearch,
): Generator<undefined, boolean> {
  const { bounder, scheduler, incumbent } = context;
  const tree = new Tree(bounder, scheduler, {
    nodes: Infinity,
    work: Infinity,
    bytes: MEMORY_LIMIT,
  });
  const plunging = new Plunging(incumbent.integers.length);
  tree.addRoot(region, -Infinity);
  yield* tree.search({
    cutoff: () => cutoffOf(context),
    priorityOf: ({ bound }) => bound,
    plunges: (bound, least) => plunging.goesOn(bound, least, cutoffOf(context)),
    *visit(bounds): Generator<undefined, true | undefined> {
      if (bounds) yield* follow(bounds);
      return isOver(tree.examined) || tree.limitReached !== undefined || undefined;
    },
  });
  return tree.isExhausted;
}
