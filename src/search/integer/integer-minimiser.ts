import type { GlobalHistory } from '../tree/history.js';
import type { SharpLagrangian, SharpPoint } from '../exact/sharp-lagrangian.js';
import type { BoxBounds } from '../spatial/box-bounds.js';
import { TreeMinimiser } from '../exact/tree-minimiser.js';
import type { TreeGuide, TreeLimits } from '../tree/tree.js';
import type { Heuristics } from './heuristics/heuristics.js';
import { cutoffOf, type IntegerContext } from './integer-context.js';
import { NO_BOUND } from '../../problem/problem.js';
import { OPEN_BOXES } from '../tree/limits.js';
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

  /** Searches until every box has a finite bound. Returns false if that seems hopeless. */
  *boundOpenBoxes(): Generator<undefined, boolean> {
    const { tree, context, heuristics } = this;
    if (!tree) return true;
    const isBounded = (): boolean => tree.leastBound() > -NO_BOUND;
    if (isBounded()) return true;
    yield* tree.search({
      cutoff: () => cutoffOf(context),
      priorityOf: ({ bound }) => bound,
      *visit(bounds): Generator<undefined, true | undefined> {
        if (bounds) yield* heuristics.follow(bounds);
        return isBounded() || tree.examined > OPEN_BOXES || undefined;
      },
    });
    return isBounded() || context.scheduler.isStopped;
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
