import { assertFeasible, assertKkt } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { PLANT, plant, POWER, RESIN, type Plant } from './plant.js';

function bill({ tonnes, cost }: typeof POWER, made: number) {
  const k = tonnes.findLastIndex((at, k) => at <= made && k < tonnes.length - 1);
  return cost[k] + ((made - tonnes[k]) * (cost[k + 1] - cost[k])) / (tonnes[k + 1] - tonnes[k]);
}

/** Dynamic programming over the stock. All the data are multiples of 5 tonnes, and so is some best plan. */
function leastCost({ orders, batch, storage, silos, rent }: Plant) {
  const sizes = [0];
  for (let made = batch[0]; made <= batch[1]; made += 5) sizes.push(made);
  const withSilo = (silo: number) => {
    let costs = new Map([[0, silo * rent]]);
    for (const order of orders) {
      const next = new Map();
      for (const [stock, cost] of costs) {
        for (const made of sizes) {
          const left = stock + made - order;
          const total = cost + bill(POWER, made) + bill(RESIN, made) + storage * left;
          if (left >= 0 && left <= silo && !(next.get(left) <= total)) next.set(left, total);
        }
      }
      costs = next;
    }
    return Math.min(...costs.values());
  };
  return Math.min(...silos.map(withSilo));
}

test.each([
  ['dear', 4],
  ['cheap', 0.2],
])('with %s storage, the plan costs what dynamic programming finds', (_, storage) => {
  const { model, made } = plant({ ...PLANT, storage });
  const result = model.solve();
  expect([result.status, result.isGlobal]).toEqual(['optimal', true]);
  expect(result.objective).toBeCloseTo(leastCost({ ...PLANT, storage }), 3);
  expect(result.value(made).every((tonnes) => tonnes === 0 || tonnes >= 60)).toBe(true);
  assertFeasible(model, result);
  assertKkt(model, result);
});
