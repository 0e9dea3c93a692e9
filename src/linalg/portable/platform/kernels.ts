// The plain dense kernels. The WebAssembly build puts assembly/kernels.ts in this file's place.
import type { float, Floats, int } from './memory.js';

const bits: Float64Array = new Float64Array([1]);
const words: Int32Array = new Int32Array(bits.buffer);
const HIGH_WORD: int = words[0] === 0 ? 1 : 0;
const INVERSE_ROOTS: Float64Array = new Float64Array(1025);
for (let half = 0, root = 2 ** 512; half <= 1024; half++, root /= 2) INVERSE_ROOTS[half] = root;

/** The power of two s with 1/2 ≤ s²·value < 2, for a positive value. */
export function inverseRoot(value: float): float {
  bits[0] = value;
  return INVERSE_ROOTS[((words[HIGH_WORD] >> 20) + 2) >> 1];
}

export function clear(target: Floats, at: int, count: int): void {
  for (let i = 0; i < count; i++) target[at + i] = 0;
}

/** The two ranges must not overlap. */
export function copy(target: Floats, at: int, source: Floats, from: int, count: int): void {
  for (let i = 0; i < count; i++) target[at + i] = source[from + i];
}

export function largestMagnitude(source: Floats, from: int, count: int): float {
  let largest = 0;
  for (let i = 0; i < count; i++) {
    const magnitude = Math.abs(source[from + i]);
    if (magnitude > largest) largest = magnitude;
  }
  return largest;
}

export function dot(left: Floats, at: int, right: Floats, from: int, count: int): float {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += left[at + i] * right[from + i];
  return sum;
}

/**
 * Subtracts from `count` entries of the target a combination of consecutive columns of a packed
 * triangle. The first column's entries begin at `from`, the second's `gap` later, the third's
 * `gap - 1` after those, and so on. Their factors lie `stride` apart.
 */
export function subtractColumns(
  target: Floats,
  at: int,
  count: int,
  source: Floats,
  from: int,
  gap: int,
  columns: int,
  factors: Floats,
  factorAt: int,
  stride: int,
): void {
  for (let k = 0; k < columns; k++) {
    const factor = factors[factorAt + k * stride];
    if (factor !== 0) for (let i = 0; i < count; i++) target[at + i] -= factor * source[from + i];
    from += gap - k;
  }
}

const tile: Float64Array = new Float64Array(16);

/** Writes the 4×4 product of two strips to `tile`, by columns. */
function multiplyStrips(strips: Floats, left: int, right: int, depth: int): void {
  for (let j = 0; j < 4; j += 2) {
    let a0 = 0,
      a1 = 0,
      a2 = 0,
      a3 = 0,
      b0 = 0,
      b1 = 0,
      b2 = 0,
      b3 = 0;
    for (let p = left, q = right + j, end = left + 4 * depth; p < end; p += 4, q += 4) {
      const a = strips[q];
      const b = strips[q + 1];
      a0 += strips[p] * a;
      b0 += strips[p] * b;
      a1 += strips[p + 1] * a;
      b1 += strips[p + 1] * b;
      a2 += strips[p + 2] * a;
      b2 += strips[p + 2] * b;
      a3 += strips[p + 3] * a;
      b3 += strips[p + 3] * b;
    }
    tile[4 * j] = a0;
    tile[4 * j + 1] = a1;
    tile[4 * j + 2] = a2;
    tile[4 * j + 3] = a3;
    tile[4 * j + 4] = b0;
    tile[4 * j + 5] = b1;
    tile[4 * j + 6] = b2;
    tile[4 * j + 7] = b3;
  }
}

/**
 * Subtracts the products of `tiles` consecutive left strips with one right strip from four columns
 * of the target, placed as in `subtractColumns`. A strip holds four rows, column after column.
 */
export function subtractTiles(
  target: Floats,
  at: int,
  gap: int,
  tiles: int,
  strips: Floats,
  left: int,
  right: int,
  depth: int,
): void {
  for (let t = 0; t < tiles; t++) {
    multiplyStrips(strips, left + 4 * depth * t, right, depth);
    for (let j = 0, column = at + 4 * t; j < 4; column += gap - j, j++) {
      for (let i = 0; i < 4; i++) target[column + i] -= tile[4 * j + i];
    }
  }
}
