import { expect, it } from 'vitest';
import { Model, SensitivityError, abs, exp, expr, log, sum, sumSquares } from 'sharpopt';
import { grid, lineThrough, normalNoise, relativeError } from '../fit/noise.js';

const noise = normalNoise(3);
const xs = grid(50, 0, 10);
const ys = xs.map((x) => 2 * x + 1 + noise());

it('a sum of squares has the same errors over columns and written by hand', () => {
  const { covariance, variance } = lineThrough(xs, ys);
  const model = new Model();
  const [a, b] = model.vars(2);
  const { x, y } = model.columns({ x: xs, y: ys });
  for (const objective of [
    sumSquares(a.mul(x).add(b).sub(y)),
    sumSquares(xs, (value, i) => a.mul(value).add(b).sub(ys[i])),
  ]) {
    const result = model.minimize(objective).solve();
    expect(
      relativeError(result.covariance([a, b], { objective: 'chi-squared' }), covariance),
    ).toBeLessThan(1e-9);
    const [[aa, ab], [, bb]] = covariance;
    const errors = result.standardError({ a, atFive: a.mul(5).add(b) });
    const expected = [aa, 25 * aa + 10 * ab + bb].map((entry) => Math.sqrt(variance * entry));
    expect(relativeError(Object.values(errors), expected)).toBeLessThan(1e-9);
  }
});

it('an active constraint holds its quantity, and a slack one nothing', () => {
  const model = new Model();
  const [a, b] = model.vars(2);
  const { x, y } = model.columns({ x: xs, y: ys });
  model
    .minimize(sumSquares(a.mul(x).add(b).sub(y)))
    .lessEqual(a.add(b), 2)
    .lessEqual(a, 100);
  const result = model.solve();
  // With b = 2 − a, it is a line through the point (1, 2).
  const expected = Math.sqrt(
    result.objective / 49 / xs.reduce((total, value) => total + (value - 1) ** 2, 0),
  );
  expect(relativeError(result.standardError([a, b]), [expected, expected])).toBeLessThan(1e-9);
  expect(result.standardError(a.add(b))).toBeLessThan(1e-12);
});

it('what the data determine has an error even where its parts have none', () => {
  const model = new Model();
  const [p, q, b] = model.vars(3, { start: 1 });
  const { x, y } = model.columns({ x: xs, y: ys });
  const result = model.minimize(sumSquares(p.mul(q).mul(x).add(b).sub(y))).solve();
  const { covariance, variance } = lineThrough(xs, ys);
  expect(result.standardError([p, q])).toEqual([NaN, NaN]);
  expect(
    relativeError(result.standardError(p.mul(q)), Math.sqrt(variance * covariance[0][0])),
  ).toBeLessThan(1e-6);
});

it.each([1, -1])('a normal likelihood times %d has its closed forms', (sign) => {
  const model = new Model();
  const [mean, sigma] = [model.var('mean'), model.var('sigma', { start: 1, lower: 0 })];
  const y = model.column(
    'y',
    ys.map((value) => value * 1e-6),
  );
  const likelihood = sum(expr`-log(${sigma}) - ((${y} - ${mean}) / ${sigma})^2 / 2`);
  const result = (sign > 0 ? model.maximize(likelihood) : model.minimize(likelihood.neg())).solve();
  const spread = result.value(sigma);
  expect(
    relativeError(result.standardError([mean, sigma]), [spread / Math.sqrt(50), spread / 10]),
  ).toBeLessThan(1e-8);
  expect(() => result.standardError(mean, { objective: 'squares' })).toThrow('no sum of squares');
});

it('shares that add up to 1 have the multinomial errors', () => {
  const counts = [30, 50, 120];
  const model = new Model();
  const shares = model.vars('p', 3, { start: 0.3, lower: 0 });
  const result = model
    .maximize(sum(shares, (p, k) => log(p).mul(counts[k])))
    .equal(sum(shares), 1)
    .solve();
  const expected = counts.map((count) => Math.sqrt(((count / 200) * (1 - count / 200)) / 200));
  expect(relativeError(result.standardError(shares), expected)).toBeLessThan(1e-8);
});

it('a likelihood names no error for what it cannot tell apart', () => {
  const model = new Model();
  const [p, q] = model.vars(2);
  const counts = model.column('counts', [3, 5, 4, 8]);
  const result = model.minimize(sum(exp(p.add(q)).sub(counts.mul(p.add(q))))).solve();
  expect(result.standardError([p, q, p.add(q)])).toEqual([
    NaN,
    NaN,
    expect.closeTo(1 / Math.sqrt(20), 8),
  ]);
});

it('there are none at a kink, or without an optimum', () => {
  const model = new Model();
  const c = model.var('c');
  model.minimize(sum(abs(model.column('y', [1, 2, 7]).sub(c))));
  expect(() => model.solve().standardError(c)).toThrow('on the kink of');
  expect(() => model.solve({ maxIterations: 0 }).standardError(c)).toThrow(SensitivityError);
});

it('refuses the standard error of a sum of squares on a kink', () => {
  const model = new Model();
  const a = model.var('a', { start: 1 });
  const result = model.minimize(expr`(max(${a}, 0) + 1)^2 + (${a} - 0.5)^2`).solve();
  expect(() => result.standardError(a)).toThrow(/on the kink of max/);
});
