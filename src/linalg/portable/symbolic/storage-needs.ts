import { type float, floats, type int, mark, release, toFloat } from '../platform/memory.js';
import type { AssemblyTree } from './assembly-tree.js';

/** Entries in a triangle of this order. A float, as it may pass what an integer holds. */
export function triangle(order: int): float {
  return 0.5 * toFloat(order) * toFloat(order + 1);
}

export function storageBytes(entries: float, variables: float, stack: float): float {
  return 8 * (entries + stack) + 4 * variables;
}

/** Lengths of the arrays that a factorisation needs if no pivot is delayed. */
export class StorageNeeds {
  factorEntries: float = 0;
  /** The factor, and the front that is being formed at its end. */
  entries: float = 0;
  stack: float = 0;
  variables: float = 0;
  largestFront: int = 0;

  constructor(tree: AssemblyTree) {
    const heap = mark();
    const fromChildren = floats(tree.frontCount);
    let stacked: float = 0;
    for (let front = 0; front < tree.frontCount; front++) {
      const size = tree.frontSize(front);
      const contribution = triangle(tree.border[front]);
      const end = this.factorEntries + triangle(size);
      if (end > this.entries) this.entries = end;
      this.factorEntries = end - contribution;
      stacked += contribution - fromChildren[front];
      if (stacked > this.stack) this.stack = stacked;
      if (tree.parent[front] >= 0) fromChildren[tree.parent[front]] += contribution;
      this.variables += toFloat(size);
      if (size > this.largestFront) this.largestFront = size;
    }
    release(heap);
  }

  bytes(): float {
    return storageBytes(this.entries, this.variables, this.stack);
  }
}
