import type { SearchContext } from '../tree/context.js';
import type { GlobalMinimiser } from './global-minimiser.js';
import type { SharpLagrangian, SharpPoint } from './sharp-lagrangian.js';
import type { BoxBounder } from '../spatial/box-bounder.js';
import type { BoxBounds } from '../spatial/box-bounds.js';
import { ROOT, type Region } from '../spatial/regions.js';
import { Tree, type TreeGuide, type TreeLimits } from '../tree/tree.js';

/** A point ends a step once it is within this share of the gap from the dual value. */
const STEP_TOLERANCE = 0.5;
/** Past this a step's updates are lost in rounding, so the tree alone goes on. */
const LARGEST_R = 1e15;

/**
 * Branch and bound on the sharp Lagrangian. That function only grows from one outer iteration to the
 * next, so the boxes keep their bounds and one tree serves them all. A box's priority is its bound on
 * that function.
 */
export abstract class TreeMinimiser implements GlobalMinimiser {
  /** Absent if the first box is already proved to hold nothing below the cutoff. */
  readonly tree: Tree<Region, BoxBounds> | undefined;
  private provedDual: number = -Infinity;
  /** The lowest infeasible point of the outer iteration in hand. */
  private lowest: SharpPoint | undefined = undefined;

  constructor(
    private readonly shared: SearchContext,
    bounder: BoxBounder,
    limits: TreeLimits,
  ) {
    if (!bounder.firstBox) return;
    this.tree = new Tree(bounder, shared.scheduler, limits);
    this.tree.addRoot(ROOT, bounder.firstBound);
  }

  /** A value once proved stays true, though a better incumbent lowers the cutoff. */
  get dual(): number {
    const { cutoff, value } = this.shared.incumbent;
    this.provedDual = Math.max(
      this.provedDual,
      Math.min(this.tree?.leastPriority ?? Infinity, cutoff),
    );
    return Math.min(this.provedDual, value);
  }

  get bound(): number {
    return Math.max(
      this.dual,
      Math.min(this.tree?.leastBound() ?? Infinity, this.shared.incumbent.cutoff),
    );
  }

  *minimize(lagrangian: SharpLagrangian): Generator<undefined, SharpPoint | undefined> {
    this.lowest = undefined;
    return this.tree && (yield* this.tree.search(this.guideFor(lagrangian)));
  }

  protected abstract guideFor(lagrangian: SharpLagrangian): TreeGuide<BoxBounds, SharpPoint>;

  /** Takes note of a point. Returns the one that ends the outer iteration, if there is one by now. */
  protected consider(point: SharpPoint, { r }: SharpLagrangian): SharpPoint | undefined {
    const { incumbent, journal } = this.shared;
    const isInfeasible = point.t > journal.settings.tolerance;
    if (isInfeasible && point.value < (this.lowest?.value ?? Infinity)) this.lowest = point;
    if (!this.lowest || r >= LARGEST_R) return undefined;
    const { dual } = this;
    const gap = incumbent.value < Infinity ? incumbent.cutoff - dual : Math.max(1, Math.abs(dual));
    return this.lowest.value < dual + STEP_TOLERANCE * gap ? this.lowest : undefined;
  }
}
