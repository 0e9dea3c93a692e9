import { log, Model, ModelError, sqrt, sum, sumSquares } from 'sharpopt';
import { assertFeasible, assertKkt } from 'sharpopt/testing';
import { describe, expect, test } from 'vitest';
import { example, failure } from './example.js';

describe('assertFeasible', () => {
  test('takes a result, an array or values by name', () => {
    const model = example();
    for (const point of [model.solve(), [1, 1, 1], { x: -1e-7, y: [1, 2] }]) {
      expect(() => assertFeasible(model, point)).not.toThrow();
    }
  });

  test('names each violated bound and constraint', () => {
    expect(failure(() => assertFeasible(example(), [-1, 2, 2])).split('\n')).toEqual([
      'The point is not feasible:',
      '  The variable "x" is -1, but must be at least 0.',
      '  The constraint "cap" is 4 at "y[0]" = 2, "y[1]" = 2, but must be at most 3.',
    ]);
    expect(failure(() => assertFeasible(example(), [-1e-7, 0, 0], { tolerance: 1e-9 }))).toMatch(
      /"x"/,
    );
  });

  test('NaN is not feasible, but a rounding error past a bound is', () => {
    const model = new Model();
    const x = model.var('x', { lower: 0 });
    model.lessEqual(sqrt(x), 1, { name: 'root' });
    assertFeasible(model, [-1e-12]);
    expect(failure(() => assertFeasible(model, [-1]))).toMatch(/"root" is NaN at "x" = -1/);
    expect(failure(() => assertFeasible(model, [NaN]))).toMatch(/"x" is NaN/);
  });

  test('lists the first ten faults and counts the rest', () => {
    const model = new Model();
    model.matrix('a', 5, 5, { lower: 1 });
    const a = Array(5).fill(Array(5).fill(0));
    expect(failure(() => assertFeasible(model, { a }))).toMatch(/"a\[1\]\[4\]".*\n.*and 15 more/);
  });

  test('refuses a point that is incomplete', () => {
    expect(() => assertFeasible(example(), { x: 0 })).toThrow(/no value for .*"y\[0\]"/);
    expect(() => assertFeasible(example(), [0, 0])).toThrow(ModelError);
  });
});

describe.each([1, -1])('assertKkt with sense %d', (sense) => {
  const model = example(sense);
  const fails = (x, cap, loose = 0) =>
    failure(() => assertKkt(model, { x, multipliers: [sense * cap, sense * loose] }));

  test('passes at the solution', () => {
    expect(() => assertKkt(model, { x: [0, 1, 2], multipliers: { cap: 2 * sense } })).not.toThrow();
    expect(() => assertKkt(model, model.solve())).not.toThrow();
  });

  test('fails off it, naming the variable and the constraint', () => {
    expect(fails([0, 1, 2], 2.001)).toMatch(/variable "y\[0\]" = 1: .*constraint "cap"/);
    expect(fails([0.1, 1, 2], 2)).toMatch(/variable "x"/);
    expect(fails([0, 2, 3], 0)).toMatch(/"cap" is 5/);
    expect(fails([0, 0, 1], 4)).toMatch(/"cap" .* 2 from its limit 3/);
    expect(fails([0, 0.5, 2.5], 1, 2)).toMatch(/"loose" .*sign is wrong/);
    expect(fails([0, 1, 2], NaN)).toMatch(/NaN/);
  });
});

test('a bound cannot hold a variable that wants to leave it', () => {
  const model = new Model();
  const x = model.var('x', { lower: 0, upper: 1 });
  model.minimize(x);
  assertKkt(model, { x: [0] });
  expect(failure(() => assertKkt(model, { x: [1] }))).toMatch(/slope 1 in the variable "x"/);
});

test('an undefined function fails with its cause', () => {
  const model = new Model();
  model.minimize(log(model.var('x')));
  expect(failure(() => assertKkt(model, { x: [-1] }))).toMatch(/objective.*log|log.*objective/);
});

test('a constraint is followed through its links', () => {
  const model = new Model();
  const x = model.vars('x', 2000);
  model.minimize(sumSquares(x)).equal(sum(x).pow(2), 4e6, { name: 'wide' });
  expect(model.compile().linkCount).toBeGreaterThan(0);
  const point = (wide) => ({ x: x.map(() => 1), multipliers: { wide } });
  assertKkt(model, point(-1 / 2000));
  expect(failure(() => assertKkt(model, point(-1 / 1000)))).toMatch(
    /-4 from the constraint "wide"/,
  );
});
