import { brief } from '../../verdict/messages.js';
import type { GlobalHistory } from '../tree/history.js';
import { limitReached, violated, type Ending } from '../global-verdict.js';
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
    return Math.min(this.tree.leastBound(), this.context.incumbent.cutoff);
  }

  *search(): Generator<undefined, Ending> {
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
    return this.verdict(isComplete);
  }

  private *visit(bounds: BoxBounds | undefined): Generator<undefined, undefined> {
    if (bounds) yield* this.heuristics.follow(bounds);
    this.record();
    this.history.report(0, this);
    return undefined;
  }

  private record(): void {
    const { incumbent, run, scheduler } = this.context;
    if (incumbent.value < this.recorded && run.history.length + 1 < run.settings.maxIterations) {
      this.recorded = incumbent.value;
      this.history.recordLast(0, this);
    }
    if (incumbent.value < this.recorded || run.settings.maxIterations === 0)
      scheduler.stop('iteration-limit');
  }

  private verdict(isComplete: boolean): Ending {
    const { context, tree } = this;
    const { incumbent, scheduler } = context;
    const isFound = incumbent.value < Infinity;
    if (isComplete && tree.residue >= cutoffOf(context)) {
      const remedy = context.isEnclosed
        ? 'The method exact seeks a proof for any model.'
        : 'It is too large for any other.';
      const caveat = `That is a proof only if the model is convex once its integers are relaxed. ${remedy}`;
      const rough = incumbent.isPolished
        ? ''
        : ' The point has not passed the KKT test, so do not rely on its multipliers.';
      return isFound
        ? {
            status: 'optimal',
            message: `The search over the integer variables is complete. ${caveat}${rough}`,
          }
        : {
            status: 'infeasible',
            message: `The search found no point with whole integers that meets every constraint${violated(context)}. ${caveat}`,
          };
    }
    const gap = incumbent.certify(this.bound)?.gap ?? Infinity;
    const width =
      gap < Infinity ? `, which is within a gap of ${brief(gap)} if the model is convex` : '';
    const found = isFound
      ? `with the best integer point so far${width}`
      : 'with no feasible integer point found';
    const [cause, advice] = isComplete
      ? [
          'Some boxes could be neither solved nor split',
          'Look for a pole, a jump or a variable without bounds.',
        ]
      : limitReached(context, tree);
    return {
      status: (isComplete ? undefined : scheduler.stopReason) ?? 'stalled',
      message: `${cause}, ${found}. ${advice}`,
    };
  }
}
