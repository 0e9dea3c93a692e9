// The SIMD kernels. They take the place of portable/platform/kernels.ts, which documents them.
import { Floats } from './memory';

// @inline
function address(array: Floats, index: i32): usize {
  return changetype<usize>(array) + bytes(index);
}

// @inline
function bytes(count: i32): usize {
  return (<usize>count) << 3;
}

// @inline
function multiplyAdd(sum: v128, left: v128, right: v128): v128 {
  return f64x2.add(sum, f64x2.mul(left, right));
}

// @inline
function subtractAt(p: usize, first: v128, second: v128): void {
  v128.store(p, f64x2.sub(v128.load(p), first));
  v128.store(p, f64x2.sub(v128.load(p, 16), second), 16);
}

// @inline
export function inverseRoot(value: f64): f64 {
  const half = ((reinterpret<i64>(value) >> 52) + 2) >> 1;
  return reinterpret<f64>((1023 + 512 - half) << 52);
}

/** From this length on, the call out of WebAssembly behind a bulk instruction is repaid. */
const BULK: i32 = 256;

export function clear(target: Floats, at: i32, count: i32): void {
  let p = address(target, at);
  if (count >= BULK) return memory.fill(p, 0, bytes(count));
  for (const end = p + bytes(count & ~1); p < end; p += 16) v128.store(p, f64x2.splat(0));
  if (count & 1) store<f64>(p, 0);
}

export function copy(target: Floats, at: i32, source: Floats, from: i32, count: i32): void {
  let p = address(target, at);
  let q = address(source, from);
  if (count >= BULK) return memory.copy(p, q, bytes(count));
  for (const end = p + bytes(count & ~1); p < end; p += 16, q += 16) v128.store(p, v128.load(q));
  if (count & 1) store<f64>(p, load<f64>(q));
}

export function largestMagnitude(source: Floats, from: i32, count: i32): f64 {
  let p = address(source, from);
  let largest = f64x2.splat(0);
  for (const end = p + bytes(count & ~1); p < end; p += 16) {
    largest = f64x2.pmax(largest, f64x2.abs(v128.load(p)));
  }
  if (count & 1) largest = f64x2.pmax(largest, f64x2.abs(v128.load64_splat(p)));
  largest = f64x2.pmax(largest, f64x2.splat(f64x2.extract_lane(largest, 1)));
  return f64x2.extract_lane(largest, 0);
}

export function dot(left: Floats, at: i32, right: Floats, from: i32, count: i32): f64 {
  let p = address(left, at);
  let q = address(right, from);
  const last = p + bytes(count);
  let even = f64x2.splat(0);
  let odd = even;
  for (const end = p + bytes(count & ~3); p < end; p += 32, q += 32) {
    even = multiplyAdd(even, v128.load(p), v128.load(q));
    odd = multiplyAdd(odd, v128.load(p, 16), v128.load(q, 16));
  }
  even = f64x2.add(even, odd);
  let sum = f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1);
  for (; p < last; p += 8, q += 8) sum += load<f64>(p) * load<f64>(q);
  return sum;
}

export function subtractColumns(
  target: Floats,
  at: i32,
  count: i32,
  source: Floats,
  from: i32,
  gap: i32,
  columns: i32,
  factors: Floats,
  factorAt: i32,
  stride: i32,
): void {
  const start = address(target, at);
  const end = start + bytes(count & ~1);
  const step = bytes(stride);
  let factor = address(factors, factorAt);
  for (; columns >= 4; columns -= 4, from += 4 * gap - 6, gap -= 4, factor += 4 * step) {
    const f0 = v128.load64_splat(factor);
    const f1 = v128.load64_splat(factor + step);
    const f2 = v128.load64_splat(factor + 2 * step);
    const f3 = v128.load64_splat(factor + 3 * step);
    const second = bytes(gap);
    const third = bytes(2 * gap - 1);
    const fourth = bytes(3 * gap - 3);
    let q = address(source, from);
    for (let p = start; p < end; p += 16, q += 16) {
      const a = multiplyAdd(f64x2.mul(f0, v128.load(q)), f1, v128.load(q + second));
      const b = multiplyAdd(f64x2.mul(f2, v128.load(q + third)), f3, v128.load(q + fourth));
      v128.store(p, f64x2.sub(v128.load(p), f64x2.add(a, b)));
    }
    if (count & 1) {
      const a = multiplyAdd(f64x2.mul(f0, v128.load64_zero(q)), f1, v128.load64_zero(q + second));
      const b = multiplyAdd(
        f64x2.mul(f2, v128.load64_zero(q + third)),
        f3,
        v128.load64_zero(q + fourth),
      );
      store<f64>(end, load<f64>(end) - f64x2.extract_lane(f64x2.add(a, b), 0));
    }
  }
  for (; columns > 0; columns--, from += gap, gap--, factor += step) {
    const f = v128.load64_splat(factor);
    let q = address(source, from);
    for (let p = start; p < end; p += 16, q += 16) {
      v128.store(p, f64x2.sub(v128.load(p), f64x2.mul(f, v128.load(q))));
    }
    if (count & 1) store<f64>(end, load<f64>(end) - load<f64>(factor) * load<f64>(q));
  }
}

export function subtractTiles(
  target: Floats,
  at: i32,
  gap: i32,
  tiles: i32,
  strips: Floats,
  left: i32,
  right: i32,
  depth: i32,
): void {
  let p = address(strips, left);
  const first = address(strips, right);
  const end = first + bytes(4 * depth);
  for (let column = address(target, at); tiles > 0; tiles--, column += 32) {
    const zero = f64x2.splat(0);
    let a0 = zero,
      a1 = zero,
      b0 = zero,
      b1 = zero,
      c0 = zero,
      c1 = zero,
      d0 = zero,
      d1 = zero;
    let q = first;
    do {
      const upper = v128.load(p);
      const lower = v128.load(p, 16);
      let factor = v128.load64_splat(q);
      a0 = multiplyAdd(a0, upper, factor);
      a1 = multiplyAdd(a1, lower, factor);
      factor = v128.load64_splat(q, 8);
      b0 = multiplyAdd(b0, upper, factor);
      b1 = multiplyAdd(b1, lower, factor);
      factor = v128.load64_splat(q, 16);
      c0 = multiplyAdd(c0, upper, factor);
      c1 = multiplyAdd(c1, lower, factor);
      factor = v128.load64_splat(q, 24);
      d0 = multiplyAdd(d0, upper, factor);
      d1 = multiplyAdd(d1, lower, factor);
      p += 32;
      q += 32;
    } while (q < end);
    subtractAt(column, a0, a1);
    subtractAt(column + bytes(gap), b0, b1);
    subtractAt(column + bytes(2 * gap - 1), c0, c1);
    subtractAt(column + bytes(3 * gap - 3), d0, d1);
  }
}
