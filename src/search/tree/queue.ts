export interface OpenNode<Region> {
  readonly region: Region;
  /** At most the objective at the region's feasible points. */
  readonly bound: number;
  /** The node with the least goes first. Never above `bound`. */
  readonly priority: number;
}

/** A binary heap of nodes, with the least `priority` on top. */
export class NodeQueue<Region> {
  private readonly heap: OpenNode<Region>[] = [];

  get size(): number {
    return this.heap.length;
  }

  get top(): OpenNode<Region> | undefined {
    return this.heap[0];
  }

  /** Takes a pass over every node. */
  leastBound(): number {
    return this.heap.reduce((least, { bound }) => Math.min(least, bound), Infinity);
  }

  push(node: OpenNode<Region>): void {
    const { heap } = this;
    let at = heap.length;
    for (; at > 0 && node.priority < heap[(at - 1) >> 1].priority; at = (at - 1) >> 1) {
      heap[at] = heap[(at - 1) >> 1];
    }
    heap[at] = node;
  }

  removeTop(): void {
    const { heap } = this;
    const last = heap.pop();
    if (!last || heap.length === 0) return;
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1].priority < heap[child].priority) child++;
      if (last.priority < heap[child].priority) break;
      heap[at] = heap[child];
    }
    heap[at] = last;
  }
}
