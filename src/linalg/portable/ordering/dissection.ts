import {
  filledInts,
  type int,
  type Ints,
  ints,
  mark,
  release,
  reserveInts,
} from '../platform/memory.js';
import { subgraph } from './coarsening.js';
import type { Graph } from './graph.js';
import { FREE, HELD } from './quotient-graph.js';
import { findSeparator } from './separator.js';
import { SEPARATOR } from './separator-refinement.js';

/** Parts this small are left to minimum degree, which orders them as well. */
const SMALLEST_PART: int = 200;
/** So are parts below 2⁻⁴ of the graph: the work lies in the top separators. */
const PART_SHIFT: int = 4;

/**
 * Nested dissection of the `count` FREE vertices. Separators become HELD and fill `order` backwards
 * from `count`, each behind those of the parts that it divides.
 */
export function dissect(graph: Graph, role: Ints, order: Ints, count: int): void {
  const heap = mark();
  const smallest = count >> PART_SHIFT > SMALLEST_PART ? count >> PART_SHIFT : SMALLEST_PART;
  const local = filledInts(graph.size, -1);
  const vertices = ints(count);
  for (let v = 0, next = 0; v < graph.size; v++) if (role[v] === FREE) vertices[next++] = v;
  // The parts that await division lie one after the other, the last at the top of this stack.
  const partEnd = reserveInts(count + 2);
  partEnd[0] = 0;
  partEnd[1] = count;
  for (let top = 1, unordered = count; top > 0;) {
    const first = partEnd[top - 1];
    const size = partEnd[top] - first;
    top--;
    if (size <= smallest) continue;
    const partHeap = mark();
    const side = findSeparator(subgraph(graph, vertices, first, size, local));
    const members = ints(size);
    for (let v = 0; v < size; v++) members[v] = vertices[first + v];
    const middle = collect(members, side, size, 0, vertices, first);
    const end = collect(members, side, size, 1, vertices, middle);
    if (middle > first && end > middle) {
      unordered -= first + size - end;
      const last = collect(members, side, size, SEPARATOR, order, unordered);
      for (let k = unordered; k < last; k++) role[order[k]] = HELD;
      partEnd[++top] = middle;
      partEnd[++top] = end;
    }
    release(partHeap);
  }
  release(heap);
}

/** Lists the members on one side from `at` on, and returns where the list ends. */
function collect(members: Ints, side: Ints, size: int, wanted: int, list: Ints, at: int): int {
  for (let v = 0; v < size; v++) if (side[v] === wanted) list[at++] = members[v];
  return at;
}
