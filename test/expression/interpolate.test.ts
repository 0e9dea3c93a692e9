import { describe, expect, test } from 'vitest';
import { expr, fit, interpolate, LimitError, Model, parse, sum } from '../../src/index.js';
import { assertDerivatives, assertKkt, assertSolution } from '../../src/testing/index.js';

const XS = [0, 1, 2.5, 3, 5];
const YS = [1, 1.2, 4, 4.1, 0];

function valuesOf(curve, places, xs = XS, ys = YS) {
  return new Model().solve().value(places.map((at) => interpolate(at, xs, ys, { curve })));
}

describe.each(['linear', 'monotone', 'cubic'])('the %s curve', (curve) => {
  test('goes through its points, and on straight', () => {
    expect(valuesOf(curve, XS)).toEqual(YS.map((y) => expect.closeTo(y, 13)));
    for (const [a, b, c] of [valuesOf(curve, [0, -1, -2]), valuesOf(curve, [5, 7, 9])])
      expect(a - 2 * b + c).toBeCloseTo(0, 12);
  });

  test('is printed as a formula that reads back', () => {
    const x = new Model().var('x');
    const text = String(interpolate(x.mul(2), [-1, 0, 4], [3, -2.5, 0], { curve }));
    expect(text).toMatch(/^interpolate\w*\(x\*2, \[-1, 0, 4\], \[3, -2.5, 0\]\)$/);
    expect(String(parse(text, { x }))).toBe(text);
  });

  test('has its global maximum proved by exact', () => {
    const model = new Model();
    const x = model.var('x', { lower: -1, upper: 6 });
    const result = model.maximize(interpolate(x, XS, YS, { curve })).solve({ method: 'exact' });
    const highest = Math.max(
      ...valuesOf(
        curve,
        Array.from({ length: 701 }, (_, k) => 2.5 + k / 700),
      ),
    );
    expect(result.certificate.bound).toBeCloseTo(highest, 4);
  });

  test('fits a shift over columns', () => {
    const t = Array.from({ length: 40 }, (_, k) => k / 8);
    const y = valuesOf(
      curve,
      t.map((at) => at - 0.37),
    );
    const found = fit(({ t, y, delay }) => [y, interpolate(t.sub(delay), XS, YS, { curve })], {
      data: { t, y },
      parameters: { delay: 0.1 },
    });
    expect(found.values.delay).toBeCloseTo(0.37, 7);
  });
});

test('the cubic curve is the natural spline', () => {
  // Through (0, 0), (1, 1) and (2, 0) that is 1.5 x − 0.5 x³ on the first half.
  expect(valuesOf('cubic', [0.5, 1.5, -1], [0, 1, 2], [0, 1, 0])).toEqual(
    [0.6875, 0.6875, -1.5].map((y) => expect.closeTo(y, 14)),
  );
});

test('the monotone curve never overshoots', () => {
  const values = valuesOf(
    'monotone',
    Array.from({ length: 301 }, (_, k) => k / 100),
  );
  expect(values.every((value, k) => k === 0 || value >= values[k - 1])).toBe(true);
});

test.each(['monotone', 'cubic'])(
  'the %s curve has derivatives and sensitivities, at a point of the table too',
  (curve) => {
    const model = new Model();
    const x = model.var('x', { start: 1.7 });
    const level = model.param('level', 1.2);
    model.equal(interpolate(x, XS, YS, { curve }), level);
    assertDerivatives(model);
    const result = model.solve();
    expect(result.value(x)).toBeCloseTo(1, 7);
    const [below, above] = valuesOf(curve, [1 - 1e-7, 1 + 1e-7]);
    expect(result.sensitivity(x, level) * ((above - below) / 2e-7)).toBeCloseTo(1, 4);
  },
);

test('a convex tariff is solved without a search, even with collinear points', () => {
  const model = new Model();
  const load = model.var('load');
  const result = model
    .maximize(
      expr`0.25 * ${load} - interpolate(${load}, [0, 0.1, 0.3, 100, 250], [0, 0.01, 0.03, 10, 55])`,
    )
    .solve();
  assertSolution(result, { values: [100] });
  expect(result.message).toMatch(/^Found the global optimum/);
});

test('a price break gets its best segment, not the nearest', () => {
  const model = new Model();
  const load = model.var('load', { lower: 0, upper: 300, start: 5 });
  const result = model
    .minimize(interpolate(load, [0, 100, 250], [0, 30, 40]).sub(load.mul(0.2)))
    .solve();
  assertSolution(result, { values: [300] });
  expect(result.isGlobal).toBe(true);
  assertKkt(model, result);
});

test('so does one on a sum over columns', () => {
  const model = new Model();
  const share = model.var('share', { lower: 0, upper: 1 });
  const used = sum(model.column('use', [100, 50, 150]).mul(share));
  assertSolution(
    model.minimize(interpolate(used, [0, 100, 250], [0, 30, 40]).sub(used.mul(0.2))).solve(),
    { values: [1] },
  );
});

test.each([
  [[0, 2, 1], [0, 0, 0], /point 2 has 1 after 2/],
  [[0, 1, 1], [0, 0, 0], /Points 1 and 2 .* both have x = 1/],
  [[0, 1, 2], [0, NaN, 0], /The y of point 1/],
  [[0, 1, 2], [0, 1], /differ in length: 3 and 2/],
  [[0], [0], /at least 2 points/],
  [Array.from({ length: 1001 }, (_, k) => k), [], LimitError],
])('the bad table %# is refused', (xs, ys, error) => {
  expect(() => interpolate(1, xs, ys)).toThrow(error);
});
