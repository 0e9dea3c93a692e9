import { expect, it } from 'vitest';
import { Model, sum } from 'sharpopt';

it('names the rows that only whole numbers cannot meet', () => {
  const model = new Model();
  const [a, b, c] = model.vars('n', 3, { integer: true, lower: 0, upper: 10 });
  model
    .equal(a.add(b), 1, { name: 'ab' })
    .equal(b.add(c), 1, { name: 'bc' })
    .equal(a.add(c), 1, { name: 'ac' })
    .greaterEqual(sum([a, b, c]), 1, { name: 'some' });
  expect(model.solve().conflict()).toEqual({
    constraints: ['ab', 'bc', 'ac'],
    bounds: [],
    integers: ['n[0]', 'n[1]', 'n[2]'],
  });
});

it('finds the short day of a rota without its integers', () => {
  const model = new Model();
  const works = model.matrix('works', 3, 4, { binary: true });
  works.forEach((days, nurse) => model.lessEqual(sum(days), 4, { name: `hours ${nurse}` }));
  [2, 1, 4, 2].forEach((need, day) =>
    model.greaterEqual(
      sum(works, (days) => days[day]),
      need,
      { name: `cover ${day}` },
    ),
  );
  expect(model.solve().conflict()).toEqual({
    constraints: ['cover 2'],
    bounds: [0, 1, 2].map((nurse) => ({ variable: `works[${nurse}][2]`, side: 'upper' })),
  });
});
