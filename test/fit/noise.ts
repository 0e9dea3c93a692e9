import { seededRandom } from '../../src/problem/random.js';

/** Standard normal numbers, by Box and Muller's method. */
export function normalNoise(seed) {
  const random = seededRandom(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

export function grid(count, from, to) {
  return Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));
}

/** Weighted least squares for a straight line, in closed form. The covariance is for weights of 1/σ². */
export function lineThrough(x, y, weights = x.map(() => 1)) {
  const total = (term) => x.reduce((sum, _, i) => sum + weights[i] * term(i), 0);
  const count = total(() => 1);
  const [meanX, meanY] = [total((i) => x[i]) / count, total((i) => y[i]) / count];
  const spread = total((i) => (x[i] - meanX) ** 2);
  const slope = total((i) => (x[i] - meanX) * (y[i] - meanY)) / spread;
  const intercept = meanY - slope * meanX;
  const variance = total((i) => (y[i] - intercept - slope * x[i]) ** 2) / (x.length - 2);
  const covariance = [
    [1 / spread, -meanX / spread],
    [-meanX / spread, 1 / count + meanX ** 2 / spread],
  ];
  return { slope, intercept, variance, covariance };
}

export function relativeError(actual, expected) {
  const wanted = [expected].flat(3);
  return Math.max(...[actual].flat(3).map((value, k) => Math.abs(value / wanted[k] - 1)));
}
