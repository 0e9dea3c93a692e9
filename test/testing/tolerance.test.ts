import { expr, Model, OptionError, parse, sum, sumSquares, type Result } from 'sharpopt';
import {
  assertDerivatives,
  assertEveryMethod,
  assertFeasible,
  assertKkt,
  assertSolution,
} from 'sharpopt/testing';
import { describe, expect, test, vi } from 'vitest';
import { paperProblems } from '../../models/paper/index.js';
import { example, failure } from './example.js';

const RELATIVE = { relativeTolerance: 1e-6 };
const UNITS = [1e-12, 1, 1e12];

/** A result whose one variable, objective and multiplier are all `value`. */
function resultOf(value: number): Result {
  const model = new Model();
  const x = model.var('x');
  const result = model.minimize(x).equal(x, 1).solve();
  return Object.assign(result, { objective: value, x: [value], multipliers: [value] });
}

describe('assertSolution', () => {
  const expectations = (wanted: number): object[] => [
    { objective: wanted },
    { values: [wanted] },
    { multipliers: [wanted] },
  ];

  test.each([
    [5e-7, 3e-12, {}],
    [0.1234567, 0.123457, {}],
    [5e-7, 0, {}],
    [5e-7, 0, RELATIVE],
    [5e-7, 3e-12, { tolerance: 1e-6 }],
    [3.000001e-12, 3e-12, RELATIVE],
    [100.5, 100, { relativeTolerance: 0.01 }],
    [1e-17, 6e-17, { ...RELATIVE, tolerance: 1e-15 }],
  ])('%d passes for %d with %j', (actual, wanted, options) => {
    for (const expected of expectations(wanted)) {
      expect(() => assertSolution(resultOf(actual), { ...expected, ...options })).not.toThrow();
    }
  });

  test.each([
    [5e-7, 3e-12, RELATIVE],
    [0, 3e-12, RELATIVE],
    [-3e-12, 3e-12, RELATIVE],
    [1.00001, 1, {}],
    [2e-6, 0, RELATIVE],
    [3.001e-12, 3e-12, RELATIVE],
    [1e-12, 0, { ...RELATIVE, tolerance: 1e-15 }],
    [1, Infinity, RELATIVE],
    [NaN, 1, RELATIVE],
  ])('%d fails for %d with %j', (actual, wanted, options) => {
    for (const expected of expectations(wanted)) {
      const check = (): void => assertSolution(resultOf(actual), { ...expected, ...options });
      expect(failure(check)).toContain(`but ${wanted} was expected`);
    }
  });
});

describe('assertFeasible', () => {
  test('holds a tiny bound or limit to a relative tolerance', () => {
    const model = new Model();
    const [x, y] = [model.var('x', { lower: 5e-9 }), model.var('y', { lower: 0 })];
    model.lessEqual(x.add(y), 1e-9, { name: 'cap' });
    expect(failure(() => assertFeasible(model, [5e-9, 0], RELATIVE))).toMatch(/"cap" is 5e-9/);
    expect(failure(() => assertFeasible(model, [1e-9, 0], RELATIVE))).toMatch(/"x" is 1e-9/);
    assertFeasible(model, [5e-9, 0]);
  });

  test('a tiny limit on large terms allows their rounding', () => {
    const model = new Model();
    const [x, y] = model.vars('x', 2);
    expect(() =>
      assertFeasible(model.greaterEqual(x.sub(y), 1e-20), [1, 1], RELATIVE),
    ).not.toThrow();
  });

  test.each(UNITS)('holds a balance in units of %d against its terms', (unit) => {
    const model = new Model();
    const [inflow, outflow] = model.vars('flow', 2);
    model.equal(inflow, outflow, { name: 'balance' });
    assertFeasible(model, [unit, unit * (1 + 1e-7)], RELATIVE);
    expect(failure(() => assertFeasible(model, [unit, unit * 1.001], RELATIVE))).toMatch(/balance/);
  });

  test('an infinite slope excuses no violation', () => {
    const model = new Model();
    model.greaterEqual(expr`sqrt(${model.var('x')} - 1)`, 1, { name: 'root' });
    expect(failure(() => assertFeasible(model, [1], RELATIVE))).toMatch(/"root" is 0/);
  });
});

describe.each(UNITS)('assertKkt with variables in units of %d', (unit) => {
  describe.each([...UNITS, -1e-12])('and the objective in units of %d', (worth) => {
    // At the solution, x = 0, y = (1, 2) and z = 5, which no constraint holds.
    const model = new Model();
    const x = model.var('x', { lower: 0 }).div(unit);
    const y = model.vars('y', 2);
    const z = model.var('z').div(unit);
    const [a, b] = y.map((each) => each.div(unit));
    const cost = expr`${worth} * ((${x} + 1)^2 + (${a} - 2)^2 + (${b} - 3)^2 + (${z} - 5)^2)`;
    (worth > 0 ? model.minimize(cost) : model.maximize(cost))
      .lessEqual(sum(y), 3 * unit, { name: 'cap' })
      .greaterEqual(sum(y), -5 * unit, { name: 'loose' });
    const check = (point: number[], cap: number, loose: number = 0): void => {
      const multipliers = [cap, loose].map((value) => (value * worth) / unit);
      assertKkt(model, { x: point.map((value) => value * unit), multipliers }, RELATIVE);
    };

    test('passes beside the solution, and names what is off it', () => {
      check([0, 1 + 1e-8, 2, 5 + 1e-8], 2, -1e-9);
      expect(failure(() => check([0, 1, 2, 5.001], 2))).toMatch(/variable "z"/);
      expect(failure(() => check([0.001, 1, 2, 5], 2))).toMatch(/variable "x"/);
      expect(failure(() => check([0, 1, 2, 5], 2.001))).toMatch(/variable "y\[0\]"/);
      expect(failure(() => check([0, 0, 1, 5], 4))).toMatch(/"cap" .* from its limit/);
      expect(failure(() => check([0, 1, 2, 5], 1, 1))).toMatch(/"loose" .*sign is wrong/);
      expect(failure(() => check([0, 1, 2, 5], Infinity))).toMatch(/variable "y\[0\]"/);
    });
  });
});

test('beside a relative tolerance, tolerance says how near a bound of 0 is on it', () => {
  const point = { x: [1e-9, 1, 2], multipliers: [2, 0] };
  expect(failure(() => assertKkt(example(), point, RELATIVE))).toMatch(/variable "x"/);
  assertKkt(example(), point, { ...RELATIVE, tolerance: 1e-8 });
});

test('a relative tolerance follows a constraint through its links', () => {
  const model = new Model();
  const x = model.vars('x', 2000);
  model.minimize(sumSquares(x).mul(1e-12)).equal(sum(x).pow(2), 4e6, { name: 'wide' });
  const point = (wide: number) => ({ x: x.map(() => 1), multipliers: { wide } });
  assertKkt(model, point(-1e-12 / 2000), RELATIVE);
  expect(failure(() => assertKkt(model, point(-1e-12 / 1000), RELATIVE))).toMatch(/"wide"/);
});

test('assertEveryMethod holds the expected numbers to a relative tolerance', () => {
  const loose = { relativeTolerance: 0.01, tolerance: 1e-20 };
  assertEveryMethod(example(), { objective: 3.01, ...loose });
  expect(failure(() => assertEveryMethod(example(), { objective: 3.1, ...loose }))).toMatch(/3\.1/);
});

describe('assertDerivatives', () => {
  test.each([
    ['1e-12 * sin(x)', 1],
    ['1e-30 * exp(-x / 3e-9)', 2e-9],
    ['1e-12 * (x - 1)^2', 1 + 1e-5],
  ])('tells a right from a wrong slope of %s', (formula, value) => {
    const model = new Model();
    const problem = model.minimize(parse(formula, { x: model.var('x') })).compile();
    const check = (): unknown => assertDerivatives(model, { at: [value], ...RELATIVE });
    check();
    const gradient = problem.gradient.bind(problem);
    vi.spyOn(problem, 'gradient').mockImplementation((x, values) => {
      gradient(x, values);
      values[0] *= 1.001;
    });
    expect(failure(check)).toMatch(/The derivative of the objective in "x"/);
  });

  test.each(paperProblems)('$name passes', ({ build }) => {
    expect(assertDerivatives(build(), { ...RELATIVE, tfjs: false }).differences).toBeGreaterThan(0);
  });
});

test('a relative tolerance must be a positive number', () => {
  const [model, options] = [example(), { relativeTolerance: 0 }];
  expect(() => assertSolution(model.solve(), options)).toThrow(OptionError);
  expect(() => assertFeasible(model, [0, 0, 0], options)).toThrow(OptionError);
  expect(() => assertKkt(model, { x: [0, 0, 0] }, options)).toThrow(OptionError);
  expect(() => assertDerivatives(model, options)).toThrow(OptionError);
});
