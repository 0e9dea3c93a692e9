import { expect, it } from 'vitest';
import { Direction } from '../../../src/local/newton/direction.js';
import { expectNear } from '../../solve/support.js';
import { drain, NO_TIMER, partsFor } from '../support.js';

function solved({ iterate, system }, dual, primal) {
  const direction = new Direction(iterate.form);
  system.solve(Float64Array.from(dual), Float64Array.from(primal), direction);
  return { v: [...direction.v], y: [...direction.y], h: [...direction.h] };
}

it('solves the primal-dual equations of an equality', () => {
  const statement = { variables: { x: {}, y: {} }, minimize: 'x^2 + 2 * y^2' };
  const parts = partsFor({ ...statement, constraints: [['x + y', '==', '0']] });
  expect(drain(parts.system.factorAsIs(0, NO_TIMER))).toBe(true);
  // With dx = (1, 2) and dy = 10: 2 + 10, 8 + 10, and 3 − 0.1·10.
  const { v, y, h } = solved(parts, [12, 18, 0], [2]);
  expectNear([...v, ...y, ...h], [1, 2, 0, 10, 3], 1e-12);
});

it.each([0.5, 4])("recovers an inequality's slack at a gap of %s", (gap) => {
  const variables = { x: { start: gap } };
  const parts = partsFor({ variables, minimize: 'x^2', constraints: [['x', '>=', '0']] });
  drain(parts.system.factorAsIs(0, NO_TIMER));
  // With dx = 3, a slack's step of 1, dy = 10 and Σ = 1 / gap.
  const { v, y } = solved(parts, [6 + 10, 1 / gap - 10], [3 - 1 - 1]);
  expectNear([...v, ...y], [3, 1, 10], 1e-12);
});

it('shifts negative curvature just past zero', () => {
  const { system } = partsFor({ variables: { x: {}, y: {} }, minimize: 'x^2 - 3 * y^2' });
  expect(drain(system.factorAsIs(0, NO_TIMER))).toBe(false);
  expect(drain(system.convexify(NO_TIMER))).toBe(true);
  expect(system.shift).toBeGreaterThan(6);
  expect(system.shift).toBeLessThanOrEqual(600);
});

it('needs no shift for curvature that the constraints rule out, even if they repeat', () => {
  const constraints = [
    ['y', '==', '0'],
    ['2 * y', '==', '0'],
  ];
  const statement = { variables: { x: {}, y: {} }, minimize: 'x^2 - 3 * y^2', constraints };
  expect(drain(partsFor(statement).system.factorAsIs(0, NO_TIMER))).toBe(true);
  expect(drain(partsFor(statement, { r: 1 }).system.factorAsIs(0, NO_TIMER))).toBe(false);
});
