import { expect, test } from 'vitest';
import { erf } from '../../src/operators/erf.js';

// From the C library's erf.
test.each([
  [1e-300, 1.1283791670955126e-300],
  [1e-8, 1.1283791670955126e-8],
  [0.1, 0.1124629160182849],
  [0.5, 0.5204998778130465],
  [1.0, 0.8427007929497149],
  [1.5, 0.9661051464753108],
  [1.999, 0.9953015566513705],
  [2.0, 0.9953222650189527],
  [2.5, 0.999593047982555],
  [3.5, 0.9999992569016276],
  [5.0, 0.9999999999984626],
  [5.9, 0.9999999999999999],
  [7.0, 1.0],
])('erf(%d) is right to a few units in the last place', (x, expected) => {
  expect(Math.abs(erf(x) / expected - 1)).toBeLessThan(5 * Number.EPSILON);
  expect(erf(-x)).toBe(-erf(x));
});

test('erf has its limits', () => {
  expect([0, Infinity, -Infinity, NaN].map(erf)).toEqual([0, 1, -1, NaN]);
});
