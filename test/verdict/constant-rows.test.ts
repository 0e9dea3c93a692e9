import { expect, test } from 'vitest';
import { expr, Model, sum } from '../../src/index.js';

// Once the integers are fixed, such a row holds but for rounding. That remainder must not set its scale.

test('a row that fixed variables cancel does not hide the best integer point', () => {
  const model = new Model();
  const [a, b] = model.vars('v', 2);
  const size = model.var('size', { lower: -0.02, upper: 0.06 });
  const [first, rest] = [model.var({ lower: 0, upper: 40 }), model.var({ lower: 0 })];
  const z = model.vars('z', 3, { binary: true });
  const tariff = expr`interpolate(250 - 1e5 * ${a}, [-300, -200, 200, 400], [6, -2, -4, -2])`;
  const misses = expr`(${a} / 0.001)^2 + (${b} / 0.0001 + 2.5)^2 + (${size} / 0.01 - 3)^2`;
  model
    .maximize(expr`(${misses} + 4 - 0.15 * ${first} + 0.3 * ${rest} + ${tariff}) * -10000`)
    .lessEqual(expr`(-${b} / 0.0001 - ${size} / 0.01) * 10`, 0)
    .equal(expr`(${a} / 0.001 * -2 + ${b} / 0.0001 * -2 - 3.5) * 10 + 10 - ${first} - ${rest}`, 0)
    .equal(sum(z), 1)
    .equal(expr`${size} - 0.02 * ${z[1]} - 0.08 * ${z[2]}`, -0.02);
  expect(model.solve().objective).toBeCloseTo(-40312.5, 2);
});

test('nor that a model is unbounded', () => {
  const model = new Model();
  const [x, size] = [model.var('x'), model.var('size', { oneOf: [-0.04, -0.01, 0.05] })];
  model.maximize(expr`2 * ${x} - 250 * ${size}`).greaterEqual(size, 0.025 / 3);
  expect(model.solve({ timeLimit: 20 }).status).toBe('unbounded');
});
