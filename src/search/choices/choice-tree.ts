import type { Limit } from '../../verdict/status.js';
import { Plunging } from '../integer/plunging.js';
import { Scheduler } from '../tree/scheduler.js';
import { Tree, type NodeBounds, type TreeLimits } from '../tree/tree.js';
import { ChoiceBounder, type Region, type Relaxation } from './choice-bounder.js';
import type { ChoiceContext } from './context.js';
import type { ChoiceHistory } from './history.js';

/** Branch and bound on the disjunctions themselves. */
export class ChoiceTree {
  readonly bounder: ChoiceBounder;
  readonly tree: Tree<Region, NodeBounds>;
  private readonly scheduler: Scheduler;

  constructor(
    private readonly context: ChoiceContext,
    private readonly history: ChoiceHistory,
    private readonly relaxation: Relaxation,
    root: Region,
    limits: TreeLimits,
  ) {
    const { clock } = context.journal;
    // A node's solve notices a limit by itself. To abandon it would lose its best point.
    this.scheduler = new Scheduler({
      isDue: (): boolean => clock.isDue(),
      resume: (): undefined => void clock.resume(),
    });
    this.bounder = new ChoiceBounder(context, relaxation, this.scheduler);
    this.tree = new Tree(this.bounder, this.scheduler, limits);
    this.tree.addRoot(root, -Infinity);
  }

  get limit(): Limit | undefined {
    return this.scheduler.limit;
  }

  /** At most the minimised objective at every feasible point of the root. */
  get bound(): number {
    return Math.min(this.tree.leastBound(), this.context.pieces.cutoff);
  }

  /** Goes on until no node is left, a limit is reached, or `isEnough` after a better point. Returns whether it was that. */
  *search(isEnough: () => boolean = (): boolean => false): Generator<undefined, boolean> {
    const { context, history, scheduler, relaxation } = this;
    const { pieces, journal } = context;
    const plunging = new Plunging(relaxation.open.length);
    let { best } = pieces;
    const boundOf = (): number => (relaxation.anchor ? -Infinity : this.bound);
    const { tree } = this;
    const wasEnough = yield* tree.search({
      cutoff: () => pieces.cutoff,
      priorityOf: ({ bound }) => bound,
      plunges: (bound, least) => plunging.goesOn(bound, least, pieces.cutoff),
      *visit(): Generator<undefined, true | undefined> {
        yield* scheduler.pause();
        const isBetter = pieces.best !== best;
        best = pieces.best;
        history.note(boundOf);
        if (pieces.isUnbounded) scheduler.stop();
        if (journal.history.length >= journal.settings.maxIterations)
          scheduler.stop('iteration-limit');
        const isOver = scheduler.isStopped || tree.isExhausted;
        return (isBetter && !isOver && isEnough()) || undefined;
      },
    });
    return wasEnough === true;
  }
}
