import { floats, ints } from '../wasm/arena.js';

/** Typed arrays this short live on the heap, and cost next to nothing. */
const INITIAL_CAPACITY = 8;
/** Each new buffer is a call into the allocator, so short lists grow in large strides. */
const SHORT_LIST = 2 ** 15;

function nextCapacity(length: number): number {
  return length * (length < SHORT_LIST ? 8 : 2);
}

/** A growing Int32Array. `items` is replaced as it grows, and is valid up to `length`. */
export class IntegerList {
  items: Int32Array = new Int32Array(INITIAL_CAPACITY);
  length: number = 0;

  push(item: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = item;
  }

  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  private grow(): void {
    const larger = ints(nextCapacity(this.length));
    larger.set(this.items);
    this.items = larger;
  }
}

/** A growing Float64Array. A class of its own, so that each `push` sees one kind of array. */
export class NumberList {
  items: Float64Array = new Float64Array(INITIAL_CAPACITY);
  length: number = 0;

  push(item: number): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = item;
  }

  view(): Float64Array {
    return this.items.subarray(0, this.length);
  }

  private grow(): void {
    const larger = floats(nextCapacity(this.length));
    larger.set(this.items);
    this.items = larger;
  }
}
