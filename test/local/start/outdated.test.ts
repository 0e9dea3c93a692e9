import { expect, it } from 'vitest';
import { Model, sum } from 'sharpopt';
import { assertKkt } from 'sharpopt/testing';
import { seededRandom } from '../../../src/problem/random.js';

it.each([0, 1])(
  'a warm start from an unrelated optimum of a degenerate program, with curvature %d, costs no more than a cold one',
  (curvature) => {
    const random = seededRandom(curvature);
    const whole = (count) => Math.floor(count * random());
    const rows = [];
    while (rows.length < 90) {
      const isSum = rows.length % 3 === 2;
      rows.push(
        isSum ? [...rows.at(-1), ...rows.at(-2)] : [0, 1, 2].map(() => [whole(60), whole(19) - 9]),
      );
    }
    const model = new Model();
    const x = model.vars('x', 60, { lower: 0, upper: 20 });
    const costs = model.params(
      'cost',
      x.map(() => 0),
    );
    const limits = model.params(
      'limit',
      rows.map(() => 0),
    );
    model.minimize(sum(x, (item, j) => item.mul(costs[j]).add(item.pow(2).mul(curvature / 2))));
    model.lessEqualEach(
      rows.map((terms) => sum(terms, ([j, weight]) => x[j].mul(weight))),
      limits,
    );
    let last;
    for (let change = 0; change < 4; change++) {
      const point = x.map(() => whole(10));
      const slopes = point.map((value) => -curvature * value);
      for (const terms of rows) {
        const multiplier = whole(4);
        for (const [j, weight] of terms) slopes[j] -= multiplier * weight;
      }
      model.set(costs, slopes);
      model.set(
        limits,
        rows.map((terms) => terms.reduce((total, [j, weight]) => total + weight * point[j], 0)),
      );
      const cold = model.solve();
      last = model.solve({ warmStart: last });
      assertKkt(model, last);
      if (change > 0) expect(last.innerIterations).toBeLessThanOrEqual(cold.innerIterations);
    }
  },
);
