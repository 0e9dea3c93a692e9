import { expect, test } from 'vitest';
import { exp, fit } from 'sharpopt';
import { CURVES, measure } from './curves.js';
import { grid, normalNoise } from './noise.js';

const near = (values, digits) =>
  Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, digits)]),
  );
const dataOf = (x, curve, deviation = 0.01) => {
  const noise = normalNoise(3);
  return { x, y: x.map((place, row) => curve(place, row) + deviation * noise()) };
};
const WAVE = 'y = a * sin(w * x + p)';
const wave = dataOf(grid(200, 0, 19.9), (x) => 2 * Math.sin(7 * x - 1));

test.each(Object.entries(CURVES))(
  'with no starts, %s fits as well as the curve that made it',
  (_, curve) => {
    const { formula, data, squares } = measure(curve, 1);
    const found = fit(formula, { data });
    expect(found.status).toBe('optimal');
    expect(found.result.objective).toBeLessThan(squares);
  },
);

test.each([0, 1, 2, 3])(
  'of the points that give one curve, the usual one is found from seed %d',
  (seed) => {
    expect(fit(WAVE, { data: wave, seed }).values).toEqual(near({ a: 2, w: 7, p: -1 }, 1));
  },
);

test('bounds and starts that are given are kept to', () => {
  const alias = 7 + 20 * Math.PI;
  const bounded = fit(WAVE, {
    data: wave,
    parameters: { w: { lower: 68, upper: 72 }, a: { upper: 0 } },
  });
  expect([bounded.values.w, bounded.values.a]).toEqual([
    expect.closeTo(alias, 1),
    expect.closeTo(-2, 1),
  ]);
  const started = fit(WAVE, { data: wave, parameters: { w: alias } });
  expect(started.values.w).toBeCloseTo(alias, 1);
  expect(Object.keys(started.values)).toEqual(['a', 'w', 'p']);
});

test('outliers do not mislead the search under a robust loss', () => {
  const data = dataOf(grid(300, 0, 100), (x, row) =>
    row % 37 === 5 ? 999 : 5 * Math.exp(-(((x - 61) / 4) ** 2)),
  );
  const found = fit('y = a * exp(-((x - m) / s)^2)', { data, loss: 'cauchy' });
  expect(found.values).toEqual(near({ a: 5, m: 61, s: 4 }, 1));
});

test('beyond the sample, a fast wave is found and a step is placed between the right rows', () => {
  const x = grid(20_000, 0, 19_999);
  expect(fit(WAVE, { data: dataOf(x, (t) => Math.sin(2.1 * t), 0.5) }).values.w).toBeCloseTo(
    2.1,
    4,
  );
  const { values } = fit('y = ifElse(x < s, a, b)', {
    data: dataOf(x, (t) => (t <= 7777 ? 1 : 2)),
  });
  expect(Math.ceil(values.s)).toBe(7778);
});

test('a function needs only the names of its parameters, and sums over rows may occur', () => {
  const data = dataOf(grid(30, 0, 1e4), (x) => 5 * Math.exp(-x / 2e3), 1e-6);
  const found = fit(({ a, tau, x, y }) => [y, a.mul(exp(x.neg().div(tau)))], {
    data,
    parameters: { a: {}, tau: {} },
  });
  expect(found.values).toEqual(near({ a: 5, tau: 2e3 }, 1));
  const shares = fit('y / sum(y) = first * exp(-x / tau)', { data });
  expect(shares.values.tau).toBeCloseTo(2e3, 1);
});

test('a name that is nearly a column is fitted with a warning, unless it has a start', () => {
  const data = { time: [1, 2, 3, 4], Temperature: [5, 3, 8, 6], v: [1, 1, 2, 2], y: [2, 4, 6, 9] };
  expect(fit('y = a * time + temprature', { data }).warnings).toEqual([
    '"temprature" is fitted as a parameter. Did you mean the column Temperature?',
  ]);
  expect(
    fit('y = a * time + temprature', { data, parameters: { temprature: 0 } }).warnings,
  ).toEqual([]);
  expect(fit('y = v0 * time + time0', { data }).warnings).toEqual([]);
});

test.each([
  ['count = a * "Time (s)"', 'no column "count". Did you mean counts?'],
  ['counts = a * exp(-time / tau)', 'no column "time". Did you mean "Time (s)"?'],
  ['counts = a * Time (s)', 'in double quotes: "Time (s)"'],
  [
    'counts = a * x + b',
    'No name on the right is a column of the data. The columns are "Time (s)", counts.',
  ],
  ['counts = 2 * "Time (s)"', 'has no parameter'],
  ['counts = a * ln("Time (s)")', 'The natural logarithm is log(x).'],
  ['counts = pow("Time (s)", n)', 'Write a power as x^2.'],
  ['counts = a * Exp("Time (s)")', 'Write exp(…).'],
])('%s is refused', (formula, cause) => {
  expect(() => fit(formula, { data: { 'Time (s)': [1, 2, 3], counts: [2, 4, 7] } })).toThrow(cause);
});
