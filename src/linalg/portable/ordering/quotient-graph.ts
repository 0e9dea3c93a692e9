import { filledInts, type int, type Ints, ints, reserveInts } from '../platform/memory.js';
import type { Graph } from './graph.js';

/** A vertex that the ordering eliminates. */
export const FREE: int = 0;
/** A vertex that counts in its neighbours' degrees but is ordered later, by the caller. */
export const HELD: int = 1;
/** A vertex treated as absent. */
export const SET_ASIDE: int = 2;

/** In `elementCount`, marks a vertex that has become an element. */
export const ELEMENT: int = -1;

/**
 * A partly eliminated graph. An eliminated vertex becomes an element, which lists the variables of
 * its clique. A variable lists its elements and then the variables it touches directly.
 */
export class QuotientGraph {
  size: int;
  lists: Ints;
  /** Where the next element's list goes. */
  free: int = 0;
  start: Ints;
  length: Ints;
  elementCount: Ints;
  /** The number of vertices a variable stands for; zero once it is merged or eliminated. */
  weight: Ints;
  /** What a vertex was merged or absorbed into, or -1 while it is alive. */
  absorber: Ints;
  private capacity: int;
  private seen: Ints;
  private stamp: int = 0;

  constructor(graph: Graph, role: Ints) {
    const size = graph.size;
    // Live lists never outgrow the graph. The rest holds one clique and makes compaction rare.
    const capacity = graph.start[size] + (graph.start[size] >> 2) + size;
    this.size = size;
    this.capacity = capacity;
    this.lists = reserveInts(capacity);
    this.start = ints(size);
    this.length = ints(size);
    this.elementCount = ints(size);
    this.weight = ints(size);
    this.absorber = filledInts(size, -1);
    this.seen = ints(size);
    for (let v = 0; v < size; v++) if (role[v] !== SET_ASIDE) this.addVariable(graph, role, v);
  }

  /** Makes sure that a list of up to `count` variables fits at `free`. */
  reserve(count: int): void {
    if (this.free + count > this.capacity) this.compact();
  }

  /** Rebuilds a list that has missed updates, from what its entries have become, less `omitted`. */
  refresh(variable: int, omitted: int): void {
    const lists = this.lists;
    const first = this.start[variable];
    const stamp = ++this.stamp;
    this.seen[variable] = stamp;
    this.seen[omitted] = stamp;
    let elementsEnd = first;
    let kept = first;
    for (let p = first, end = first + this.length[variable]; p < end; p++) {
      const entry = this.survivor(lists[p]);
      if (this.seen[entry] === stamp) continue;
      this.seen[entry] = stamp;
      lists[kept] = entry;
      if (this.elementCount[entry] === ELEMENT) {
        lists[kept] = lists[elementsEnd];
        lists[elementsEnd++] = entry;
      }
      kept++;
    }
    this.elementCount[variable] = elementsEnd - first;
    this.length[variable] = kept - first;
  }

  /** Whether two variables have the same neighbours. */
  areTwins(first: int, second: int): boolean {
    const length = this.length[first];
    if (length !== this.length[second]) return false;
    const lists = this.lists;
    const seen = this.seen;
    const stamp = ++this.stamp;
    for (let p = this.start[first], end = p + length; p < end; p++) seen[lists[p]] = stamp;
    for (let p = this.start[second], end = p + length; p < end; p++) {
      if (seen[lists[p]] !== stamp) return false;
    }
    return true;
  }

  private addVariable(graph: Graph, role: Ints, vertex: int): void {
    const neighbours = graph.neighbours;
    const lists = this.lists;
    let free = this.free;
    for (let p = graph.start[vertex], end = graph.start[vertex + 1]; p < end; p++) {
      if (role[neighbours[p]] !== SET_ASIDE) lists[free++] = neighbours[p];
    }
    this.start[vertex] = this.free;
    this.length[vertex] = free - this.free;
    this.weight[vertex] = 1;
    this.free = free;
  }

  private survivor(vertex: int): int {
    const absorber = this.absorber;
    let root = vertex;
    while (absorber[root] >= 0) root = absorber[root];
    while (vertex !== root) {
      const next = absorber[vertex];
      absorber[vertex] = root;
      vertex = next;
    }
    return root;
  }

  private compact(): void {
    const lists = this.lists;
    const start = this.start;
    const length = this.length;
    // Each live list is tagged with its owner, whose `start` keeps the displaced entry meanwhile.
    for (let v = 0; v < this.size; v++) {
      if (this.absorber[v] >= 0 || length[v] === 0) continue;
      const first = start[v];
      start[v] = lists[first];
      lists[first] = -1 - v;
    }
    let kept = 0;
    for (let p = 0, end = this.free; p < end;) {
      const owner = -1 - lists[p];
      if (owner < 0) {
        p++;
        continue;
      }
      lists[p] = start[owner];
      start[owner] = kept;
      for (const last = p + length[owner]; p < last; p++) lists[kept++] = lists[p];
    }
    this.free = kept;
  }
}
