/** Wraps a function so that it keeps every point it is called at. */
export function watched<Value>(evaluate: (x: Float64Array) => Value) {
  const points: number[][] = [];
  const watchedFunction = (x: Float64Array) => {
    points.push([...x]);
    return evaluate(x);
  };
  return Object.assign(watchedFunction, { points });
}

export const rosenbrock = ([x, y]: Float64Array) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;

export const bowl = ([x, y]: Float64Array) => (x - 3) ** 2 + 2 * (y + 1) ** 2 + (x - 3) * (y + 1);

/** An error in [−1, 1) that depends on every bit of the point. */
export function scatter(x: ArrayLike<number>, seed = 0) {
  let hash = seed + 1;
  for (const word of new Uint32Array(Float64Array.from(x).buffer)) {
    hash = Math.imul(hash ^ word, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    hash ^= hash >>> 13;
  }
  return hash / 2 ** 31;
}

export function distance(x: readonly number[], expected: readonly number[]) {
  return Math.max(...expected.map((value, j) => Math.abs(x[j] - value)));
}

/** Hock and Schittkowski's problem 71: the objective, the product and the sum of squares. */
export const hs71 = ([a, b, c, d]: Float64Array) => [
  a * d * (a + b + c) + c,
  a * b * c * d,
  a * a + b * b + c * c + d * d,
];
export const HS71 = { objective: 17.0140173, x: [1, 4.7429996, 3.82115, 1.3794083] };
