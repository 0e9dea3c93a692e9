import { describe, expect, test } from 'vitest';
import { LimitError, ModelError, OptionError } from '../../src/errors.js';
import { ModelBuilder } from '../../src/model/builder.js';
import { sum } from '../../src/model/index.js';
import { valueAtStart } from '../expression/value.js';

function example() {
  const model = new ModelBuilder();
  const x = model.var('x', { start: 3 });
  const y = model.vars('y', 2, { start: [5, 7] });
  const p = model.param('p', 10);
  model.minimize(x).equal(x, y[0], { name: 'first' });
  return { model, x, y, p };
}

const facts = ({ name, start, lower, upper }) => [name, start, lower, upper];

describe('declarations', () => {
  test('name and options are both optional', () => {
    const model = new ModelBuilder();
    expect(
      [model.var(), model.var({ lower: 1 }), model.var('z'), ...model.vars(1)].map(facts),
    ).toEqual([
      ['_x0', 0, -Infinity, Infinity],
      ['_x1', 0, 1, Infinity],
      ['z', 0, -Infinity, Infinity],
      ['_x3', 0, -Infinity, Infinity],
    ]);
    expect(model.variables.map((variable) => variable.index)).toEqual([0, 1, 2, 3]);
    expect(model.param(4).value).toBe(4);
  });

  test('vars takes a number, an array or a function for each option', () => {
    const y = new ModelBuilder().vars('y', 2, {
      start: (i) => i + 1,
      lower: Int8Array.of(-1, -2),
      upper: 9,
    });
    expect(y.map(facts)).toEqual([
      ['y[0]', 1, -1, 9],
      ['y[1]', 2, -2, 9],
    ]);
  });

  test('a matrix is declared row by row', () => {
    const model = new ModelBuilder();
    const a = model.matrix('a', 2, 3, {
      start: (i, j) => 10 * i + j,
      lower: [
        [0, 0, 0],
        [1, 2, 3],
      ],
    });
    expect(facts(a[1][2])).toEqual(['a[1][2]', 12, 3, Infinity]);
    expect(model.variables).toEqual(a.flat());
  });

  test('variables and parameters are found by name', () => {
    const { model, y } = example();
    const q = model.params('q', [1, 2]);
    const unnamed = model.var();
    expect(model.variable('y[1]')).toBe(y[1]);
    expect(model.variable(unnamed.name)).toBe(unnamed);
    expect(model.parameter('q[1]')).toBe(q[1]);
    expect(model.parameters.map((parameter) => parameter.index)).toEqual([0, 1, 2]);
    for (const name of ['y', 'p', '_x0', 'constructor']) {
      expect(() => model.variable(name)).toThrow(`no variable named "${name}"`);
    }
  });

  test('a default name gives way to the user, whichever comes first', () => {
    const model = new ModelBuilder();
    const x = model.var();
    model.var('_x0');
    model.var('_x3');
    model.var();
    model.param('_x0_', 1);
    expect(model.variables.map(({ name }) => name)).toEqual(['_x0__', '_x0', '_x3', '_x3_']);
    model.equal(x).equal(x, { name: '_c0' });
    expect(['_c0_', '_c0', '_c1'].map((name) => model.owner.constraintIndex(name))).toEqual([
      0,
      1,
      undefined,
    ]);
  });
});

describe('constraints', () => {
  const last = (model) => {
    const { body, lower, upper } = model.definition().constraints.at(-1);
    return [valueAtStart(body), lower, upper];
  };

  test('the body has the sign of lhs − rhs whichever side is the number', () => {
    const { model, x, y, p } = example();
    expect(last(model.lessEqual(x, 4))).toEqual([3, -Infinity, 4]);
    expect(last(model.lessEqual(4, x))).toEqual([1, -Infinity, 0]);
    expect(last(model.greaterEqual(x, y[1]))).toEqual([-4, 0, Infinity]);
    expect(last(model.equal(1, x))).toEqual([-2, 0, 0]);
    expect(last(model.between(-1, x, p))).toEqual([3, -1, p]);
  });

  test('the right-hand side may be left out, with or without options', () => {
    const { model, x } = example();
    expect(last(model.equal(x))).toEqual([3, 0, 0]);
    expect(last(model.equal(x, { name: 'zero', multiplier: 2 }))).toEqual([3, 0, 0]);
    expect(
      model.definition().constraints[model.owner.constraintIndex('zero')].startMultiplier,
    ).toBe(2);
  });

  test('infinity on the slack side makes a free row', () => {
    const { model, x } = example();
    expect(last(model.lessEqual(x, Infinity))).toEqual([3, -Infinity, Infinity]);
    expect(last(model.lessEqual(-Infinity, x))).toEqual([-3, -Infinity, Infinity]);
  });

  test('many constraints can share one big subexpression', () => {
    const model = new ModelBuilder();
    const x = model.vars('x', 100_000);
    const total = sum(x);
    for (const variable of x) model.lessEqual(variable, total);
    expect(model.definition().constraints).toHaveLength(100_000);
  });
});

test("a vector's names are taken, whichever comes first", () => {
  const model = new ModelBuilder();
  model.param('y[2]', 1);
  expect(() => model.vars('y', 9)).toThrow('already used by a parameter');
  const x = model.vars('x', 9);
  expect(() => model.param('x[8]', 1)).toThrow('already used by a variable');
  expect([x[8].name, model.var('x[9]').index, model.var('x[08]').index]).toEqual(['x[8]', 9, 10]);
  expect(model.vars('y', 2)[1].name).toBe('y[1]');
});

test('the definition follows structure and not data', () => {
  const { model, x, p } = example();
  const definitions = [
    () => model.var(),
    () => model.param(1),
    () => model.maximize(x),
    () => model.equal(x),
  ].map((change) => (change(), model.definition()));
  expect(new Set(definitions).size).toBe(4);
  x.set({ lower: 1, upper: 2 }).set({ start: 1.5 });
  p.set(11);
  expect([facts(x), p.value]).toEqual([['x', 1.5, 1, 2], 11]);
  expect(model.definition()).toBe(definitions[3]);
});

test('a definition is not altered by later additions', () => {
  const { model } = example();
  const definition = model.definition();
  model.equal(model.var());
  expect([definition.variables.length, definition.constraints.length]).toEqual([3, 1]);
});

const other = new ModelBuilder();
const stranger = other.var('stranger');
const strangeParameter = other.param('strange', 1);

test.each([
  [({ model }) => model.var('z', { start: NaN }), ModelError, /start of the variable "z".*NaN/],
  [({ model }) => model.var('z', { start: Infinity }), ModelError, /start of the variable "z"/],
  [({ model }) => model.var('z', { lower: '1' }), ModelError, /"z".*string "1"/],
  [({ model }) => model.var('z', { lower: 2, upper: 1 }), ModelError, /"z", 2, is above/],
  [({ model }) => model.var('z', { lower: Infinity }), ModelError, /lower bound of .*"z"/],
  [({ model }) => model.var('z', { upper: -Infinity }), ModelError, /upper bound of .*"z"/],
  [({ model }) => model.var('z', { min: 0 }), OptionError, /"min".*start, lower, upper/],
  [({ model }) => model.var('z', 3), OptionError, /but got 3/],
  [({ model }) => model.var(''), ModelError, /not empty/],
  [({ model }) => model.var('x'), ModelError, /"x" is already used by a variable/],
  [({ model }) => model.var('y[1]'), ModelError, /"y\[1\]" is already/],
  [({ model }) => model.var('p'), ModelError, /"p" is already used by a parameter/],
  [({ model }) => model.vars('y', 1), ModelError, /"y" is already/],
  [({ model }) => model.vars('z', 2.5), ModelError, /"z" must be a whole number/],
  [({ model }) => model.vars('z', 1e9), LimitError, /"z"/],
  [({ model }) => model.vars('z', 3, { start: [1, 2] }), ModelError, /"z" has 2 entries/],
  [({ model }) => model.vars('z', 2, { start: [1, NaN] }), ModelError, /"z\[1\]"/],
  [({ model }) => model.vars('z', 2, { upper: (i) => [1][i] }), ModelError, /Item 1 .*"z"/],
  [({ model }) => model.matrix('z', 2, 1, { start: [[1], []] }), ModelError, /row 1 .*"z"/],
  [({ model }) => model.matrix('z', 2, 2, { start: [1, 2] }), ModelError, /row 0 .*"z"/],
  [({ model }) => model.param('q', NaN), ModelError, /parameter "q"/],
  [({ model }) => model.params('q', [1, NaN]), ModelError, /parameter "q\[1\]"/],
  [({ p }) => p.set(NaN), ModelError, /parameter "p"/],
  [({ x }) => x.set({ start: 1, lower: 2, upper: 1 }), ModelError, /variable "x"/],
  [({ x }) => x.set({ value: 1 }), OptionError, /"x" has no option "value"/],
  [({ model }) => model.minimize(NaN), ModelError, /objective/],
  [({ model, x }) => model.maximize(x.add(stranger)), ModelError, /"stranger" in the objective/],
  [({ model, y }) => model.equal(sum([...y, stranger.mul(y[0])])), ModelError, /"stranger"/],
  [({ model, x }) => model.equal(x, strangeParameter), ModelError, /parameter "strange"/],
  [({ model, x }) => model.between(0, x, strangeParameter), ModelError, /parameter "strange"/],
  [({ model, x }) => model.equal(x, 1, { name: 'first' }), ModelError, /"first" is already/],
  [({ model, x }) => model.equal(x, 1, { nme: 'z' }), OptionError, /"nme"/],
  [({ model, x }) => model.equal(x, 1, 'z'), OptionError, /string "z"/],
  [
    ({ model, x }) => model.equal(x, { name: 'z', multiplier: NaN }),
    ModelError,
    /multiplier .*"z"/,
  ],
  [({ model, x }) => model.equal(x, NaN, { name: 'z' }), ModelError, /right-hand side .*"z"/],
  [({ model, x }) => model.equal(x, Infinity), ModelError, /Infinity/],
  [({ model, x }) => model.lessEqual(x, -Infinity), ModelError, /-Infinity/],
  [({ model, x, y }) => model.equal(x, y[2]), ModelError, /undefined.*index out of range/],
  [({ model, y }) => model.equal(y, 1), ModelError, /left-hand side .*array/],
  [({ model, x }) => model.between(2, x, 1, { name: 'z' }), ModelError, /"z", 2, is above/],
  [({ model, x, y, p }) => model.between(p.add(y[1]), x, 1), ModelError, /variable "y\[1\]"/],
])('misuse %# is refused by name and changes nothing', (misuse, type, message) => {
  const parts = example();
  const [text, definition] = [String(parts.model), parts.model.definition()];
  expect(() => misuse(parts)).toThrow(type);
  expect(() => misuse(parts)).toThrow(message);
  expect(String(parts.model)).toBe(text);
  expect(parts.model.definition()).toBe(definition);
  parts.model.equal(parts.model.vars('z', 2)[0], parts.model.param('q', 1), { name: 'z' });
});
