import { chooseOrder } from '../ordering/choose-order.js';
import { graphOfPattern } from '../ordering/graph.js';
import { choosePairedOrder } from '../ordering/paired-order.js';
import type { Pattern } from '../ordering/pattern.js';
import {
  filledInts,
  type float,
  type int,
  type Ints,
  ints,
  mark,
  release,
  reserveInts,
  toFloat,
} from '../platform/memory.js';
import type { EliminationTree } from './elimination-tree.js';

/** Up to this size a matrix is one dense front, in which any pivot can be chosen. */
export const DENSE_SIZE: int = 24;

// What amalgamation weighs, in units of one multiplication inside a dense kernel.
/** Setting up a front, and visiting it in each solve. */
const FRONT_COST: float = 300;
/** An entry of a contribution block: cleared, stacked and added to the parent. */
const CONTRIBUTION_COST: float = 8;
/** An entry of the factor: cleared, tested, scaled and read twice in each solve. */
const ENTRY_COST: float = 30;

/** The fronts of the factorisation, children before parents. Variables are numbered in that order. */
export class AssemblyTree {
  size: int;
  frontCount: int = 0;
  /** The row of the matrix behind each variable. */
  order: Ints;
  /** Front f owns the variables from `firstVariable[f]` up to `firstVariable[f + 1]`. */
  firstVariable: Ints;
  /** The number of further variables in each front, which belong to its ancestors. */
  border: Ints;
  /** -1 at a root. */
  parent: Ints;

  /** Rows that are each other's `mate` are kept in one front. */
  constructor(pattern: Pattern, mate: Ints | null) {
    const size = pattern.size;
    this.size = size;
    this.order = ints(size);
    this.firstVariable = reserveInts(size + 1);
    this.border = reserveInts(size);
    this.parent = reserveInts(size);
    this.firstVariable[0] = 0;
    const heap = mark();
    if (mate !== null) this.amalgamate(choosePairedOrder(pattern, mate), mate);
    else if (size > DENSE_SIZE) this.amalgamate(chooseOrder(graphOfPattern(pattern)), null);
    else if (size > 0) this.makeDense();
    release(heap);
  }

  /** The work of the first `count` fronts, if nothing is delayed. */
  work(count: int): float {
    let work: float = 0;
    for (let f = 0; f < count; f++) work += frontWork(this.frontSize(f), this.border[f]);
    return work;
  }

  /** The number of variables in a front, delayed ones aside. */
  frontSize(front: int): int {
    return this.firstVariable[front + 1] - this.firstVariable[front] + this.border[front];
  }

  private makeDense(): void {
    for (let v = 0; v < this.size; v++) this.order[v] = v;
    this.frontCount = 1;
    this.firstVariable[1] = this.size;
    this.border[0] = 0;
    this.parent[0] = -1;
  }

  private amalgamate(tree: EliminationTree, mate: Ints | null): void {
    const size = this.size;
    const below = tree.below;
    const owned = filledInts(size, 1);
    const frontOf = filledInts(size, -1);
    for (let node = 0; node < size; node++) {
      const parent = tree.parent[node];
      const isPair =
        parent >= 0 && mate !== null && (mate as Ints)[tree.order[node]] === tree.order[parent];
      if (
        isPair ||
        (parent >= 0 && mergePays(owned[node], below[node], owned[parent] + below[parent]))
      ) {
        owned[parent] += owned[node];
        continue;
      }
      const front = this.frontCount++;
      frontOf[node] = front;
      this.border[front] = below[node];
      this.firstVariable[front + 1] = this.firstVariable[front] + owned[node];
    }
    const next = ints(this.frontCount);
    for (let node = size - 1; node >= 0; node--) {
      const parentFront = tree.parent[node] < 0 ? -1 : frontOf[tree.parent[node]];
      let front = frontOf[node];
      if (front < 0) {
        front = parentFront;
        frontOf[node] = front;
      } else {
        this.parent[front] = parentFront;
        next[front] = this.firstVariable[front + 1];
      }
      next[front] -= 1;
      this.order[next[front]] = tree.order[node];
    }
  }
}

/** The work of a front that leaves a contribution block of order `rest`. */
export function frontWork(size: int, rest: int): float {
  const m = toFloat(size);
  const r = toFloat(rest);
  return (
    FRONT_COST +
    (m * m * m - r * r * r) / 6 +
    0.5 * (ENTRY_COST * (m * m - r * r) + CONTRIBUTION_COST * r * r)
  );
}

/** Whether the zeros that a child's columns gain in its parent cost less than a front of its own. */
function mergePays(childPivots: int, childBorder: int, parentSize: int): boolean {
  const pivots = toFloat(childPivots);
  const border = toFloat(childBorder);
  const gap = toFloat(parentSize - childBorder);
  const added = pivots * gap * (ENTRY_COST + border + 0.5 * (pivots + gap));
  return added <= FRONT_COST + 0.5 * CONTRIBUTION_COST * border * border;
}
