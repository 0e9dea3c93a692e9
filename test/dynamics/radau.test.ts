import { expect, test } from 'vitest';
import { combine, NODES, POINTS, SLOPES, WEIGHTS } from '../../src/dynamics/radau.js';

test.each([0, 1, 2, 3, 4, 5, 6, 7, 8])('the quadrature is exact for the power %i', (power) => {
  const values = POINTS.map((place) => place ** power);
  expect(combine(WEIGHTS, values)).toBeCloseTo(1 / (power + 1), 14);
});

test('the slopes are exact for the fifth power', () => {
  const values = NODES.map((place) => place ** 5);
  POINTS.forEach((place, i) => expect(combine(SLOPES[i], values)).toBeCloseTo(5 * place ** 4, 12));
});
