import { Enclosure } from '../interval/enclosure.js';
import { ONE, point } from '../interval/interval.js';
import type { Box, Network } from '../interval/network.js';
import { BoxBounder, type BoxBounds } from './spatial/box-bounder.js';
import { BoxQueue, packBox, unpackBox } from './queue.js';
import type { SharpLagrangian } from './sharp-lagrangian.js';

/** Bytes that the waiting boxes may take. */
const MEMORY_LIMIT = 2 ** 28;
const BYTES_PER_BOX = 144;
const BYTES_PER_VARIABLE = 16;

/**
 * Branch and bound on the sharp Lagrangian. That function only grows from one outer iteration to
 * the next, so the boxes keep their bounds and one tree serves them all.
 */
export class Tree {
  examined: number = 0;
  private readonly queue: BoxQueue = new BoxQueue();
  private readonly bounder: BoxBounder;
  private readonly capacity: number;
  /** The least bound of the boxes that were too small to cut. */
  private residue: number = Infinity;

  /** Without a root the tree starts empty. */
  constructor(network: Network, root: Box | undefined) {
    this.bounder = new BoxBounder(network);
    this.capacity = MEMORY_LIMIT / (BYTES_PER_BOX + BYTES_PER_VARIABLE * network.variableCount);
    if (!root) return;
    const enclosure = new Enclosure(network);
    enclosure.evaluate(root);
    const bound = enclosure.ranges[network.objective].lower;
    this.queue.push({ dual: bound, bound, ends: packBox(root) });
  }

  get isEmpty(): boolean {
    return this.queue.size === 0;
  }

  get work(): number {
    return this.bounder.work;
  }

  get isFull(): boolean {
    return this.queue.size >= this.capacity;
  }

  /** At most the sharp Lagrangian on what is left of the boxes. */
  get dual(): number {
    return Math.min(this.queue.top?.dual ?? Infinity, this.residue);
  }

  /** At most the objective at every feasible point that is below the cutoffs given so far. */
  leastBound(): number {
    return Math.min(this.queue.leastBound(), this.residue);
  }

  /** Examines the lowest box, and drops or cuts it. Until this returns, the tree is as it was. */
  *advance(
    lagrangian: SharpLagrangian,
    cutoff: number,
  ): Generator<undefined, BoxBounds | undefined> {
    const { queue, bounder } = this;
    const box = queue.top;
    let bounds: BoxBounds | undefined;
    if (box && box.bound < cutoff) {
      this.examined++;
      bounds = yield* bounder.examine(unpackBox(box.ends), cutoff);
    }
    queue.removeTop();
    if (!box || !bounds) return undefined;
    const bound = Math.max(box.bound, bounds.bound, bounds.objectiveBound);
    const dual = Math.min(bound, Math.max(box.dual, sharpBound(bounds, lagrangian)));
    const halves = bounder.split();
    if (!halves) this.residue = Math.min(this.residue, bound);
    for (const half of halves ?? []) queue.push({ dual, bound, ends: packBox(half) });
    return bounds;
  }
}

/** For θy within r of λ, the sharp Lagrangian is at least θ·(f + yᵀh) + (1 − θ)·f. */
function sharpBound(bounds: BoxBounds, lagrangian: SharpLagrangian): number {
  const { bound, objectiveBound, multipliers } = bounds;
  if (bound <= objectiveBound) return objectiveBound;
  const share = point(lagrangian.shareWithinBall(multipliers));
  return share.scale(bound).add(ONE.sub(share).scale(objectiveBound)).lower;
}
