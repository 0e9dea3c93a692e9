import {
  filledInts,
  type int,
  type Ints,
  ints,
  mark,
  release,
  reserveInts,
} from '../platform/memory.js';
import type { Pattern } from './pattern.js';

/** An undirected graph without loops or repeated edges. */
export class Graph {
  size: int;
  /** The neighbours of v lie from `start[v]` up to `start[v + 1]`. */
  start: Ints;
  neighbours: Ints;

  constructor(size: int, capacity: int) {
    this.size = size;
    this.start = ints(size + 1);
    this.neighbours = reserveInts(capacity);
  }

  degree(vertex: int): int {
    return this.start[vertex + 1] - this.start[vertex];
  }
}

/** The graph of a symmetric matrix given as triplets. */
export function graphOfPattern(pattern: Pattern): Graph {
  const size = pattern.size;
  const count = pattern.count;
  const rows = pattern.rows;
  const columns = pattern.columns;
  const graph = new Graph(size, 0);
  const start = graph.start;
  for (let k = 0; k < count; k++) {
    const row = rows[k];
    const column = columns[k];
    if (row === column) continue;
    start[row] += 1;
    start[column] += 1;
  }
  for (let v = 0; v < size; v++) start[v + 1] += start[v];
  const neighbours = reserveInts(start[size]);
  graph.neighbours = neighbours;
  for (let k = count - 1; k >= 0; k--) {
    const row = rows[k];
    const column = columns[k];
    if (row === column) continue;
    start[row] -= 1;
    neighbours[start[row]] = column;
    start[column] -= 1;
    neighbours[start[column]] = row;
  }
  removeRepeats(graph);
  return graph;
}

function removeRepeats(graph: Graph): void {
  const start = graph.start;
  const neighbours = graph.neighbours;
  const heap = mark();
  const seenFrom = filledInts(graph.size, -1);
  let kept = 0;
  for (let v = 0, p = 0; v < graph.size; v++) {
    for (const end = start[v + 1]; p < end; p++) {
      const neighbour = neighbours[p];
      if (seenFrom[neighbour] === v) continue;
      seenFrom[neighbour] = v;
      neighbours[kept++] = neighbour;
    }
    start[v + 1] = kept;
  }
  release(heap);
}
