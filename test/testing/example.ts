import { expr, Model, sum } from 'sharpopt';
import { ModelAssertionError } from 'sharpopt/testing';
import { expect } from 'vitest';

/** Solved at x = 0, y = (1, 2), where `cap` and the bound on x are active and `loose` is not. */
export function example(sense = 1) {
  const model = new Model();
  const x = model.var('x', { start: 1, lower: 0 });
  const y = model.vars('y', 2);
  const cost = expr`(${x} + 1)^2 + (${y[0]} - 2)^2 + (${y[1]} - 3)^2`;
  return (sense > 0 ? model.minimize(cost) : model.maximize(cost.neg()))
    .lessEqual(sum(y), 3, { name: 'cap' })
    .greaterEqual(x.add(y[0]), -5, { name: 'loose' });
}

/** The message of the assertion that `check` must fail. */
export function failure(check) {
  try {
    check();
  } catch (error) {
    expect(error).toBeInstanceOf(ModelAssertionError);
    return error.message;
  }
  return expect.unreachable('The check passed.');
}
