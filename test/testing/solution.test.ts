import { fixedT, Model, ModelError, OptionError } from 'sharpopt';
import { assertEveryMethod, assertSolution } from 'sharpopt/testing';
import { expect, test, vi } from 'vitest';
import { METHOD_NAMES } from '../../src/methods/registry.js';
import { example, failure } from './example.js';

const result = example().solve();
const expected = { objective: 3, values: { x: 0, y: [1, 2] }, multipliers: { cap: 2 } };

test('the right solution passes, by name or in order', () => {
  expect(() => assertSolution(result, expected)).not.toThrow();
  expect(() => assertSolution(result, { values: [0, 1, 2], multipliers: [2, 0] })).not.toThrow();
  expect(() => assertSolution(result, { objective: 3.01, tolerance: 0.01 })).not.toThrow();
});

test.each([
  [{ status: 'infeasible' }, /status is optimal, but infeasible/],
  [{ objective: 3.0001 }, /objective is .*, but 3.0001/],
  [{ objective: Infinity }, /objective/],
  [{ values: { y: [1, 2.1] } }, /variable "y\[1\]"/],
  [{ values: { x: NaN } }, /variable "x"/],
  [{ multipliers: { cap: -2 } }, /multiplier of the constraint "cap"/],
])('%j fails', (wrong, message) => {
  expect(failure(() => assertSolution(result, wrong))).toMatch(message);
});

test('the status must be optimal unless stated, and the failure gives the reason', () => {
  const model = new Model();
  const x = model.var('x', { lower: 0 });
  const infeasible = model.equal(x, -1, { name: 'negative' }).solve();
  expect(failure(() => assertSolution(infeasible))).toContain(infeasible.message);
  assertSolution(infeasible, { status: 'infeasible' });
});

test('a mistake in the expectation is an error of its own, never a pass', () => {
  expect(() => assertSolution(result, { objectve: 4 })).toThrow(OptionError);
  expect(() => assertSolution(result, { values: { z: 1 } })).toThrow(/no variable named "z"/);
  expect(() => assertSolution(result, { values: new Map([['x', 1]]) })).toThrow(ModelError);
  expect(() => assertSolution(result, { values: [0, 1] })).toThrow(/2 values/);
  expect(() => assertSolution(result, { multipliers: { cup: 1 } })).toThrow(/"cup"/);
  expect(() => assertSolution(example())).toThrow(/model\.solve\(\)/);
  expect(() => assertEveryMethod(example(), {}, { methods: [] })).toThrow(OptionError);
});

test('every method is run, and each one that fails is named', () => {
  expect(assertEveryMethod(example(), expected).map(({ method }) => method)).toEqual(METHOD_NAMES);
  const message = failure(() => assertEveryMethod(example(), { objective: 4 }));
  for (const name of METHOD_NAMES) expect(message).toContain(`${name}: `);
});

test('methods and options can be chosen', () => {
  const options = { methods: [fixedT({ r0: 1 })], maxIterations: 0 };
  expect(failure(() => assertEveryMethod(example(), {}, options))).toMatch(/iteration-limit/);
});

test('a method that claims a wrong point is caught', () => {
  const model = example();
  const claim = model.solve();
  claim.x[1] = 0.5;
  vi.spyOn(model, 'solve').mockReturnValue(claim);
  expect(failure(() => assertEveryMethod(model))).toMatch(/KKT[^]*"y\[0\]"/);
});
