import { floats, ints } from './arena.js';

/** Typed arrays this short live on the heap, and cost next to nothing. */
const INITIAL_CAPACITY = 8;
/** Each new buffer is a call into the allocator, so short lists grow in large strides. */
const SHORT_LIST = 2 ** 15;

function nextCapacity(needed: number, capacity: number): number {
  return Math.max(needed, capacity * (capacity < SHORT_LIST ? 8 : 2));
}

/**
 * A growing Int32Array. `items` is replaced as it grows, and is valid up to `length`. A marked loop
 * cannot allocate, so it appends into room that was reserved.
 */
export class IntegerList {
  items: Int32Array;
  length: number = 0;

  constructor(capacity: number = INITIAL_CAPACITY) {
    this.items = ints(capacity);
  }

  push(item: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.append(item);
  }

  append(item: number): void {
    this.items[this.length++] = item;
  }

  reserve(more: number): void {
    const { items, length } = this;
    if (length + more <= items.length) return;
    this.items = ints(nextCapacity(length + more, items.length));
    this.items.set(items.subarray(0, length));
  }

  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}

/** The same for doubles. A class of its own, so that each `push` sees one kind of array. */
export class NumberList {
  items: Float64Array;
  length: number = 0;

  constructor(capacity: number = INITIAL_CAPACITY) {
    this.items = floats(capacity);
  }

  push(item: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.append(item);
  }

  append(item: number): void {
    this.items[this.length++] = item;
  }

  reserve(more: number): void {
    const { items, length } = this;
    if (length + more <= items.length) return;
    this.items = floats(nextCapacity(length + more, items.length));
    this.items.set(items.subarray(0, length));
  }

  view(): Float64Array {
    return this.items.subarray(0, this.length);
  }
}
