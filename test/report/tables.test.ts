import { parseHTML } from 'linkedom';
import { log, Model, sumSquares, type SolveOptions } from 'sharpopt';
import { expect, test } from 'vitest';
import { renderReport } from '../../src/report/render.js';

function reportOf(model: Model, options?: SolveOptions) {
  const { document } = parseHTML(renderReport('m', model, [model.solve(options)]));
  return (selector: string) =>
    [...document.querySelectorAll(selector)].map((node) =>
      node.textContent!.replace(/\s+/g, ' ').trim(),
    );
}

test('a violated row is listed first, and in its fold however far down it lies', () => {
  const model = new Model();
  const x = model.vars('x', 900, { lower: 0, upper: 1 });
  x.forEach((one, k) => model.greaterEqual(one, k === 850 ? 3 : -1, { name: `need[${k}]` }));
  const texts = reportOf(model.minimize(sumSquares(x)));
  expect(texts('#violations td:first-child')).toEqual(['need[850]']);
  expect(texts('details .violated small')).toEqual(['off by 2']);
  expect(texts('summary')).toEqual(['x 900 variables', 'need 900 constraints 1 violated']);
});

test('an optimal result has no violated rows, and a short table is not folded', () => {
  const model = new Model();
  const x = model.vars('x', 6, { start: 1 });
  const texts = reportOf(model.minimize(sumSquares(x)).equal(x[0].add(x[1]), 1e12 / 3));
  expect(texts('.status')).toEqual(['optimal']);
  expect(texts('.violated, details')).toEqual([]);
});

test('a constraint that is undefined is marked so', () => {
  const model = new Model();
  const x = model.var('x', { start: -2, upper: -1 });
  expect(reportOf(model.equal(log(x), 0))('#violations small')).toEqual(['undefined']);
});
