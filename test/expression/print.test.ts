import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ModelBuilder } from '../../src/model/builder.js';
import { binary, Select, Sum, toExpression, unary } from '../../src/expression/expression.js';
import { dot, expr, ifElse, logSumExp, parse, sum } from '../../src/model/index.js';
import { Op, OPERATORS } from '../../src/operators/operators.js';
import { NAMED_UNARY_OPS, OPERATIONS } from '../../src/operators/families.js';
import { valueAtStart } from './value.js';

const model = new ModelBuilder();
const x = model.var('x', { start: 0.7 });
const y = model.vars('y', 2, { start: [1.3, -0.4] });
const odd = model.param('cost "A-B"', 2.5);
const scope = { x, y, [odd.name]: odd };

test.each([
  'x + 1 - y[0]',
  'x - (1 - y[0])',
  '(x + 1)*y[0]/(2*x)',
  '-x^2',
  '(-x)^2',
  '(-2)^x',
  'x^-2',
  'x^2^3',
  '(x^2)^3',
  '-(x + 1)',
  'sin(pi*x)^2',
  'max(x, 1, min(x, 2), 3)',
  'logSumExp([x, -x])',
  'ifElse(x < 0, -x, x^2)',
  '"cost \\"A-B\\"" + 1',
])('%s prints as it was written', (formula) => {
  expect(String(parse(formula, scope))).toBe(formula);
});

test('sums print with their signs', () => {
  expect(`${dot([-1, 2, -3, 1], [x, y[0], x.add(1), -4])}`).toBe('-x + 2*y[0] - 3*(x + 1) - 4');
  expect(JSON.stringify({ total: sum(y).mul(2) })).toBe('{"total":"(y[0] + y[1])*2"}');
});

test('any expression parses back to the same value', () => {
  const binaryOps = OPERATIONS.filter((op) => OPERATORS[op].arity === 2);
  // Weights that are powers of two keep the printed w*a*b exactly equal to w*(a*b).
  const weight = fc.constantFrom(1, -1, 2, -0.5);
  const { node } = fc.letrec((tie) => {
    const any = tie('node');
    return {
      node: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(x, ...y, odd, 2, -3, 0.1, 1e-7, -Math.PI).map(toExpression),
        fc.tuple(fc.constantFrom(...binaryOps), any, any).map((parts) => binary(...parts)),
        fc.tuple(fc.constantFrom(...NAMED_UNARY_OPS), any).map((parts) => unary(...parts)),
        fc.tuple(fc.constantFrom(Op.Neg, Op.Detach), any).map((parts) => unary(...parts)),
        fc.tuple(any, any, any).map((parts) => new Select(...parts)),
        fc.tuple(any, any, any).map(([a, b, c]) => ifElse([a, '>=', b], c, a)),
        fc.array(any, { minLength: 1, maxLength: 3 }).map((items) => logSumExp(items)),
        fc.tuple(fc.array(fc.tuple(any, weight), { maxLength: 3 }), fc.constantFrom(0, 1, -2)).map(
          ([pairs, offset]) =>
            new Sum(
              pairs.map(([term]) => term),
              pairs.map(([, w]) => w),
              offset,
            ),
        ),
      ),
    };
  });
  const property = fc.property(node, (original) => {
    const value = valueAtStart(original);
    const again = valueAtStart(parse(String(original), scope));
    expect(again + 0).toBe(value + 0);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test('a chain 50,000 deep prints in full', () => {
  let chain = x;
  for (let index = 0; index < 50_000; index++) chain = y[index % 2].sub(chain);
  expect(valueAtStart(parse(String(chain), scope))).toBe(valueAtStart(chain));
  expect(inspect(chain)).toMatch(/^y\[1\] - \(y\[0\] - .{300,400}…$/);
});

test('a graph that is exponential as a tree prints its shared parts once', () => {
  let square = x.add(1);
  for (let index = 0; index < 2000; index++) square = square.mul(square);
  const lines = String(square).split('\n');
  expect(lines.slice(0, 4)).toEqual(['#2000*#2000', 'where', '  #1 = x + 1', '  #2 = #1*#1']);
  expect(lines).toHaveLength(2002);
  expect(inspect(square).length).toBeLessThan(500);
});

test('a model prints as it was stated', () => {
  const small = new ModelBuilder();
  const a = small.var('a', { start: 1, lower: 0 });
  const b = small.vars('b', 2, { lower: [-Infinity, 1], upper: 5 });
  const budget = small.param('budget', 10);
  small
    .maximize(expr`${a} * ${b[0]}`)
    .equal(sum(b), budget, { name: 'spend' })
    .greaterEqual(4, a)
    .between(1, a.add(b[1]), budget);
  const text = `maximize
  a*b[0]
subject to
  spend: b[0] + b[1] == budget
  _c1: 4 >= a
  _c2: 1 <= a + b[1] <= budget
variables
  a >= 0, start 1
  b[0] <= 5, start 0
  1 <= b[1] <= 5, start 0
parameters
  budget = 10`;
  expect(String(small)).toBe(text);
  expect(inspect(small)).toBe(text);
});

test('a large model prints a sum that its constraints share once, and previews briefly', () => {
  const large = new ModelBuilder();
  const z = large.vars('z', 5000);
  const total = sum(z);
  for (const item of z) large.lessEqual(item, total);
  expect(String(large).split('z[0] + z[1]')).toHaveLength(2);
  expect(inspect(large)).toContain('… and 4980 more');
  expect(inspect(large).length).toBeLessThan(6000);
});
