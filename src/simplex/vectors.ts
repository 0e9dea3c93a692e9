/** The array if it is long enough, or else a copy with room to spare. */
export function grown<Items extends Float64Array | Int32Array | Int8Array>(
  items: Items,
  length: number,
): Items {
  if (items.length >= length) return items;
  const longer = new (items.constructor as new (length: number) => Items)(2 * length);
  longer.set(items);
  return longer;
}

/** A dense vector that lists the entries which have been written. */
export class ListedVector {
  readonly values: Float64Array;
  readonly indices: Int32Array;
  count: number = 0;
  private readonly isListed: Uint8Array;

  constructor(length: number) {
    this.values = new Float64Array(length);
    this.indices = new Int32Array(length);
    this.isListed = new Uint8Array(length);
  }

  add(index: number, value: number): void {
    this.values[index] += value;
    if (this.isListed[index]) return;
    this.isListed[index] = 1;
    this.indices[this.count++] = index;
  }

  clear(): void {
    const { values, indices, isListed, count } = this;
    for (let k = 0; k < count; k++) values[indices[k]] = isListed[indices[k]] = 0;
    this.count = 0;
  }
}
