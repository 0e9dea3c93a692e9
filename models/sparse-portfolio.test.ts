import { assertFeasible, assertKkt } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { MANDATE, market, sparsePortfolio } from './sparse-portfolio.js';

test('of 8 assets, the best 3 are those that trying every choice finds', () => {
  const { model, held } = sparsePortfolio({
    ...MANDATE,
    ...market(8),
    mostAssets: 3,
    smallest: 0.3,
    largest: 0.6,
  });
  const results = [model.solve(), model.solve({ method: 'exact' })];
  let least = Infinity;
  for (let choice = 0; choice < 2 ** held.length; choice++) {
    const bits = held.map((_, k) => (choice >> k) & 1);
    if (![2, 3].includes(bits.reduce((a, b) => a + b))) continue;
    held.forEach((variable, k) => variable.set({ lower: bits[k], upper: bits[k] }));
    const { status, objective } = model.solve({ relax: true });
    if (status === 'optimal') least = Math.min(least, objective);
  }
  for (const { objective } of results) expect(objective).toBeCloseTo(least, 6);
});

test('at most 10 of 50 assets are held, none below its least size, and exact proves the choice', () => {
  const { model, weights, held } = sparsePortfolio(MANDATE);
  const result = model.solve();
  expect(result.status).toBe('optimal');
  assertFeasible(model, result);
  assertKkt(model, result);
  const shares = result.value(weights).filter((_, k) => result.value(held[k]) === 1);
  expect(shares.length).toBeLessThanOrEqual(10);
  expect(Math.min(...shares)).toBeGreaterThan(0.05 - 1e-7);
  expect(model.solve({ relax: true }).objective).toBeLessThan(result.objective - 1e-4);

  const { certificate } = model.solve({ method: 'exact', warmStart: result });
  expect(certificate?.bound).toBeCloseTo(result.objective, 5);
}, 120_000);
