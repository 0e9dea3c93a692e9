import { expm1, log1p, Model } from 'sharpopt';
import { expect, test } from 'vitest';

// Each starts at the worse of two local minima.
test.each([
  ['log1p', (x) => log1p(x).sub(x), -0.9, 2, 2, Math.log(0.1) + 0.9],
  ['expm1', (x) => x.sub(expm1(x)), -2, 2, -2, 2 - Math.expm1(2)],
])('exact certifies a minimum of %s', (_, objective, lower, upper, start, least) => {
  const model = new Model();
  model.minimize(objective(model.var({ lower, upper, start })));
  const result = model.solve({ method: 'exact' });
  expect(result.status).toBe('optimal');
  expect(result.objective).toBeCloseTo(least, 6);
  expect(result.certificate.bound).toBeLessThanOrEqual(least);
  expect(result.certificate.gap).toBeLessThanOrEqual(1e-6);
});

test("exact keeps to log1p's domain in a box that reaches past the pole", () => {
  const model = new Model();
  const x = model.var({ lower: -5, upper: 5 });
  const result = model.minimize(x).greaterEqual(log1p(x), -2).solve({ method: 'exact' });
  expect(result.status).toBe('optimal');
  expect(result.objective).toBeCloseTo(Math.expm1(-2), 6);
  expect(result.certificate.bound).toBeLessThanOrEqual(Math.expm1(-2));
});
