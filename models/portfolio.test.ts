import { quadForm } from 'sharpopt';
import { assertFeasible, assertKkt, assertSolution } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { MARKET, portfolio } from './portfolio.js';

test('independent assets are held in inverse proportion to their variances', () => {
  const covariance = [
    [0.01, 0, 0],
    [0, 0.02, 0],
    [0, 0, 0.04],
  ];
  const { model } = portfolio({ returns: [0.03, 0.05, 0.08], covariance, cap: 1 }, 0);
  assertSolution(model.solve(), { objective: 1 / 175, values: { weight: [4 / 7, 2 / 7, 1 / 7] } });
});

test('the best return fills the best assets to their cap, and more is infeasible', () => {
  const { model, target } = portfolio(MARKET, 0.091);
  const greedy = { weight: [0, 0, 0.3, 0.35, 0.35] };
  assertFeasible(model, greedy);
  assertSolution(model.solve(), { values: greedy, tolerance: 1e-5 });
  target.set(0.1);
  assertSolution(model.solve(), { status: 'infeasible' });
});

test("the frontier's slope is the price of the return", () => {
  const { model, weights, target } = portfolio(MARKET, 0.07);
  const result = model.solve();
  assertKkt(model, result);
  const slope = result.sensitivity(quadForm(MARKET.covariance, weights), target);
  expect(slope).toBeCloseTo(-result.multiplier('return'), 5);

  const [low, high] = [0.0695, 0.0705].map((value) => {
    target.set(value);
    return model.solve({ warmStart: result }).objective;
  });
  expect(slope).toBeCloseTo((high - low) / 0.001, 4);
});
