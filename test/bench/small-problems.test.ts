import { assertSolution } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { SMALL_PROBLEMS, type SmallName } from '../../scripts/bench/small-problems.js';
import { load } from '../../scripts/bench/workers/source.js';

const NAMES = Object.keys(SMALL_PROBLEMS) as SmallName[];

test.each(NAMES)('%s is the same problem as a model and by hand', (small) => {
  const { optimum, objective, inequalities, equalities } = SMALL_PROBLEMS[small];
  const result = load({ small }).solve();
  assertSolution(result, { objective: optimum });
  const x = Float64Array.from(result.x);
  expect(objective(x)).toBeCloseTo(optimum, 6);
  // Every constraint of these problems is active.
  for (const row of [...inequalities, ...equalities]) expect(row(x)).toBeCloseTo(0, 6);
});

test.each(NAMES)("%s's hand-written gradients match differences", (small) => {
  const { objective, inequalities, equalities } = SMALL_PROBLEMS[small];
  const x = Float64Array.from(load({ small }).variables, (_, j) => 1.3 + 0.7 * j);
  for (const f of [objective, ...inequalities, ...equalities]) {
    const gradient = x.map(() => NaN);
    f(x, gradient);
    gradient.forEach((slope, j) => {
      const at = (step: number) => f(x.with(j, x[j] + step));
      expect(slope).toBeCloseTo((at(1e-5) - at(-1e-5)) / 2e-5, 6);
    });
  }
});
