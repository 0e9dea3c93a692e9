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
    const options = model.constraintIndex(name) === undefined ? { name } : {};
    model[RELATIONS[relation]](parse(lhs, scope), parse(rhs, scope), options);
  }
  return model;
}

export function expectNear(actual, expected, tolerance) {
  const [actuals, expecteds] = [[actual].flat(), [expected].flat()];
  expect(actuals).toHaveLength(expecteds.length);
  expecteds.forEach((value, i) => {
    const error = Math.abs(actuals[i] - value) / Math.max(1, Math.abs(value));
    expect(error, `${actuals[i]} should be ${value}`).toBeLessThanOrEqual(tolerance);
  });
}
