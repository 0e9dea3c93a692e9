import type { GlobalHistory } from '../tree/history.js';
import type { Proof } from '../tree/context.js';
import { limitsOf } from '../tree/limits.js';
import type { BoxBounds } from '../spatial/box-bounds.js';
import { ROOT, type Region } from '../spatial/regions.js';
import { Tree } from '../tree/tree.js';
import type { Heuristics } from './heuristics/heuristics.js';
import { cutoffOf, type IntegerContext } from './integer-context.js';
import { LocalBounder } from './local-bounder.js';
import { Plunging } from './plunging.js';

/** The integer search of the local methods. Each better point that it finds is an outer iteration. */
export class LocalTree {
  readonly dual: number = -Infinity;
  private readonly tree: Tree<Region, BoxBounds>;
  private recorded: number = Infinity;

  constructor(
    private readonly context: IntegerContext,
    private readonly history: GlobalHistory,
    private readonly heuristics: Heuristics,
  ) {
    this.tree = new Tree(
      new LocalBounder(context),
      context.scheduler,
      limitsOf(context, undefined),
    );
    this.tree.addRoot(ROOT, -Infinity);
  }

  /** True of a convex model. */
  get bound(): number {
    const least = this.tree.leastBound();
    return least < cutoffOf(this.context) ? least : this.context.incumbent.cutoff;
  }

  *search(): Generator<undefined, Proof> {
    const { context, tree, heuristics } = this;
    const plunging = new Plunging(context.incumbent.integers.length);
    this.record();
    yield* tree.search({
      cutoff: () => cutoffOf(context),
      priorityOf: ({ bound }) => bound,
      plunges: (bound, least) => plunging.goesOn(bound, least, cutoffOf(context)),
      visit: (bounds) => this.visit(bounds),
    });
    const isComplete = tree.isExhausted && !context.scheduler.isStopped;
    if (isComplete && context.bounder.isNonconvex) yield* heuristics.lookAgain();
    yield* context.localSolves.polish();
    this.history.recordLast(0, this);
    return { bound: this.bound, tree, isRigorous: false };
  }

  private *visit(bounds: BoxBounds | undefined): Generator<undefined, undefined> {
    if (bounds) yield* this.heuristics.follow(bounds, this.tree.leastPriority);
    this.record();
    this.history.report(0, this);
    return undefined;
  }

  private record(): void {
    const { incumbent, journal, scheduler } = this.context;
    if (
      incumbent.value < this.recorded &&
      journal.history.length + 1 < journal.settings.maxIterations
    ) {
      this.recorded = incumbent.value;
      this.history.recordLast(0, this);
    }
    if (incumbent.value < this.recorded || journal.settings.maxIterations === 0)
      scheduler.stop('iteration-limit');
  }
}
