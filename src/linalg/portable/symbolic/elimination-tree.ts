import type { Graph } from '../ordering/graph.js';
import {
  filledInts,
  type float,
  type int,
  type Ints,
  ints,
  mark,
  release,
  toFloat,
} from '../platform/memory.js';

/** The elimination tree of an order, its nodes numbered in postorder, with the factor's counts. */
export class EliminationTree {
  size: int;
  /** The vertex at each node. */
  order: Ints;
  /** -1 at a root. */
  parent: Ints;
  /** Entries of the factor's column below the diagonal. */
  below: Ints;
  /** Twice the multiplications of the factorisation, roughly. */
  flops: float = 0;

  constructor(graph: Graph, order: Ints) {
    const size = graph.size;
    this.size = size;
    this.order = ints(size);
    this.parent = ints(size);
    this.below = ints(size);
    const heap = mark();
    const position = ints(size);
    const firstDescendant = ints(size);
    for (let k = 0; k < size; k++) position[order[k]] = k;
    this.renumber(order, findParents(graph, order, position), firstDescendant);
    for (let k = 0; k < size; k++) position[this.order[k]] = k;
    this.countColumns(graph, position, firstDescendant);
    release(heap);
  }

  /** Numbers the nodes in postorder, by giving each subtree a range as long as it is large. */
  private renumber(order: Ints, parent: Ints, firstDescendant: Ints): void {
    const size = this.size;
    const descendants = ints(size);
    for (let k = 0; k < size; k++) if (parent[k] >= 0) descendants[parent[k]] += descendants[k] + 1;
    const label = ints(size);
    const nextChild = ints(size);
    let nextRoot = size - 1;
    for (let k = size - 1; k >= 0; k--) {
      const above = parent[k];
      const node = above < 0 ? nextRoot : nextChild[above];
      if (above < 0) nextRoot -= descendants[k] + 1;
      else nextChild[above] -= descendants[k] + 1;
      label[k] = node;
      nextChild[k] = node - 1;
      this.order[node] = order[k];
      this.parent[node] = above < 0 ? -1 : label[above];
      firstDescendant[node] = node - descendants[k];
    }
  }

  /**
   * Counts without forming the factor (Gilbert, Ng and Peyton). A row of the factor is a subtree:
   * with +1 at its leaves, and -1 where consecutive leaves meet and at its top, a sum over a node's
   * descendants is 1 exactly if the row has an entry in that column.
   */
  private countColumns(graph: Graph, position: Ints, firstDescendant: Ints): void {
    const size = this.size;
    const below = this.below;
    const start = graph.start;
    const neighbours = graph.neighbours;
    const lastLeaf = filledInts(size, -1);
    const finishedInto = filledInts(size, -1);
    for (let node = 0; node < size; node++) {
      const vertex = this.order[node];
      for (let p = start[vertex], end = start[vertex + 1]; p < end; p++) {
        const row = position[neighbours[p]];
        if (row < node) continue;
        const previous = lastLeaf[row];
        if (previous >= firstDescendant[node]) continue;
        lastLeaf[row] = node;
        below[node] += 1;
        const meeting = previous < 0 ? row : findRoot(finishedInto, previous);
        below[meeting] -= 1;
      }
      const parent = this.parent[node];
      finishedInto[node] = parent;
      if (parent >= 0) below[parent] += below[node];
      this.flops += toFloat(below[node]) * toFloat(below[node]);
    }
  }
}

/** Liu's algorithm, with path compression. */
function findParents(graph: Graph, order: Ints, position: Ints): Ints {
  const start = graph.start;
  const neighbours = graph.neighbours;
  const parent = filledInts(graph.size, -1);
  const ancestor = filledInts(graph.size, -1);
  for (let k = 0; k < graph.size; k++) {
    for (let p = start[order[k]], end = start[order[k] + 1]; p < end; p++) {
      let node = position[neighbours[p]];
      while (node >= 0 && node < k) {
        const next = ancestor[node];
        ancestor[node] = k;
        if (next < 0) parent[node] = k;
        node = next;
      }
    }
  }
  return parent;
}

function findRoot(link: Ints, node: int): int {
  let root = node;
  while (link[root] >= 0) root = link[root];
  while (node !== root) {
    const next = link[node];
    link[node] = root;
    node = next;
  }
  return root;
}
