import fc from 'fast-check';
import { expect, it } from 'vitest';
import { dot, Model, sum } from 'sharpopt';
import { expectNear, LOCAL_METHODS } from './support.js';

const N = 5;
const number = fc.integer({ min: -9, max: 9 });
const vector = fc.array(number, { minLength: N, maxLength: N });
const kind = fc.constantFrom('equal', 'active', 'slack');
const row = fc.record({
  normal: vector,
  kind,
  weight: fc.integer({ min: 0, max: 9 }),
  scale: fc.constantFrom(1e-4, 1, 1e4),
});
const inner = (left, right) => left.reduce((total, value, j) => total + value * right[j], 0);

/** A convex program built around its own KKT point. Rows may be redundant, weakly active or badly scaled. */
function programAround(solution, start, rows, bounded) {
  const model = new Model();
  const lower = (j) =>
    bounded[j] > 4 ? solution[j] : bounded[j] > 0 ? solution[j] - 1 : -Infinity;
  const x = model.vars('x', N, { start, lower });
  const squares = sum(x, (value, j) => value.sub(solution[j]).pow(2));
  const slope = bounded.map((pressure) => Math.max(0, pressure - 5));
  for (const { normal, kind, weight, scale } of rows) {
    const plane = dot(normal, x).sub(inner(normal, solution));
    if (kind === 'equal') model.equal(plane.mul(scale));
    else model.lessEqual(plane.add(squares.div(10)).mul(scale), kind === 'slack' ? scale : 0);
    if (kind !== 'slack') normal.forEach((value, j) => (slope[j] -= weight * value));
  }
  return model.minimize(squares.add(dot(slope, x)).sub(inner(slope, solution)));
}

it.each(LOCAL_METHODS)('%s finds the planted optimum of random convex programs', (method) => {
  const rows = fc.array(row, { maxLength: 7 });
  fc.assert(
    fc.property(vector, vector, rows, vector, (solution, ...rest) => {
      const result = programAround(solution, ...rest).solve({ method });
      expect(result.status, result.message).toBe('optimal');
      expectNear(result.objective, 0, 1e-5);
      expectNear(result.x, solution, 1e-3);
    }),
    { seed: 1, numRuns: 300 },
  );
});
