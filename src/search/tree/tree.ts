import { NodeQueue, type OpenNode } from './queue.js';
import type { Scheduler } from './scheduler.js';

export interface NodeBounds {
  /** At most the objective at the node's feasible points. */
  readonly bound: number;
}

/** What bounds and splits a node. Only this looks inside a `Region`. */
export interface NodeBounder<Region, Bounds extends NodeBounds> {
  /** What a waiting node takes, roughly. */
  bytesOf(region: Region): number;
  /** Arithmetic done so far, roughly. Unlike time, it is the same in every run. */
  readonly work: number;
  /**
   * Returns nothing if the region holds no feasible point below the cutoff. Yields between pieces
   * of work, and may be abandoned there.
   */
  examine(region: Region, cutoff: number): Generator<undefined, Bounds | undefined>;
  /** Parts that cover what the last examination left. The most promising is first. None if that cannot be split. */
  split(): readonly Region[];
}

/** Steers one stretch of a search. */
export interface TreeGuide<Bounds, Outcome> {
  /** Only points below this are worth looking for. */
  cutoff(): number;
  /** A bound that orders the node's parts. Returning `bounds.bound` gives best-first search. */
  priorityOf(bounds: Bounds): number;
  /** Whether to go straight on to the first part of a node with this priority, ahead of the others that wait. */
  plunges?(priority: number, least: number): boolean;
  /** Follows each node, with nothing for one that was dropped. An outcome ends the stretch. */
  visit(bounds: Bounds | undefined): Generator<undefined, Outcome | undefined>;
}

export interface TreeLimits {
  readonly nodes: number;
  readonly work: number;
  readonly bytes: number;
}

/** Branch and bound on a minimised objective, over regions of any kind. */
export class Tree<Region, Bounds extends NodeBounds> {
  private readonly queue: NodeQueue<Region> = new NodeQueue();
  /** Parts that go before the queue, the last first. */
  private readonly plunge: OpenNode<Region>[] = [];
  private bytes: number = 0;
  private examinedCount: number = 0;
  private leastUnsplit: number = Infinity;

  constructor(
    private readonly bounder: NodeBounder<Region, Bounds>,
    private readonly scheduler: Scheduler,
    private readonly limits: TreeLimits,
  ) {}

  get examined(): number {
    return this.examinedCount;
  }

  get isExhausted(): boolean {
    return this.queue.size + this.plunge.length === 0;
  }

  /** The least bound of the nodes that could not be split. */
  get residue(): number {
    return this.leastUnsplit;
  }

  get limitReached(): keyof TreeLimits | undefined {
    const { bounder, limits } = this;
    if (this.bytes >= limits.bytes) return 'bytes';
    if (this.examined >= limits.nodes) return 'nodes';
    return bounder.work >= limits.work ? 'work' : undefined;
  }

  get leastPriority(): number {
    const least = Math.min(this.queue.top?.priority ?? Infinity, this.residue);
    return this.plunge.reduce((lowest, { priority }) => Math.min(lowest, priority), least);
  }

  /** At most the objective at every feasible point that is below the cutoffs given so far. */
  leastBound(): number {
    const least = Math.min(this.queue.leastBound(), this.residue);
    return this.plunge.reduce((lowest, { bound }) => Math.min(lowest, bound), least);
  }

  addRoot(region: Region, bound: number): void {
    this.queue.push({ region, bound, priority: -Infinity });
    this.bytes += this.bounder.bytesOf(region);
  }

  /**
   * Goes on until the guide has an outcome, no node is left or the scheduler stops, as it does at
   * a limit of the tree. A later call takes up the nodes that still wait.
   */
  *search<Outcome>(guide: TreeGuide<Bounds, Outcome>): Generator<undefined, Outcome | undefined> {
    const { scheduler } = this;
    while (!this.isExhausted && !scheduler.isStopped) {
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
    const { queue, plunge, bounder } = this;
    const node = plunge.at(-1) ?? (queue.top as OpenNode<Region>);
    const cutoff = guide.cutoff();
    let bounds: Bounds | undefined;
    if (node.bound < cutoff) {
      this.examinedCount++;
      bounds = yield* bounder.examine(node.region, cutoff);
    }
    if (!plunge.pop()) queue.removeTop();
    this.bytes -= bounder.bytesOf(node.region);
    if (bounds) {
      const bound = Math.max(node.bound, bounds.bound);
      const priority = Math.min(bound, Math.max(node.priority, guide.priorityOf(bounds)));
      const parts = bounder.split();
      if (parts.length === 0) this.leastUnsplit = Math.min(this.leastUnsplit, bound);
      for (const region of parts.toReversed()) {
        plunge.push({ region, bound, priority });
        this.bytes += bounder.bytesOf(region);
      }
    }
    const next = plunge.at(-1);
    if (next && !guide.plunges?.(next.priority, this.leastPriority))
      for (const other of plunge.splice(0)) queue.push(other);
    return bounds;
  }
}
