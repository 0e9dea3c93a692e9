import { diff, expr, matMul, Model, ModelError, OptionError, sumSquares } from 'sharpopt';
import { vecAdd, vecScale, vecSub } from 'sharpopt';
import { expect, test } from 'vitest';

test('vector and matrix functions give the right values', () => {
  const model = new Model();
  const x = model.vars('x', 3, { lower: [1, 4, 9], upper: [1, 4, 9] });
  const result = model.solve();
  expect(result.value(vecAdd(x, [1, 2, 3]))).toEqual([2, 6, 12]);
  expect(result.value(vecSub(Float64Array.of(1, 2, 3), x))).toEqual([0, -2, -6]);
  expect(result.value(vecScale(x[1], [1, x[2]]))).toEqual([4, 36]);
  expect(result.value(diff(x))).toEqual([3, 5]);
  expect(diff([])).toEqual([]);
  expect(
    result.value(
      matMul(
        [
          [1, 2],
          [0, x[1]],
        ],
        [x, [1, 0, -1]],
      ),
    ),
  ).toEqual([
    [3, 4, 7],
    [4, 0, -4],
  ]);
  expect(result.value(expr`sumSquares(diff(vecSub(${x}, vecScale(2, [1, 2, 3]))))`)).toBe(10);
});

test('sizes that do not fit are refused', () => {
  expect(() => vecAdd([1], [1, 2])).toThrow('The two lists of vecAdd differ in length: 1 and 2.');
  expect(() => matMul([[1, 2]], [[1]])).toThrow(/Row 0 and the second matrix's columns/);
  expect(() => matMul([[1, 2]], [[1], [1, 2]])).toThrow(/Rows 0 and 1 of the second matrix/);
  expect(() => vecScale([1] as never, [1])).toThrow(/factor of vecScale/);
});

test('lists of constraints are named by position, and one side may serve for all', () => {
  const model = new Model();
  const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((name) => model.vars(name, 2));
  const result = model
    .minimize(sumSquares(model.variables))
    .equalEach(a, [1, 2], { name: 'pin' })
    .lessEqualEach(b, [-3, Infinity])
    .greaterEqualEach(c, model.param(4))
    .betweenEach([5, -7], d, [6, -6], { name: 'band' })
    .solve();
  expect(result.x).toEqual([1, 2, -3, 0, 4, 4, 5, -6].map((value) => expect.closeTo(value, 6)));
  expect(result.multiplier('pin[1]')).toBeCloseTo(-4, 6);
  expect(result.multiplier('band[1]')).toBeCloseTo(12, 6);
  expect(result.multiplier('_c2')).toBeCloseTo(6, 6);
});

test('a list of constraints with a fault adds none of them', () => {
  const model = new Model();
  const x = model.vars('x', 2);
  model.equal(x[0], { name: 'taken[1]' });
  const before = String(model);
  expect(() => model.equalEach(x, [1, NaN], { name: 'pin' })).toThrow(/"pin\[1\]"/);
  expect(() => model.equalEach(x, [1, new Model().var()])).toThrow(/another model/);
  expect(() => model.equalEach(x, 0, { name: 'taken' })).toThrow(/already used/);
  expect(() => model.equalEach(x, [1])).toThrow(/differ in length: 2 and 1/);
  expect(() => model.equalEach(x, { name: 'pin' } as never)).toThrow(ModelError);
  expect(() => model.betweenEach([0, 2], x, 1)).toThrow(/above its upper bound/);
  expect(() => model.equalEach(x, 0, { nam: 'pin' } as never)).toThrow(OptionError);
  expect(String(model)).toBe(before);
  expect(() => model.equalEach(x, 0, { name: 'pin' })).not.toThrow();
});
