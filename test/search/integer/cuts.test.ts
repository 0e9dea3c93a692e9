import fc from 'fast-check';
import { dot, Model, sum } from 'sharpopt';
import { expect, test } from 'vitest';
import { factorise } from '../../../src/interval/factorise.js';
import { valueOf } from '../../../src/interval/values.js';
import { seededRandom } from '../../../src/problem/random.js';
import { BoxBounder } from '../../../src/search/spatial/box-bounder.js';
import { declaredBox } from '../../../src/search/spatial/first-box.js';
import { ROOT } from '../../../src/search/spatial/regions.js';
import { finish } from '../support.js';

const SITES = 5;

/** Sites that open at a cost and then ship, with products and squares among the costs, and its feasible points. */
function facility(seed: number) {
  const random = seededRandom(seed);
  const numbers = (most: number) =>
    Array.from({ length: SITES }, () => 1 + Math.floor(most * random()));
  const model = new Model();
  const open = model.vars('open', SITES, { binary: true });
  const flow = model.vars('flow', SITES, { lower: 0, upper: 40 });
  const [capacities, sizes, rents, prices] = [12, 9, 30, 5].map(numbers);
  const [demand, room] = [5 + 10 * random(), 12 + 8 * random()];
  model
    .minimize(
      dot(rents, open).add(sum(flow, (v, k) => v.pow(2).div(prices[k]).sub(v.mul(flow[0]).div(9)))),
    )
    .lessEqualEach(
      flow,
      open.map((v, k) => v.mul(capacities[k])),
    )
    .greaterEqual(sum(flow), demand)
    .lessEqual(dot(sizes, open), room);
  const total = (values: number[]) => values.reduce((a, b) => a + b);
  const points = Array.from({ length: 400 }, () => {
    const bits = sizes.map(() => Math.round(random()));
    return [
      ...bits,
      ...bits.map((bit, k) => bit * capacities[k] * Math.min(1, Math.max(0, 2 * random() - 0.4))),
    ];
  }).filter(
    (x) => total(x.slice(SITES)) >= demand && total(sizes.map((size, k) => size * x[k])) <= room,
  );
  return { model, points };
}

test('no cut of the first box removes a feasible point', () => {
  let checked = 0;
  fc.assert(
    fc.property(fc.noBias(fc.integer()), (seed) => {
      const { model, points } = facility(seed);
      const snapshot = model.snapshot();
      const program = factorise(snapshot);
      const bounder = new BoxBounder(program, declaredBox(snapshot), declaredBox(snapshot));
      finish(bounder.examine(ROOT, Infinity));
      const cuts = [...bounder.relaxation.pool, ...bounder.relaxation.bequeath().cuts];
      const values = new Float64Array(program.nodes.length);
      for (const x of points) {
        program.nodes.forEach((node, k) => (values[k] = x[k] ?? valueOf(node, values)));
        expect(cuts.filter((cut) => cut.missAt(values) > 1e-12 * cut.sizeAt(values))).toEqual([]);
        checked += cuts.length;
      }
    }),
    { seed: 1, numRuns: 40 },
  );
  expect(checked).toBeGreaterThan(50_000);
});
