import { assertDerivatives, assertEveryMethod, assertKkt, assertSolution } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { curveFit, SAMPLE } from './curve-fit.js';

const truth = (time: number) => 7 * Math.exp(-1.5 * time) + 3 * Math.exp(-0.2 * time);
const exact = { ...SAMPLE, values: SAMPLE.times.map(truth) };

test('exact measurements give back the curve that made them', () => {
  const { model } = curveFit(exact);
  assertDerivatives(model);
  assertEveryMethod(
    model,
    { objective: 0, values: { amount: { fast: 7, slow: 3 }, rate: { fast: 1.5, slow: 0.2 } } },
    { methods: ['fixed-t', 'joint', 'phr'] },
  );
});

test('noisy measurements are fitted better than by the true curve, and near it', () => {
  const { model, curve } = curveFit(SAMPLE);
  const result = model.solve();
  assertSolution(result, { multipliers: { 'distinct phases': 0 } });
  const errors = SAMPLE.times.map((time, i) => truth(time) / SAMPLE.values[i] - 1);
  expect(result.objective).toBeLessThan(Math.hypot(...errors) ** 2);
  const error = result.standardError(curve(5));
  expect(Math.abs(result.value(curve(5)) - truth(5))).toBeLessThan(2 * error);
  expect(error).toBeLessThan(0.03 * truth(5));
});

test('rates that must be further apart than the truth end on that limit', () => {
  const { model, rates } = curveFit(exact, 10);
  const result = model.solve();
  assertKkt(model, result);
  expect(result.value(rates.fast.div(rates.slow))).toBeCloseTo(10, 5);
});
