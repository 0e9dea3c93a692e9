import { expect, it } from 'vitest';
import { paperProblems } from '../../models/paper/index.js';

const NOT_SOLVED_BY_ALL = [26, 56, 79, 511, 512];

// The step limits are up to 5% above the measured counts.
it.each([
  ['fixed-t', 35, 33, 265],
  ['joint', 35, 33, 265],
  ['phr', 35, 32, 277],
])("%s solves the paper's problems", (method, leastSolved, leastAtOptimum, mostSteps) => {
  const runs = paperProblems.map((problem) => ({
    ...problem,
    result: problem.build().solve({ method }),
  }));
  const solved = runs.filter(({ result }) => result.status === 'optimal' && result.kkt <= 1e-8);
  const atOptimum = solved.filter(
    ({ result, optimum }) => Math.abs(result.objective - optimum) <= 1e-6,
  );
  const common = runs.filter(({ id }) => !NOT_SOLVED_BY_ALL.includes(id));
  expect(solved.length).toBeGreaterThanOrEqual(leastSolved);
  expect(atOptimum.length).toBeGreaterThanOrEqual(leastAtOptimum);
  expect(
    common.reduce((steps, { result }) => steps + result.innerIterations, 0),
  ).toBeLessThanOrEqual(mostSteps);
});
