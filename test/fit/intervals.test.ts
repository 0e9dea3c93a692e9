import { describe, expect, test } from 'vitest';
import { fit, OptionError } from 'sharpopt';
import { studentQuantile } from '../../src/statistics/quantiles.js';
import { grid, lineThrough, normalNoise, relativeError } from './noise.js';

const LINE = 'y = slope * x + intercept';
/** From SciPy's t.ppf, for 95% with 10 degrees of freedom. */
const T_10 = 2.2281388519649385;

test.each([
  [0.95, 1, Math.tan(0.475 * Math.PI)],
  [0.95, 10, T_10],
  [0.99, 7, 3.4994832973505026],
  [0.95, 1000, 1.9623390808264074],
  [0.95, Infinity, 1.959963984540054],
])("Student's quantile for %d with %d degrees", (level, degrees, expected) => {
  expect(relativeError(studentQuantile(level, degrees), expected)).toBeLessThan(1e-9);
});

test("a line has the textbook's intervals and band", () => {
  const noise = normalNoise(2);
  const x = grid(12, 1990, 2020);
  const y = x.map((year) => 3 * year + noise());
  const { slope, intercept, variance, covariance } = lineThrough(x, y);
  const found = fit(LINE, { data: { x, y } });
  const reach = T_10 * Math.sqrt(variance * covariance[0][0]);
  expect(
    relativeError(
      found.interval('slope').map((end) => end - slope),
      [-reach, reach],
    ),
  ).toBeLessThan(1e-5);
  const at = [1900, 2005, 2020];
  const { low, high } = found.band({ x: at }, 0.95);
  const widths = at.map(
    (year) => T_10 * Math.sqrt(variance * (1 / 12 + (year - 2005) ** 2 * covariance[0][0])),
  );
  expect(
    relativeError(
      at.map((year, k) => high[k] - slope * year - intercept),
      widths,
    ),
  ).toBeLessThan(1e-6);
  expect(
    relativeError(
      at.map((year, k) => slope * year + intercept - low[k]),
      widths,
    ),
  ).toBeLessThan(1e-6);
  expect(() => found.interval('slope', 95)).toThrow(OptionError);
  expect(() => found.interval('slop')).toThrow('no parameter "slop"');
});

describe('a decay', () => {
  const x = grid(12, 0, 5);
  const curve = (t) => 10 * Math.exp(-t / 2);
  const measured = (seed) => {
    const noise = normalNoise(seed);
    return { x, y: x.map((t) => curve(t) + noise()) };
  };

  test('has the lopsided interval of its profile, and leaves its model as it was', () => {
    const data = measured(1);
    const found = fit('y = a * exp(-x / tau)', { data });
    const before = String(found.model);
    const profile = (tau) => {
      const total = (term) =>
        x.reduce((sum, t, row) => sum + term(Math.exp(-t / tau), data.y[row]), 0);
      return total((_, y) => y * y) - total((e, y) => e * y) ** 2 / total((e) => e * e);
    };
    const [low, high] = found.interval('tau', 0.95);
    const rises = [low, high].map((end) => profile(end) / found.result.objective - 1);
    expect(relativeError(rises, [T_10 ** 2 / 10, T_10 ** 2 / 10])).toBeLessThan(1e-4);
    expect(high - found.values.tau).toBeGreaterThan(1.1 * (found.values.tau - low));
    expect(String(found.model)).toBe(before);
  });

  test.each([{}, { sigma: 1 }, { loss: 'huber', sigma: 1 }])(
    'is covered at the stated rate with %o',
    (options) => {
      const [runs, level] = [300, 0.8];
      const hits = [0, 0];
      for (let seed = 0; seed < runs; seed++) {
        const found = fit('y = a * exp(-x / tau)', {
          data: measured(seed),
          parameters: { a: 9, tau: 1 },
          ...options,
        });
        const [low, high] = found.interval('tau', level);
        const band = found.band({ x: [1.5] }, level);
        hits[0] += Number(low < 2 && 2 < high);
        hits[1] += Number(band.low[0] < curve(1.5) && curve(1.5) < band.high[0]);
      }
      const deviation = Math.sqrt((level * (1 - level)) / runs);
      for (const count of hits) expect(Math.abs(count / runs - level)).toBeLessThan(3 * deviation);
    },
  );
});

test('an end that the data do not limit is open, or the bound', () => {
  const data = { x: [1, 2, 3, 4, 5], y: [1.1, 1.8, 3.2, 3.7, 4.9] };
  const found = fit('y = top * x / (half + x)', { data });
  // The lower end is from SciPy's brentq on the profile.
  expect(found.interval('half')).toEqual([expect.closeTo(6.6274, 2), Infinity]);
  expect(found.summary()).toMatch(/\nhalf .* 7 to ∞\n/);
  expect(found.summary()).toContain('Warning: The data does not determine "top", "half"');
  const bounded = fit('y = top * x / (half + x)', { data, parameters: { half: { upper: 500 } } });
  expect(bounded.interval('half')[1]).toBe(500);
});

test('a band exists where the curve is determined, even if the parameters are not', () => {
  const data = { x: [1, 2, 3, 4], flag: [0, 0, 0, 0], y: [2, 4.2, 5.9, 8.1] };
  const { high } = fit('y = p * q * x + step * flag', { data }).band({ x: [5, 5], flag: [0, 1] });
  expect(high).toEqual([
    expect.closeTo(fit('y = a * x', { data }).band({ x: [5] }).high[0], 7),
    NaN,
  ]);
});

test('a step lies between its two rows, and a fit that is not optimal has no interval', () => {
  const data = { x: [1, 2, 3, 4, 5, 6], y: [0.1, 0, -0.1, 5, 5.1, 4.9] };
  const found = fit('y = ifElse(x < s, a, b)', { data });
  expect(found.interval('s')).toEqual([expect.closeTo(3, 3), expect.closeTo(4, 3)]);
  expect(found.message).toContain('At a jump, and so with no standard error: "s"');
  const stopped = fit(LINE, { data, parameters: { slope: 0, intercept: 0 }, maxIterations: 0 });
  expect([stopped.interval('slope'), stopped.band({ x: [1] }).low]).toEqual([[NaN, NaN], [NaN]]);
});
