import { expect, it } from 'vitest';
import { LineSearch } from '../../../src/local/line-search/line-search.js';
import { TrialStep } from '../../../src/local/line-search/trial-step.js';
import { NewtonDirection } from '../../../src/local/newton/newton-direction.js';
import { drain, NO_TIMER, partsFor } from '../support.js';

/** Searches along a multiple of the Newton direction. */
function search(statement, factor = 1, subproblem = {}) {
  const { iterate, merit, system } = partsFor(statement, subproblem);
  const newton = new NewtonDirection(iterate, merit, system);
  drain(system.factorAsIs(0, NO_TIMER));
  newton.compute();
  newton.direction.rescale(factor);
  const lineSearch = new LineSearch(iterate, merit, new TrialStep(iterate, merit, system));
  const report = lineSearch.search(newton.direction, factor * newton.slope, false);
  return { ...report, x: [...iterate.point.evaluation.x], undefinedAt: lineSearch.undefinedAt };
}

const PARABOLA = { variables: { x: { start: 1 } }, minimize: '(x - 3)^2' };

it('takes the whole step to the minimum of a parabola', () => {
  expect(search(PARABOLA)).toMatchObject({ length: 1, cut: 1, decrease: 4, x: [3] });
});

it('interpolates when the step is too long', () => {
  const { length, x } = search(PARABOLA, 3);
  expect(length).toBeCloseTo(1 / 3, 12);
  expect(x[0]).toBeCloseTo(3, 12);
});

it('gains nothing uphill, and stays within rounding of its start', () => {
  const { hasDescended, x } = search(PARABOLA, -1);
  expect(hasDescended).toBe(false);
  expect(x[0]).toBeCloseTo(1, 9);
});

it('backs off from where the model is undefined, and remembers the place', () => {
  const { length, x, undefinedAt } = search({
    variables: { x: { start: 3 } },
    minimize: 'x - log(x)',
  });
  expect(length).toBe(0.25);
  expect(x[0]).toBeCloseTo(1.5, 12);
  expect(undefinedAt[0]).toBeCloseTo(-3, 12);
});

it('lets other variables go on past the first bound in the way', () => {
  const variables = { x: { start: 1, lower: 0 }, y: {} };
  const { length, x } = search({ variables, minimize: '10 * x + (y - 5)^2' });
  expect(length).toBe(1);
  expect(x[0]).toBeCloseTo(0.01, 12);
  expect(x[1]).toBeCloseTo(5, 12);
});

it('bends a whole step back to a curved constraint', () => {
  const variables = { x: { start: Math.cos(0.3) }, y: { start: Math.sin(0.3) } };
  const constraints = [['x^2 + y^2', '==', '1']];
  const minimize = '(x^2 + y^2) / 2 - x';
  const { length, x } = search({ variables, minimize, constraints }, 1, { r: 1e3 });
  expect(length).toBe(1);
  expect(Math.hypot(...x)).toBeCloseTo(1, 2);
});
