import { assertDerivatives, assertEveryMethod, assertKkt, assertSolution } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { NETWORK, powerFlow } from './power-flow.js';

test('one line has the voltage drop and the loss of the textbook formula', () => {
  const [p, q, r, x] = [0.8, 0.3, 0.02, 0.1];
  const { model } = powerFlow({
    loads: [
      [0, 0],
      [p, q],
    ],
    lines: [{ from: 0, to: 1, resistance: r, reactance: x, rating: 2 }],
    generators: [{ bus: 0, capacity: 2, cost: [1, 0] }],
  });
  // The loss is least at the highest voltage, and the far end's square solves a quadratic.
  const half = 1.05 ** 2 / 2 - r * p - x * q;
  const far = half + Math.sqrt(half ** 2 - (r * r + x * x) * (p * p + q * q));
  const current = (p * p + q * q) / far;
  assertEveryMethod(
    model,
    {
      objective: p + r * current,
      values: { voltage: [1.05, Math.sqrt(far)], reactive: [q + x * current] },
    },
    { methods: ['fixed-t', 'joint', 'phr'] },
  );
});

test("generation exceeds the load by the lines' losses, by Ohm's law", () => {
  const { model, voltage, angle, active } = powerFlow(NETWORK);
  assertDerivatives(model);
  const result = model.solve();
  assertKkt(model, result);
  const [v, a] = result.value([voltage, angle]);
  const losses = NETWORK.lines.map(({ from: i, to: j, resistance, reactance }) => {
    const drop = Math.hypot(
      v[i] * Math.cos(a[i]) - v[j] * Math.cos(a[j]),
      v[i] * Math.sin(a[i]) - v[j] * Math.sin(a[j]),
    );
    return resistance * (drop / Math.hypot(resistance, reactance)) ** 2;
  });
  const total = (values: number[]) => values.reduce((sum, value) => sum + value);
  const load = total(NETWORK.loads.map(([p]) => p));
  expect(total(result.value(active))).toBeCloseTo(load + total(losses), 7);
});

test("a generator's bus is priced at its marginal cost, and the full line raises the price beyond it", () => {
  const { model, active, demand, cost } = powerFlow(NETWORK);
  const result = model.solve();
  assertSolution(result);
  const prices = demand.map((load) => result.sensitivity(cost, load));
  NETWORK.generators.forEach(({ bus, cost: [linear, square] }, g) => {
    expect(prices[bus]).toBeCloseTo(linear + 2 * square * result.value(active[g]), 5);
  });
  expect(result.multiplier('line 1 at bus 0')).toBeGreaterThan(1);
  expect(prices[2]).toBe(Math.max(...prices));
});
