import { readFileSync } from 'node:fs';
import { expr, Model, type ResultFields } from 'sharpopt';
import { assertSolution } from 'sharpopt/testing';
import { expect, test } from 'vitest';

/** `JSON.stringify(crate().solve())` under sharpopt 0.1.0. Users keep such files, so never renew it. */
const released: ResultFields = JSON.parse(
  readFileSync(new URL('fixtures/result-0.1.0.json', import.meta.url), 'utf8'),
);

/** Has an active bound, a fixed variable, an equality, and an active and a slack inequality. */
function crate(): Model {
  const model = new Model();
  const width = model.var('width', { start: 1, lower: 0.5 });
  const depth = model.var('depth', { start: 1, lower: 0.5, upper: 1.5 });
  const height = model.var('height', { start: 1, lower: 0.5 });
  const lid = model.var('lid', { lower: 2, upper: 2 });
  return model
    .minimize(expr`${lid} * ${width} * ${depth} + 2 * ${height} * (${width} + ${depth})`)
    .equal(expr`${width} * ${depth} * ${height}`, 12, { name: 'volume' })
    .lessEqual(height.sub(width), -1, { name: 'stable' })
    .lessEqual(width.add(depth), 10, { name: 'shelf' });
}

test("a released result's JSON, with all its fields, gives the start and the multipliers", () => {
  const [width, , height, lid] = released.x;
  const [volume, stable] = released.multipliers;
  const start = crate().solve({ warmStart: released, maxIterations: 0 });
  // The depth is on its bound, which a start may be moved off.
  assertSolution(start, {
    status: start.status,
    values: { width, height, lid },
    multipliers: { volume, stable },
    tolerance: 1e-12,
  });
});

test('it leads to the same solution, in fewer steps than a cold start', () => {
  const warm = crate().solve({ warmStart: released });
  assertSolution(warm, { objective: released.objective, values: released.x });
  expect(warm.innerIterations).toBeLessThan(crate().solve().innerIterations);
});
