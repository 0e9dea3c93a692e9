import { expect, test } from 'vitest';
import { dot, log, Model, sum } from 'sharpopt';
import { seededRandom } from '../../../src/problem/random.js';
import { expectNear } from '../../solve/support.js';

test.each([1, 2, 3, 4, 5, 6])('thirty times more rows than their rank, seed %i', (seed) => {
  const random = seededRandom(seed);
  const model = new Model();
  const pairs = model.matrix('x', 20, 2, { lower: 0, start: 1 });
  const totals = pairs.map(() => 1 + random());
  const costs = pairs.map((pair) => pair.map(() => 20 * random()));
  const sums = pairs.map((pair) => sum(pair));
  for (let row = 0; row < 600; row++) {
    const picks = pairs.map(() => Math.floor(pairs.length * random()));
    const weights = picks.map(() => random());
    model.equal(
      dot(
        weights,
        picks.map((pick) => sums[pick]),
      ),
      weights.reduce((total, weight, i) => total + weight * totals[picks[i]], 0),
    );
  }
  const terms = pairs.flatMap((pair, i) =>
    pair.map((x, j) => x.mul(log(x)).add(x.mul(costs[i][j]))),
  );
  const result = model.minimize(sum(terms).mul(1e-3)).solve({ maxIterations: 60 });
  // Each pair shares its total in proportion to exp(−cost).
  const least = totals.map(
    (total, i) => total * Math.log(total / (Math.exp(-costs[i][0]) + Math.exp(-costs[i][1]))),
  );
  expect(result.status).toBe('optimal');
  expectNear(result.objective, 1e-3 * least.reduce((a, b) => a + b), 1e-8);
  expect(result.innerIterations).toBeLessThan(120);
});
