import { expect, it } from 'vitest';
import { fit, Model } from 'sharpopt';
import { shapeOf } from '../../src/convexity/shape.js';
import { modelOf } from '../solve/support.js';

const variables = { x: { lower: 0.1, upper: 9, start: 1 }, y: { lower: -5, upper: 5 } };

it.each([
  ['linear', '2*x - y + 1e9', [['x+y', '==', '1']]],
  ['convex', 'x^2 + x*y + y^2', []],
  ['convex', '(x+y)*(x+y) + exp(y) + abs(x-1)', []],
  ['convex', '1/x + x^3 - log(x) - sqrt(x) + x*log(x)', []],
  [
    'convex',
    'max(x^2, exp(abs(y)))',
    [
      ['norm(x,y)', '<=', '3'],
      ['log(x)', '>=', 'y^2'],
    ],
  ],
  ['unknown', 'x^2 + 3*x*y + y^2', []],
  ['unknown', 'x*y + exp(10*x) + y^2', []],
  ['unknown', 'y^3', []],
  ['unknown', '(y^2-1)^2', []],
  ['unknown', 'abs(y^2-1)', []],
  ['unknown', 'sqrt(abs(y))', []],
  ['unknown', 'x + floor(y)', []],
  ['unknown', 'min(x, y)', []],
  ['unknown', 'x', [['x^2+y^2', '==', '1']]],
  ['unknown', 'x', [['x^2+y^2', '>=', '1']]],
])('is %s for %s with %j', (shape, minimize, constraints) => {
  expect(shapeOf(modelOf({ variables, minimize, constraints }).compile())).toBe(shape);
});

it('follows parameters, bounds and switched-off constraints', () => {
  const model = new Model();
  const x = model.var('x', { lower: 0, upper: 2, start: 1 });
  const weight = model.param(1);
  model.minimize(x.pow(3).mul(weight)).greaterEqual(x.pow(2), 0.25, { name: 'ring' });
  const isGlobal = () => model.solve().isGlobal;
  expect(isGlobal()).toBe(false);
  model.disable('ring');
  expect(isGlobal()).toBe(true);
  weight.set(-1);
  expect(isGlobal()).toBe(false);
  weight.set(1);
  x.set({ lower: -1 });
  expect(isGlobal()).toBe(false);
});

it('looks inside a sum over rows', () => {
  const data = { t: [1, 2, 3, 4], y: [2, 1, 0.6, 0.2] };
  const isGlobal = (formula) => fit(formula, { data, parameters: { a: 1, b: 1 } }).result.isGlobal;
  expect([isGlobal('y = a + b*log(t)'), isGlobal('y = a*exp(-b*t)')]).toEqual([true, false]);
});

it('is in the JSON, and in the message', () => {
  const linear = modelOf({
    variables: { n: { integer: true, lower: 0.5 } },
    minimize: 'n',
  }).solve();
  expect(JSON.parse(JSON.stringify(linear)).isGlobal).toBe(true);
  expect(linear.message).toMatch(/model is linear/);
  expect(linear.message).not.toMatch(/only if/);
});

it('is false where exact has no certificate for a model that is not convex', () => {
  const open = modelOf({
    variables: { x: {}, y: {} },
    minimize: 'sin(x) + sin(x+y) + cos(y)/2',
  }).solve({ method: 'exact' });
  expect([open.status, open.isGlobal, open.certificate]).toEqual(['optimal', false, undefined]);
  expect(open.message).toMatch(/no proof that it is global/);
});
