import { Interval } from '../interval/interval.js';
import type { Box } from '../interval/network.js';

export interface OpenBox {
  /** At most the sharp Lagrangian on the box. */
  readonly dual: number;
  /** At most the objective at its feasible points. Never below `dual`. */
  readonly bound: number;
  /** Each variable's two ends, which take a fraction of the memory of intervals. */
  readonly ends: readonly number[];
}

export function packBox(box: Box): number[] {
  const ends = new Array<number>(2 * box.length).fill(0.5);
  box.forEach(({ lower, upper }, j) => {
    ends[2 * j] = lower;
    ends[2 * j + 1] = upper;
  });
  return ends;
}

export function unpackBox(ends: readonly number[]): Box {
  return Array.from(
    { length: ends.length / 2 },
    (_, j) => new Interval(ends[2 * j], ends[2 * j + 1]),
  );
}

/** A binary heap of boxes, with the least `dual` on top. */
export class BoxQueue {
  private readonly heap: OpenBox[] = [];

  get size(): number {
    return this.heap.length;
  }

  get top(): OpenBox | undefined {
    return this.heap[0];
  }

  /** Takes a pass over every box. */
  leastBound(): number {
    return this.heap.reduce((least, { bound }) => Math.min(least, bound), Infinity);
  }

  push(box: OpenBox): void {
    const { heap } = this;
    let at = heap.length;
    for (; at > 0 && box.dual < heap[(at - 1) >> 1].dual; at = (at - 1) >> 1) {
      heap[at] = heap[(at - 1) >> 1];
    }
    heap[at] = box;
  }

  removeTop(): void {
    const { heap } = this;
    const last = heap.pop();
    if (!last || heap.length === 0) return;
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && heap[child + 1].dual < heap[child].dual) child++;
      if (last.dual < heap[child].dual) break;
      heap[at] = heap[child];
    }
    heap[at] = last;
  }
}
