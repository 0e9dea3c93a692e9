import { expr, max, Model, ModelError, parse, sin, sum } from 'sharpopt';
import { assertDerivatives } from 'sharpopt/testing';
import { expect, test, vi } from 'vitest';
import { paperProblems } from '../../models/paper/index.js';
import { failure } from './example.js';

function smooth() {
  const model = new Model();
  const a = model.var('a', { start: 1, lower: 1, upper: 1.001 });
  const b = model.var('b', { start: 2, upper: 2 });
  return model
    .minimize(expr`exp(${a}) * ${model.param('p', 3)} + ${b}^3`)
    .equal(a.add(b), 3, { name: 'line' })
    .lessEqual(expr`${a} * sin(${b})`, 1, { name: 'wave' });
}

/** Runs `after` on the arguments of each call to one function of the compiled problem. */
function tamper(model, name, after) {
  const problem = model.compile();
  const original = problem[name].bind(problem);
  vi.spyOn(problem, name).mockImplementation((...given) => {
    const value = original(...given);
    return after(...given, value) ?? value;
  });
  return problem;
}

test('right derivatives pass, and both references take part', () => {
  expect(assertDerivatives(smooth())).toEqual({ differences: 6, tfjs: 6 });
  expect(assertDerivatives(smooth(), { tfjs: false })).toEqual({ differences: 6, tfjs: 0 });
});

test.each(paperProblems)('$name passes', ({ build }) => {
  expect(assertDerivatives(build()).differences).toBeGreaterThan(0);
});

test.each([
  ['log(x)', 1e-12],
  ['x^2 + 1e12', 1],
  ['(x - 1e6)^2', 1e6 + 0.3],
  ['sin(1e4*x)', 0.3],
  ['x + exp(-(1e5*(x - 1))^2)', 1 + 1e-5],
  ['exp(x)', 200],
  ['x^2.5', 0],
])('%s passes at %d', (formula, value) => {
  const model = new Model();
  model.minimize(parse(formula, { x: model.var('x', { lower: 0 }) }));
  expect(assertDerivatives(model, { at: [value] }).differences).toBe(1);
});

test('a wrong gradient is caught by both references', () => {
  const model = smooth();
  tamper(model, 'gradient', (_, values) => void (values[1] *= 1.01));
  const message = failure(() => assertDerivatives(model));
  expect(message).toMatch(/The derivative of the objective in "b" .* differences give/);
  expect(message).toMatch(/The derivative of the objective in "b" .* tfjs gives/);
  expect(message).not.toMatch(/constraint|"a"/);
});

test.each([1.00001, 0])('a Jacobian entry times %d names its constraint', (factor) => {
  const model = smooth();
  const problem = tamper(model, 'jacobian', (_, values) => {
    const { starts, columns } = problem.jacobianPattern;
    values[columns.indexOf(0, starts[1])] *= factor;
  });
  const message = failure(() => assertDerivatives(model));
  expect(message).toMatch(/The derivative of the constraint "wave" in "a"/);
  expect(message).not.toMatch(/"line"|objective/);
});

test('a wrong Hessian names the constraint and both variables', () => {
  const model = smooth();
  const problem = tamper(model, 'hessian', (_, __, multipliers, values) => {
    const { starts, columns } = problem.hessianPattern;
    values[columns.indexOf(0, starts[1])] += 1e-4 * multipliers[1];
  });
  const message = failure(() => assertDerivatives(model));
  expect(message).toMatch(/second derivative of the constraint "wave" in "a" and "b"/);
  expect(message).not.toMatch(/"line"|objective/);
});

test('no function is evaluated outside the bounds', () => {
  const model = smooth();
  const points = [];
  for (const name of ['objective', 'constraints', 'gradient', 'jacobian', 'hessian']) {
    tamper(model, name, (x) => void points.push([...x]));
  }
  assertDerivatives(model, { at: { a: 1.001, b: 2 } });
  assertDerivatives(model);
  expect(points.length).toBeGreaterThan(20);
  expect(points.filter(([a, b]) => a < 1 || a > 1.001 || b > 2)).toEqual([]);
  expect(() => assertDerivatives(model, { at: [0, 0] })).toThrow(ModelError);
});

test('a kink or a pole fails where it is asked for, and the default point avoids it', () => {
  const model = new Model();
  const x = model.var('x');
  model.minimize(max(x, 0));
  assertDerivatives(model);
  expect(failure(() => assertDerivatives(model, { at: [0] }))).toMatch(/kink[^]*"x" = 0/);
  model.equal(expr`sqrt(${x})`, 1, { name: 'root' });
  expect(failure(() => assertDerivatives(model, { at: [0] }))).toMatch(/root/);
});

test('a fixed variable is a constant', () => {
  const model = new Model();
  model.minimize(expr`sqrt(${model.var({ lower: 0, upper: 0 })}) + ${model.var()}^2`);
  expect(assertDerivatives(model).differences).toBe(1);
});

test('second derivatives are followed through links, on a sample of the variables', () => {
  const model = new Model();
  const x = model.vars('x', 2000, { start: (index) => (index % 7) / 1000 });
  model.equal(sum(x, (item) => sin(item)).pow(3), 1, { name: 'wide' });
  expect(model.compile().linkCount).toBeGreaterThan(0);
  expect(assertDerivatives(model, { samples: 5, tfjs: false }).differences).toBe(5);
  tamper(model, 'hessian', (_, __, ___, values) => void (values[values.length - 1] *= 2));
  expect(failure(() => assertDerivatives(model, { samples: 5, tfjs: false }))).toMatch(/"wide"/);
});
