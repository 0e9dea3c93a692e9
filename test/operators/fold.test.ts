import { expect, test } from 'vitest';
import { fold } from '../../src/operators/fold.js';
import { Op } from '../../src/operators/operators.js';

const numbers = {
  knownValue: (node) => (typeof node === 'number' ? node : undefined),
  constant: (value) => value,
};

test.each([
  ['known operands give a constant', Op.Sub, [5, 3], 2],
  ['one known operand does', Op.Neg, [5], -5],
  ['an unknown first operand gives nothing', Op.Mul, ['x', 0], undefined],
  ['an unknown second operand gives nothing', Op.Mul, [0, 'x'], undefined],
  ['a true condition takes the first branch', Op.Select, [2, 'x', 'y'], 'x'],
  ['a false condition takes the second', Op.Select, [0, 'x', 'y'], 'y'],
  ['an unknown condition takes neither', Op.Select, ['x', 1, 2], undefined],
])('%s', (_, op, operands, expected) => {
  expect(fold(numbers, op, ...operands)).toBe(expected);
});
