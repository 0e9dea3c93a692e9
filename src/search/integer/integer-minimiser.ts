import type { GlobalHistory } from '../tree/history.js';
import type { SharpLagrangian, SharpPoint } from '../exact/sharp-lagrangian.js';
import type { BoxBounds } from '../spatial/box-bounds.js';
import { TreeMinimiser } from '../exact/tree-minimiser.js';
import type { TreeGuide, TreeLimits } from '../tree/tree.js';
import type { Heuristics } from './heuristics/heuristics.js';
import { cutoffOf, type IntegerContext } from './integer-context.js';
import { Plunging } from './plunging.js';

/**
 * The tree of `exact` on a lattice. What is left of a box is taken to be its relaxation, on which the
 * sharp Lagrangian is at least f. So a box's priority is its bound.
 */
export class IntegerMinimiser extends TreeMinimiser {
  private readonly plunging: Plunging;

  constructor(
    private readonly context: IntegerContext,
    private readonly history: GlobalHistory,
    private readonly heuristics: Heuristics,
    limits: TreeLimits,
  ) {
    super(context, context.bounder, limits);
    this.plunging = new Plunging(context.incumbent.integers.length);
  }

  protected guideFor(lagrangian: SharpLagrangian): TreeGuide<BoxBounds, SharpPoint> {
    const { context, plunging } = this;
    return {
      cutoff: () => cutoffOf(context),
      priorityOf: ({ bound }) => bound,
      plunges: (bound, least) => plunging.goesOn(bound, least, cutoffOf(context)),
      visit: (bounds) => this.visit(bounds, lagrangian),
    };
  }

  private *visit(
    bounds: BoxBounds | undefined,
    lagrangian: SharpLagrangian,
  ): Generator<undefined, SharpPoint | undefined> {
    this.history.report(lagrangian.r, this);
    if (!bounds) return undefined;
    yield* this.heuristics.follow(bounds);
    if (bounds.isFractional) return undefined;
    return this.consider(lagrangian.at(this.context.localSolves.round(bounds.x)), lagrangian);
  }
}
