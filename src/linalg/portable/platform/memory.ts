// The JavaScript side of what the portable code needs from its host. The WebAssembly build puts
// assembly/memory.ts in this file's place.
import { refuseMemory } from '../../memory-limit.js';

export type int = number;
export type float = number;
export type Ints = Int32Array;
export type Floats = Float64Array;

/** Zeroed integers. */
export function ints(length: int): Ints {
  return new Int32Array(length);
}

export function filledInts(length: int, value: int): Ints {
  return new Int32Array(length).fill(value);
}

/** Zeroed floats. */
export function floats(length: int): Floats {
  return new Float64Array(length);
}

/** Integers with arbitrary contents, for arrays of which much may never be touched. */
export const reserveInts: (length: int) => Ints = ints;
export const reserveFloats: (length: int) => Floats = floats;

/** A view of part of an array. */
export function slice(array: Floats, at: int, length: int): Floats {
  return array.subarray(at, at + length);
}

/** A point to which `release` can return the heap. The garbage collector does that work here. */
export function mark(): int {
  return 0;
}

/** Frees everything allocated since the mark. */
export const release: (heapMark: int) => void = () => {};

export function toInt(value: float): int {
  return value | 0;
}

export function toFloat(value: int): float {
  return value;
}

/** Lets the host end a long ordering, by throwing. */
export function checkpoint(): void {}

/** Throws a `LimitError`. */
export function refuse(neededBytes: float, limitBytes: float): void {
  refuseMemory(neededBytes, limitBytes);
}
