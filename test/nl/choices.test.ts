import { expect, test } from 'vitest';
import { interpolate, Model, sumSquares } from '../../src/index.js';
import { exportNl, readNl, writeNl, writeSol } from '../../src/nl/index.js';

/** Minimises (v0 − a)² + (v1 − b)² + (v2 − c)², with that row and those bounds and suffixes. */
function file({ targets, row = '3', bounds = '3\n3\n3', suffixes = '', constant = 0 }) {
  const squares = targets.map((target, j) => `o5\no0\nv${j}\nn${-target}\nn2\n`).join('');
  return (
    `g3 1 1 0\n 3 1 1 0 0\n 0 1 ${Number(row[0] === '5')} 0\n 0 0\n 0 3 0\n 0 0 0 1\n 0 0 0 0 0\n 1 3\n 0 0\n 0 0 0 0 0\n` +
    `${suffixes}C0\nn${constant}\nO0 0\no54\n3\n${squares}r\n${row}\nb\n${bounds}\nk2\n1\n1\nJ0 1\n0 1\nG0 3\n0 0\n1 0\n2 0\n`
  );
}

const closeTo = (values) => values.map((value) => expect.closeTo(value, 7));

test.each([
  ['a lower bound', '5 1 2', '2 1', [4, 2, 0], [4, 1, 0]],
  ['a lower bound, off it', '5 1 2', '2 1', [2.5, 5, 0], [2, 5, 0]],
  ['an upper bound', '5 2 2', '1 1', [-3, 0, 0], [-3, 1, 0]],
  ['both bounds, at the upper', '5 3 2', '0 0 1', [-3, 0.4, 0], [-3, 1, 0]],
  ['both bounds, between them', '5 3 2', '0 0 1', [2.1, 0.4, 0], [2, 0.4, 0]],
  ['no bound', '5 0 2', '3', [7, 1, 0], [2, 1, 0]],
])('v0 − 2 is complementary to a variable with %s', (_, row, bound, targets, expected) => {
  const model = readNl(file({ targets, row, bounds: `3\n${bound}\n3`, constant: -2 }));
  expect(model.solve().x).toEqual(closeTo(expected));
  const { nl, variableOrder } = exportNl(model);
  expect(readNl(nl).solve().x).toEqual(closeTo(variableOrder.map((j) => expected[j])));
});

test.each([
  ['sosno', 'ref', 1, [0, 0, 3]],
  ['sosno', 'ref', -1, [2, 0, 3]],
  ['sos', 'sosref', 1, [2, 0, 3]],
])(
  'the suffixes %s and %s, with the number %d, make a set in the order of its weights',
  (set, order, number, expected) => {
    const suffixes = `S0 3 ${set}\n0 ${number}\n1 ${number}\n2 ${number}\nS4 3 ${order}\n0 1\n1 9\n2 4\n`;
    const model = readNl(file({ targets: [2, 1, 3], suffixes }));
    const result = model.solve();
    expect(result.x).toEqual(closeTo(expected));
    expect(writeSol(model, result).split('\n').slice(7, 11)).toEqual(['1', '1', '3', '3']);
  },
);

test('a model with every kind of choice is written as one with the same optimum', () => {
  const model = new Model();
  const [x, y] = model.vars('v', 2, { lower: -10, upper: 10 });
  const lot = model.var('lot', { lower: 4, upper: 8, orZero: true });
  const [pipe, on] = [model.var('pipe', { oneOf: [1, 2.5, 7] }), model.var('on', { binary: true })];
  model
    .minimize(
      sumSquares([x.sub(1), y.sub(2), lot.sub(1), pipe.sub(4)])
        .sub(on.mul(3))
        .add(interpolate(x, [0, 1, 2], [0, 0, 1])),
    )
    .either([
      [x.add(y), '<=', 1],
      [x.sub(y), '>=', 3],
    ])
    .implies(on, [y, '<=', 0.5])
    .complements(x.add(1), y.sub(lot));
  expect(readNl(writeNl(model)).solve().objective).toBeCloseTo(model.solve().objective, 6);
  expect(() => writeSol(model, model.solve())).toThrow(/choice "_c0"/);
});

test('a choice without a finite range is refused by name', () => {
  const model = new Model();
  const x = model.var('x', { lower: 0 });
  model.either(
    [
      [x, '<=', 1],
      [x, '>=', 2],
    ],
    { name: 'apart' },
  );
  expect(() => writeNl(model)).toThrow(/choice "apart".*since x may be infinite.*bounds/);
});
