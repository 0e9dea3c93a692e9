import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LimitError, ModelError } from '../../../src/errors.js';
import { ModelBuilder } from '../../../src/model/builder.js';
import { Constant } from '../../../src/expression/expression.js';
import { expr, Expression, FormulaError, parse } from '../../../src/model/index.js';
import { valueAtStart } from '../value.js';

const model = new ModelBuilder();
const x = model.var('x', { start: 3 });
const y = model.vars('y', 3, { start: [2, -3, 6] });
const scope = {
  x,
  y,
  i: 1,
  θ: 4,
  a: [
    [1, 2],
    [3, 4],
  ],
  w: Float64Array.of(1, 0, 2),
  'z[7]': 9,
  'a b': 8,
};

const VALID = [
  ['1 + 2*3 - 4/8', 6.5],
  ['8 - 4 - 2', 2],
  ['8 / 4 / 2', 1],
  ['2^3^2', 512],
  ['2 ** 3 ** 2', 512],
  ['-x^2', -9],
  ['-2^2', -4],
  ['(-2)^2', 4],
  ['2^-1*4', 2],
  ['2^-x^2', 2 ** -9],
  ['x - -+x', 6],
  ['1.2e-8 + .5 + 5. + 1E2', 1.2e-8 + 105.5],
  ['cos(pi)', -1],
  ['θ * "a b"', 32],
  ['y[0] + y[i + 1] + y[-i + 2] + z[7]', 14],
  ['a[1][0] + a [i][i]', 7],
  ['[x, 5][1]', 5],
  ['sum(y) + sum(x, 1) + sum([]) + prod([x, 2])', 15],
  ['dot(w, y) + norm(y)', 21],
  ['max(y) + min(x, 1, 2)', 7],
  ['logSumExp([x, x])', 3 + Math.LN2],
  ['atan2(1, x)', Math.atan2(1, 3)],
  ['quadForm(a, [x, 1]) + matVec(a, [x, 1])[1]', 41],
  ['ifElse(x - 1 >= 2, 10, 20) + ifElse(x != 3, 1, 2)', 12],
];

test.each(VALID)('%s is %d', (formula, value) => {
  expect(valueAtStart(parse(formula, scope))).toBeCloseTo(value, 13);
});

test('a template takes expressions, numbers, arrays and indices', () => {
  expect(valueAtStart(expr`${-2}^2 + ${x} * ${y}[${1} + 1] + dot(${[1, 1, 1]}, ${y})`)).toBe(27);
});

test('a name in the scope comes before pi and the functions', () => {
  expect(valueAtStart(parse('pi + sum + sum([1])', { pi: 1, sum: 2 }))).toBe(4);
});

test('a template in a loop shares its literals, negative ones included', () => {
  const [first, second] = y.map((item) => expr`${item}^-2`);
  expect(first.second).toBeInstanceOf(Constant);
  expect(first.second).toBe(second.second);
  expect(second.first).toBe(y[1]);
});

test.each([
  ['', 1, /end of the formula/],
  ['x + * 2', 5, /found "\*"/],
  ['2x', 2, /operator/],
  ['(x + 1', 7, /Expected "\)"/],
  ['x + 1)', 6, /found "\)"/],
  ['[x)', 3, /Expected "\]"/],
  ['x, 1', 2, /comma/],
  ['x # 1', 3, /character "#"/],
  ['x = 1', 3, /model\.equal/],
  ['x <= 1', 3, /lessEqual/],
  ['1 + 1e999', 5, /too large/],
  ['1 + q', 5, /Unknown name "q"/],
  ['constructor', 1, /Unknown name/],
  ['__proto__', 1, /Unknown name/],
  ['toString(x)', 1, /no function "toString"/],
  ['1 + sin', 5, /sin\(…\)/],
  ['1 + sin(x, x)', 5, /one argument, but got 2/],
  ['ifElse(x, 1, 2)', 1, /comparison and two branches/],
  ['ifElse(0 < x < 1, 1, 2)', 14, /comparison/],
  ['1 + y[3]', 5, /no item 3/],
  ['y[i/2]', 2, /no item 0.5/],
  ['y[x]', 2, /index must be a plain number/],
  ['x[0]', 1, /must be an array/],
  ['y + 1', 3, /array of length 3/],
  ['y', 1, /array of length 3/],
  ['1 + dot(y, [1])', 5, /differ in length/],
  ['"\\q"', 1, /quoted name/],
])('"%s" is refused at column %d', (formula, column, message) => {
  const attempt = () => parse(formula, scope);
  expect(attempt).toThrow(FormulaError);
  expect(attempt).toThrow(message);
  expect(attempt).toThrow(`At column ${column} `);
});

test('an error gives its line and column, in one line of text', () => {
  expect(() => parse('x +\n  * 2', scope)).toThrow(
    expect.objectContaining({
      line: 2,
      column: 3,
      message: expect.stringMatching(/^.*x \+ →\* 2.*$/),
    }),
  );
});

test.each([
  [() => expr`${x} + ${y[3]}`, /column 8 .*Interpolation 2 .*undefined/],
  [() => expr`${x} ${'+'} 1`, /operator/],
  [() => expr`${NaN}`, /NaN/],
  [() => expr`x + 1`, /Interpolate it/],
  [() => expr`\u`, /character/],
  [() => expr('x + 1'), /use parse/],
  [() => parse('x', { x: '1' }), /"x" .*string/],
  [() => parse('x', null), /scope/],
  [() => parse(x), /must be a string/],
])('%s is refused', (misuse, message) => {
  expect(misuse).toThrow(ModelError);
  expect(misuse).toThrow(message);
});

test.each([
  ['(', ')', 3],
  ['-', '', 3],
  ['abs(', ')', 3],
  ['sum([', '])', 3],
  ['1^', '', 1],
])('100,000 levels of %s parse and print', (opening, closing, value) => {
  const deep = parse(`${opening.repeat(100_000)}x${closing.repeat(100_000)}`, scope);
  expect(valueAtStart(parse(String(deep), scope))).toBe(value);
});

test('enormous text gets a typed error', () => {
  expect(() => parse('('.repeat(5_000_001))).toThrow(LimitError);
  for (const character of ['𝑥', '1', '"']) {
    expect(() => parse(character.repeat(2_500_000))).toThrow(FormulaError);
  }
});

test('a mutated formula gives an expression or a formula error', () => {
  const fragments = [
    ...'()[],+-*/^<>=!". 0e\\\n\ud800',
    'x',
    'y',
    'a',
    'sum(',
    'ifElse(',
    'dot(',
    '1e308',
  ];
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom('', ...fragments));
  const mutate = (text, [at, removed, inserted]) => {
    const position = at % (text.length + 1);
    return text.slice(0, position) + inserted + text.slice(position + removed);
  };
  const property = fc.property(
    fc.constantFrom(...VALID),
    fc.array(edit, { maxLength: 4 }),
    ([original], edits) => {
      const formula = edits.reduce(mutate, original);
      try {
        return parse(formula, scope) instanceof Expression;
      } catch (error) {
        return error instanceof FormulaError && error.column <= formula.length + 1;
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 10_000 });
});
