import { expect } from 'vitest';
import { Model, parse } from 'sharpopt';

export const LOCAL_METHODS = ['fixed-t', 'joint', 'phr'] as const;

const RELATIONS = { '==': 'equal', '<=': 'lessEqual', '>=': 'greaterEqual' };

/** A model from formulas. Each constraint is named by its own text. */
export function modelOf({ variables, minimize, maximize, constraints = [] }) {
  const model = new Model();
  const scope = Object.fromEntries(
    Object.entries(variables).map(([name, options]) => [name, model.var(name, options)]),
  );
  if (minimize) model.minimize(parse(minimize, scope));
  if (maximize) model.maximize(parse(maximize, scope));
  for (const [lhs, relation, rhs] of constraints) {
    const name = `${lhs}${relation}${rhs}`;
    const options = model.owner.constraintIndex(name) === undefined ? { name } : {};
    model[RELATIONS[relation]](parse(lhs, scope), parse(rhs, scope), options);
  }
  return model;
}

/** A case is right to 1e-5 in its objective and 1e-3 in each variable, relatively. An expected 0 allows 1e-6. */
export function expectCase(result, { status, objective, x }) {
  const isNear = (actual, wanted, share) =>
    Math.abs(actual - wanted) <= (wanted === 0 ? 1e-6 : share * Math.abs(wanted));
  expect(result.status, result.message).toBe(status);
  if (objective) {
    const isListed = objective.some((wanted) => isNear(result.objective, wanted, 1e-5));
    expect(isListed, `${result.objective} should be one of ${objective}`).toBe(true);
  }
  x?.forEach((wanted, j) => {
    expect(isNear(result.x[j], wanted, 1e-3), `${result.x[j]} should be ${wanted}`).toBe(true);
  });
}

export function expectNear(actual, expected, tolerance) {
  const [actuals, expecteds] = [[actual].flat(), [expected].flat()];
  expect(actuals).toHaveLength(expecteds.length);
  expecteds.forEach((value, i) => {
    const error = Math.abs(actuals[i] - value) / Math.max(1, Math.abs(value));
    expect(error, `${actuals[i]} should be ${value}`).toBeLessThanOrEqual(tolerance);
  });
}
