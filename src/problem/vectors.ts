// Here and in the solver a long loop ends its function. V8 optimises it before the code after it
// has ever run, and would then bail out of the optimised code on every call.

/** On shorter vectors a plain loop beats the built-in methods, which in turn need no warming up. */
const LONG_VECTOR = 64;

export function dot(left: Float64Array, right: Float64Array): number {
  let total = 0;
  // @wasm
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

export function euclideanNorm(vector: Float64Array): number {
  return Math.sqrt(dot(vector, vector));
}

/** NaN if any entry is NaN. */
export function maximumNorm(vector: Float64Array): number {
  let largest = 0;
  // @wasm
  for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]));
  return largest;
}

/** Fills `target` from the head of `source`. */
export function copy(target: Float64Array, source: Float64Array): void {
  copyHead(target, source, target.length);
}

/** target[k] = source[places[k]] */
export function gather(target: Float64Array, source: Float64Array, places: Int32Array): void {
  // @wasm
  for (let k = 0; k < places.length; k++) target[k] = source[places[k]];
}

export function clear(vector: Float64Array): void {
  if (vector.length >= LONG_VECTOR) vector.fill(0);
  else for (let i = 0; i < vector.length; i++) vector[i] = 0;
}

export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  // @wasm
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

export function rescale(vector: Float64Array, factor: number): void {
  // @wasm
  for (let i = 0; i < vector.length; i++) vector[i] *= factor;
}

/** target = left · right, entry by entry, as far as `right` goes. */
export function multiplyHead(target: Float64Array, left: Float64Array, right: Float64Array): void {
  // @wasm
  for (let i = 0; i < right.length; i++) target[i] = left[i] * right[i];
}

export function isSame(left: Float64Array, right: Float64Array): boolean {
  // Object.is, because 1/x and atan2 tell 0 from −0, and NaN stands for an absent number.
  // @wasm
  for (let i = 0; i < left.length; i++) if (!Object.is(left[i], right[i])) return false;
  return true;
}

export function toArray(vector: Float64Array): number[] {
  const array = new Array<number>(vector.length);
  for (let i = 0; i < vector.length; i++) array[i] = vector[i];
  return array;
}

export function clamp(value: number, lower: number, upper: number): number {
  return value < lower ? lower : value > upper ? upper : value;
}

export function distance(left: Float64Array, right: Float64Array): number {
  let squares = 0;
  // @wasm
  for (let i = 0; i < left.length; i++) squares += (left[i] - right[i]) ** 2;
  return Math.sqrt(squares);
}

/** The sum of the first `count` entries' sizes. */
export function absoluteSum(vector: Float64Array, count: number): number {
  let total = 0;
  // @wasm
  for (let i = 0; i < count; i++) total += Math.abs(vector[i]);
  return total;
}

/** Σ |left·right|, the size of the terms of a dot product. */
export function absoluteDot(left: Float64Array, right: Float64Array): number {
  let total = 0;
  // @wasm
  for (let i = 0; i < left.length; i++) total += Math.abs(left[i] * right[i]);
  return total;
}

/** Fills the first `count` entries of `target` from `source`. */
export function copyHead(target: Float64Array, source: Float64Array, count: number): void {
  if (count >= LONG_VECTOR) target.set(source.length > count ? source.subarray(0, count) : source);
  else for (let i = 0; i < count; i++) target[i] = source[i];
}

export function excess(value: number, lower: number, upper: number): number {
  return Math.max(0, lower - value, value - upper);
}

export function join(head: Float64Array, tail: ArrayLike<number>): Float64Array {
  const joined = new Float64Array(head.length + tail.length);
  joined.set(head);
  joined.set(tail, head.length);
  return joined;
}

export function withinBounds(
  { lower, upper }: { readonly lower: Float64Array; readonly upper: Float64Array },
  x: ArrayLike<number>,
): Float64Array {
  const inside = new Float64Array(lower.length);
  for (let j = 0; j < inside.length; j++) inside[j] = clamp(x[j], lower[j], upper[j]);
  return inside;
}
