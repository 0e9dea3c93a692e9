import { expect, test } from 'vitest';
import { ModelError } from '../../src/errors.js';
import { ModelBuilder } from '../../src/model/builder.js';
import { Sum } from '../../src/expression/expression.js';
import * as language from '../../src/model/index.js';
import { valueAtStart } from './value.js';

const { dot, ifElse, logSumExp, matVec, max, min, norm, prod, quadForm, sum, sumSquares } =
  language;
const model = new ModelBuilder();
const x = model.var('x', { start: 0.5 });
const y = model.vars('y', 3, { start: [2, -3, 6] });

test.each(
  'sqrt exp expm1 log log1p log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh abs'.split(
    ' ',
  ),
)('%s is the function of that name, called or parsed', (name) => {
  const at = name === 'acosh' ? 1.5 : 0.5;
  expect(valueAtStart(language[name](at))).toBe(Math[name](at));
  expect(valueAtStart(language.parse(`${name}(${at})`))).toBe(Math[name](at));
});

test.each(['expm1', 'log1p', 'erf', 'sigmoid', 'softplus'])('%s prints as itself', (name) => {
  expect(String(language[name](x))).toBe(`${name}(x)`);
});

test.each([
  [language.atan2(x, -1), Math.atan2(0.5, -1)],
  [sum([x, 1, y[0], 2]), 5.5],
  [sum(y, (item, index) => item.mul(index)), 9],
  [sum(Float64Array.of(1, 2), (item) => x.mul(item)), 1.5],
  [sum(new Set(y)), 5],
  [sum([]), 0],
  [prod(y), -36],
  [prod([]), 1],
  [norm(y), 7],
  [norm([]), 0],
  [sumSquares(y, (item) => item.sub(1)), 42],
  [min(y), -3],
  [min(x), 0.5],
  [max(x, 1, y[1]), 1],
  [max(y, (item) => item.neg()), 3],
  [dot(Float64Array.of(1, 2, 3), y), 14],
  [dot([x, 2, y[0]], [y[0], 3, 4]), 15],
  [
    matVec(
      [
        [1, 0, 1],
        [0, x, 0],
      ],
      y,
    )[1],
    -1.5,
  ],
  [
    quadForm(
      [
        [1, 2, 0],
        [4, x, 0],
        [0, 1, -1],
      ],
      y,
    ),
    4 - 36 + 4.5 - 18 - 36,
  ],
  [logSumExp([x.mul(1600), 800]), 800 + Math.LN2],
])('%s is %d', (expression, value) => {
  expect(valueAtStart(expression)).toBe(value);
});

test.each([
  ['<', [1, 0, 0]],
  ['<=', [1, 1, 0]],
  ['>', [0, 0, 1]],
  ['>=', [0, 1, 1]],
  ['==', [0, 1, 0]],
  ['!=', [1, 0, 1]],
])('ifElse compares with %s', (symbol, truths) => {
  expect([0, 0.5, 1].map((left) => valueAtStart(ifElse([left, symbol, x], 1, 0)))).toEqual(truths);
});

test('sum and dot make one node, which owns its list', () => {
  const items = [...y];
  const total = sum(items);
  items.pop();
  expect(total).toBeInstanceOf(Sum);
  expect(total.terms).toEqual(y);
  expect(dot([2, 0, 3], y)).toMatchObject({ terms: [y[0], y[2]], weights: [2, 3] });
});

test('long lists need no call stack', () => {
  const many = new ModelBuilder().vars(200_000, { start: (index) => index % 1000 });
  expect(valueAtStart(max(many))).toBe(999);
});

test.each([
  [() => x.add(y[3]), /add after x .*undefined.*index out of range/],
  [() => x.mul('2'), /string "2"/],
  [() => language.sqrt(y), /sqrt .*array of length 3/],
  [() => language.log(NaN), /log .*NaN/],
  [() => sum(x, y[0]), /second argument of sum/],
  [() => sum(x), /list given to sum .*expression x/],
  [() => sum(y, (_, index) => y[index + 1]), /Item 2 of sum/],
  [() => sum([1e308, 1e308]), /overflow/],
  [() => dot([1, 2], y), /dot differ in length: 2 and 3/],
  [() => dot([1, NaN, 2], y), /Item 1 of the first list of dot/],
  [() => matVec([[1, 2, 3], [1]], y), /Row 1/],
  [() => quadForm([[1, 2, 3]], y), /quadForm differ in length: 1 and 3/],
  [() => max(), /max needs at least one/],
  [() => min([]), /min needs at least one/],
  [() => logSumExp([]), /logSumExp needs at least one/],
  [() => ifElse(true, 1, 0), /condition of ifElse/],
  [() => ifElse([x, '=', 0], 1, 0), /condition of ifElse/],
  [() => x + 1, /x\.add\(1\)/],
  [() => x < 3, /lessEqual/],
  [() => Math.sin(x), /Math functions/],
])('%s is refused', (misuse, message) => {
  expect(misuse).toThrow(ModelError);
  expect(misuse).toThrow(message);
});
