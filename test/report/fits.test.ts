import { expect, test } from 'vitest';
import { fit } from 'sharpopt';
import { fitsOf } from '../../src/report/fits.js';
import { grid } from '../fit/noise.js';

const data = { x: [3, 0, 1, 2], z: [1, 0, 0, 1], y: [8, 1, 3, 4] };
const parameters = { a: 0, b: 0 };
const pictureOf = (formula, options = {}) =>
  fitsOf([fit(formula, { data, parameters, ...options }).result])[0];
const near = (points) => points.map((point) => point.map((value) => expect.closeTo(value, 6)));

test('a fit of one column is a curve over its data, with the residuals', () => {
  const { title, axis, data: dots, lines, residuals } = pictureOf('y = a * x + b', { sigma: 2 });
  expect([title, axis, dots]).toEqual([
    'y',
    'x',
    [
      [0, 1],
      [1, 3],
      [2, 4],
      [3, 8],
    ],
  ]);
  expect(residuals.points).toEqual(
    near([
      [0, 0.3],
      [1, 0.1],
      [2, -1.1],
      [3, 0.7],
    ]),
  );
  expect(lines[0].points.length).toBeGreaterThan(100);
  expect(lines[0].points).toEqual(near(lines[0].points.map(([x]) => [x, 2.2 * x + 0.7])));
});

test.each(['huber', 'cauchy', 'absolute'])('so is one under the %s loss', (loss) => {
  expect(pictureOf('y = a * x + b', { loss }).data).toHaveLength(4);
});

test('several columns are drawn along the rows, and a residual with no two sides not at all', () => {
  expect(pictureOf('y = a * x + b * z').axis).toBe('row');
  expect(pictureOf('y - a * x - b')).toBeUndefined();
});

test('a sample of many rows keeps the outlier', () => {
  const x = grid(20_000, 0, 1);
  const picture = pictureOf('y = a * x + b', { data: { x, y: x.with(7777, 50) } });
  expect(picture.data.length).toBeLessThan(2000);
  expect(picture.data).toContainEqual([x[7777], 50]);
});
