import { expect, test } from 'vitest';
import { COUNTS, decay } from './decay.js';

test('the lifetime that made the counts lies within two errors', () => {
  const { values, standardErrors } = decay(COUNTS);
  expect(Math.abs(values.tau - 4e-9)).toBeLessThan(2 * standardErrors.tau);
});

test('four times the counts halve the error', () => {
  const [few, many] = [1, 4].map((factor) => decay(COUNTS.map((count) => factor * count)));
  expect(many.standardErrors.tau / few.standardErrors.tau).toBeCloseTo(0.5, 8);
});
