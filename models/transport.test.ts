import { assertKkt, assertSolution } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { TRADE, transport } from './transport.js';

test('with capacity to spare, each market evens out the marginal costs of its lanes', () => {
  const { model } = transport(TRADE);
  // For Basel, 41 + 0.04·q = 48 + 0.04·(280 − q).
  assertSolution(model.disable('capacity').solve(), {
    values: { ship: { ghent: { basel: 227.5, lyon: 330, turin: 0 } } },
    multipliers: { demand: { basel: -50.1 } },
  });
});

test('a full plant has a price, and sends less where it gains least', () => {
  const { model, ship } = transport(TRADE);
  const result = model.solve();
  assertKkt(model, result);
  expect(result.value(ship).ghent.basel).toBeCloseTo(70);
  expect(result.multiplier('capacity')).toEqual({ ghent: expect.closeTo(12.6), linz: 0 });
});

test('too much demand is traced to the constraints that conflict', () => {
  const { model, demand } = transport(TRADE);
  const conflict = model.set(demand, { lyon: 1000 }).solve().conflict();
  expect(conflict?.constraints).toEqual(['capacity[ghent]', 'capacity[linz]', 'demand[lyon]']);
});
