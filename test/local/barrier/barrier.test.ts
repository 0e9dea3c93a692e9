import { expect, it } from 'vitest';
import { partsFor } from '../support.js';

/** At x = 0.1 and z = 1, the barrier problem for μ = 0.1 is solved. */
const CENTRED = { variables: { x: { start: 0.1, lower: 0 } }, minimize: 'x' };
const JAMMED = { length: 1e-3, cut: 1, predictedDecrease: 50 };

it('is zero without bounds', () => {
  expect(partsFor({ variables: { x: {} }, minimize: 'x^2' }).barrier.mu).toBe(0);
});

it('keeps the first μ for one subproblem, then falls until the point no longer solves it', () => {
  const { barrier } = partsFor(CENTRED);
  barrier.lower();
  expect(barrier.mu).toBe(0.1);
  const error = barrier.lower();
  expect(barrier.mu).toBeCloseTo(0.02 ** 1.5, 15);
  expect(error).toBeCloseTo(0.1 - barrier.mu, 15);
});

it('stays while its problem is unsolved', () => {
  const { barrier } = partsFor({ ...CENTRED, minimize: '9 * x' });
  barrier.lower();
  expect(barrier.lower()).toBeCloseTo(8, 5);
  expect(barrier.mu).toBe(0.1);
});

it('rises after five steps in a row that the bounds cut short', () => {
  const { barrier } = partsFor(CENTRED);
  for (let step = 0; step < 4; step++) barrier.relieveJam(JAMMED);
  barrier.relieveJam({ ...JAMMED, cut: 1e-3 });
  for (let step = 0; step < 4; step++) barrier.relieveJam(JAMMED);
  expect(barrier.mu).toBe(0.1);
  barrier.relieveJam(JAMMED);
  expect(barrier.mu).toBe(5);
});

it('rises only five times, so that it still goes to zero', () => {
  const { barrier } = partsFor(CENTRED);
  const levels = Array.from({ length: 7 }, () => {
    barrier.cap(0.1);
    for (let step = 0; step < 5; step++) barrier.relieveJam(JAMMED);
    return barrier.mu;
  });
  expect(levels).toEqual([5, 5, 5, 5, 5, 0.1, 0.1]);
});
