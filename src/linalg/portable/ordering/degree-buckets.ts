import { filledInts, type int, type Ints, ints } from '../platform/memory.js';

/** Vertices by integer key, from which the latest of those with the smallest key is taken. */
export class DegreeBuckets {
  private head: Ints;
  private next: Ints;
  /** The vertex before, or for the first of a bucket -1 - key. */
  private previous: Ints;
  private smallest: int = 0;

  /** Vertices and keys lie below `size`. */
  constructor(size: int) {
    this.head = filledInts(size, -1);
    this.next = ints(size);
    this.previous = ints(size);
  }

  insert(vertex: int, key: int): void {
    const first = this.head[key];
    this.next[vertex] = first;
    this.previous[vertex] = -1 - key;
    if (first >= 0) this.previous[first] = vertex;
    this.head[key] = vertex;
    if (key < this.smallest) this.smallest = key;
  }

  remove(vertex: int): void {
    const before = this.previous[vertex];
    const after = this.next[vertex];
    if (after >= 0) this.previous[after] = before;
    if (before >= 0) this.next[before] = after;
    else this.head[-1 - before] = after;
  }

  takeSmallest(): int {
    const head = this.head;
    let key = this.smallest;
    while (head[key] < 0) key++;
    this.smallest = key;
    const vertex = head[key];
    this.remove(vertex);
    return vertex;
  }
}
