import { external, interpolate, Model } from 'sharpopt';
import { expect, test } from 'vitest';
import { bowl, distance, scatter, watched } from './helpers.js';

test('either picks the better side, with promises and with noise', async () => {
  const noisy = (x: Float64Array) => bowl(x) + 1e-7 * scatter(x);
  for (const evaluate of [bowl, noisy, async (x: Float64Array) => bowl(x)]) {
    const f = watched<number | Promise<number>>(evaluate);
    const model = new Model();
    const [x, y] = model.vars('x', 2);
    model.minimize(external(f, [x, y])).either(
      [
        [x, '<=', 1],
        [x, '>=', 4],
      ],
      { name: 'side' },
    );
    const result = await model.solveAsync();
    expect([result.status, result.isGlobal]).toEqual(['optimal', false]);
    expect(distance(result.x, [4, -1.25])).toBeLessThan(1e-3);
    expect(result.chosen('side')).toEqual([1]);
    expect(result.summary()).toContain('side');
    expect(result.evaluations).toBe(new Set(f.points.map(String)).size);
    await expect(model.solveAsync({ maxEvaluations: 12 })).resolves.toMatchObject({
      status: 'iteration-limit',
    });
  }
});

test('oneOf, orZero and implies hold beside a constraint on a box', () => {
  const model = new Model();
  const pipe = model.var('pipe', { oneOf: [2, 3, 5] });
  const pump = model.var('pump', { lower: 1, upper: 4, orZero: true });
  const open = model.var('open', { binary: true });
  const need = model.param('need', 12);
  const flow = external(([d, p]) => d * d + 2 * p, [pipe, pump]);
  model.minimize(pipe.mul(2).add(pump).add(open.mul(0.5))).greaterEqual(flow, need);
  const result = model.implies([open, '==', 0], [pump, '==', 0]).solve();
  expect(result.status).toBe('optimal');
  expect(distance(result.x, [3, 1.5, 1])).toBeLessThan(1e-6);
  expect(result.sensitivity(pump, need)).toBeCloseTo(0.5, 4);
});

test('an output is compared through a variable, and may feed a table', () => {
  const model = new Model();
  const x = model.var('x', { start: 2, lower: 0, upper: 5 });
  const square = external(([t]) => t * t, [x], { name: 'square' });
  model.minimize(interpolate(square, [0, 4, 9, 25], [5, 1, 4, 5]));
  expect(model.solve().x[0]).toBeCloseTo(2, 6);
  const level = model.var('level');
  model.equal(level, square).either([
    [level, '<=', 1],
    [level, '>=', 16],
  ]);
  expect(model.solve().x[0]).toBeCloseTo(1, 6);
  model.either(
    [
      [square, '<=', 1],
      [x, '>=', 4],
    ],
    { name: 'direct' },
  );
  expect(() => model.solve()).toThrow('The choice "direct" compares the black box "square"');
});
