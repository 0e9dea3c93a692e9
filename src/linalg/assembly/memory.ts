// Takes the place of portable/platform/memory.ts, which documents these. An array is a bare address.

export type int = i32;
export type float = f64;

// @external('host', 'refuse')
export declare function refuse(neededBytes: f64, limitBytes: f64): void;

// @external('host', 'checkpoint')
export declare function checkpoint(): void;

/** Each long pass of an analysis begins by filling an array of at least this length. */
const LONG_PASS: i32 = 1 << 16;

@unmanaged
@final
export class Ints {
  [key: number]: i32;

  @inline
  @operator('[]')
  get(index: i32): i32 {
    return load<i32>(changetype<usize>(this) + ((<usize>index) << 2));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: i32): void {
    store<i32>(changetype<usize>(this) + ((<usize>index) << 2), value);
  }
}

@unmanaged
@final
export class Floats {
  [key: number]: f64;

  @inline
  @operator('[]')
  get(index: i32): f64 {
    return load<f64>(changetype<usize>(this) + ((<usize>index) << 3));
  }

  @inline
  @operator('[]=')
  set(index: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + ((<usize>index) << 3), value);
  }
}

export function reserveInts(length: i32): Ints {
  return changetype<Ints>(allocate((<u64>(<u32>length)) << 2));
}

export function ints(length: i32): Ints {
  return filledInts(length, 0);
}

export function filledInts(length: i32, value: i32): Ints {
  if (length >= LONG_PASS) checkpoint();
  const array = reserveInts(length);
  // Allocations are padded to whole vectors.
  const vector = i32x4.splat(value);
  const end = changetype<usize>(array) + ((<usize>length) << 2);
  for (let p = changetype<usize>(array); p < end; p += 16) v128.store(p, vector);
  return array;
}

export function reserveFloats(length: i32): Floats {
  return changetype<Floats>(allocate((<u64>(<u32>length)) << 3));
}

export function floats(length: i32): Floats {
  const array = reserveFloats(length);
  memory.fill(changetype<usize>(array), 0, (<usize>length) << 3);
  return array;
}

export function slice(array: Floats, at: i32, _length: i32): Floats {
  return changetype<Floats>(changetype<usize>(array) + ((<usize>at) << 3));
}

export function mark(): i32 {
  return <i32>heapTop();
}

export function release(heapMark: i32): void {
  rewindHeap(<usize>heapMark);
}

// @inline
export function toInt(value: f64): i32 {
  return <i32>value;
}

// @inline
export function toFloat(value: i32): f64 {
  return <f64>value;
}
