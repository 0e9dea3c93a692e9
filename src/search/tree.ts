import { NodeQueue } from './queue.js';
import type { Scheduler } from './scheduler.js';

/** Bytes that the waiting nodes may take. */
const MEMORY_LIMIT = 2 ** 28;

export interface NodeBounds {
  /** At most the objective at the node's feasible points. */
  readonly bound: number;
}

/** What bounds and splits a node. Only this looks inside a `Region`. */
export interface NodeBounder<Region, Bounds extends NodeBounds> {
  readonly bytesPerNode: number;
  /** Arithmetic done so far, roughly. Unlike time, it is the same in every run. */
  readonly work: number;
  /**
   * Returns nothing if the region holds no feasible point below the cutoff. Yields between pieces
   * of work, and may be abandoned there.
   */
  examine(region: Region, cutoff: number): Generator<undefined, Bounds | undefined>;
  /** Parts that cover what the last examination left. None if that cannot be split. */
  split(): readonly Region[];
}

/** Steers one stretch of a search. */
export interface TreeGuide<Bounds, Outcome> {
  /** Only points below this are worth looking for. */
  cutoff(): number;
  /** A bound that orders the node's parts. Returning `bounds.bound` gives best-first search. */
  priorityOf(bounds: Bounds): number;
  /** Follows each node, with nothing for one that was dropped. An outcome ends the stretch. */
  visit(bounds: Bounds | undefined): Generator<undefined, Outcome | undefined>;
}

export interface TreeLimits {
  readonly nodes: number;
  readonly work: number;
}

/** Branch and bound on a minimised objective, over regions of any kind. */
export class Tree<Region, Bounds extends NodeBounds> {
  private readonly queue: NodeQueue<Region> = new NodeQueue();
  private examinedCount: number = 0;
  /** The least bound of the nodes that could not be split. */
  private residue: number = Infinity;

  constructor(
    private readonly bounder: NodeBounder<Region, Bounds>,
    private readonly scheduler: Scheduler,
    private readonly limits: TreeLimits,
  ) {}

  get examined(): number {
    return this.examinedCount;
  }

  get limitReached(): 'memory' | keyof TreeLimits | undefined {
    const { bounder, limits } = this;
    if (this.queue.size * bounder.bytesPerNode >= MEMORY_LIMIT) return 'memory';
    if (this.examined >= limits.nodes) return 'nodes';
    return bounder.work >= limits.work ? 'work' : undefined;
  }

  get leastPriority(): number {
    return Math.min(this.queue.top?.priority ?? Infinity, this.residue);
  }

  /** At most the objective at every feasible point that is below the cutoffs given so far. */
  leastBound(): number {
    return Math.min(this.queue.leastBound(), this.residue);
  }

  addRoot(region: Region, bound: number): void {
    this.queue.push({ region, bound, priority: bound });
  }

  /**
   * Goes on until the guide has an outcome, no node is left or the scheduler stops, as it does at
   * a limit of the tree. A later call takes up the nodes that still wait.
   */
  *search<Outcome>(guide: TreeGuide<Bounds, Outcome>): Generator<undefined, Outcome | undefined> {
    const { queue, scheduler } = this;
    while (queue.size > 0 && !scheduler.isStopped) {
      if (this.limitReached) {
        scheduler.stop('iteration-limit');
        break;
      }
      const bounds = yield* scheduler.pace(this.advance(guide));
      const outcome = yield* guide.visit(bounds);
      if (outcome !== undefined) return outcome;
    }
    return undefined;
  }

  /** Drops or splits the first node. It stays queued until then, so an interruption loses nothing. */
  private *advance(guide: TreeGuide<Bounds, unknown>): Generator<undefined, Bounds | undefined> {
    const { queue, bounder } = this;
    const node = queue.top;
    const cutoff = guide.cutoff();
    let bounds: Bounds | undefined;
    if (node && node.bound < cutoff) {
      this.examinedCount++;
      bounds = yield* bounder.examine(node.region, cutoff);
    }
    queue.removeTop();
    if (!node || !bounds) return undefined;
    const bound = Math.max(node.bound, bounds.bound);
    const priority = Math.min(bound, Math.max(node.priority, guide.priorityOf(bounds)));
    const parts = bounder.split();
    if (parts.length === 0) this.residue = Math.min(this.residue, bound);
    for (const region of parts) queue.push({ region, bound, priority });
    return bounds;
  }
}
