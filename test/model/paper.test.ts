import { expect, test } from 'vitest';
import { paperProblems, publishedResults } from '../../models/paper/index.js';

const UNSOLVED_BY_SOME = [26, 56, 79, 511, 512];

test.each([
  ['algencan', 24, 1011],
  ['fixed-t', 31, 563],
  ['joint', 31, 1163],
])("the figures for %s add up to the paper's totals", (solver, solved, innerSteps) => {
  const figures = paperProblems.map(({ id }) => ({ id, ...publishedResults[solver][id] }));
  const common = figures.filter(({ id }) => !UNSOLVED_BY_SOME.includes(id));
  expect(common).toHaveLength(30);
  expect(figures.filter(({ kkt }) => kkt <= 1e-8)).toHaveLength(solved);
  expect(common.reduce((total, { inner }) => total + inner, 0)).toBe(innerSteps);
});

test('a problem can be built inside a box', () => {
  const { build } = paperProblems.find(({ id }) => id === 503);
  const bounds = (model) => model.variables.flatMap(({ lower, upper }) => [lower, upper]);
  expect(bounds(build(10))).toEqual([-10, 10, -10, 10]);
  expect(bounds(build())).toEqual([-Infinity, Infinity, -Infinity, Infinity]);
});
