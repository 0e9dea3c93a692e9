import { assertSolution } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { A, B, CART, controller, HORIZON, Q, R, simulate } from './predictive-control.js';

const inner = (a: number[], b: number[]) => a[0] * b[0] + a[1] * b[1];

/** The first feedback gain of the linear-quadratic regulator, by Riccati's recursion. */
function riccatiGain() {
  const columns = [0, 1].map((j) => A.map((row) => row[j]));
  let [cost, gain] = [Q, [0, 0]];
  for (let k = 0; k < HORIZON; k++) {
    const form = (u: number[], v: number[]) =>
      inner(
        u,
        cost.map((row) => inner(row, v)),
      );
    gain = columns.map((column) => form(B, column) / (R + form(B, B)));
    cost = columns.map((u, i) =>
      columns.map((v, j) => Q[i][j] + form(u, v) - form(u, B) * gain[j]),
    );
  }
  return gain;
}

test('without drag, and clear of its limits, it is the linear-quadratic regulator', () => {
  const state = [0.1, -0.05];
  const { model, measured, forces } = controller({ ...CART, drag: 0 }, state);
  const result = model.solve();
  const gain = riccatiGain();
  assertSolution(result, { values: { 'force[0]': -inner(gain, state) } });
  measured.forEach((part, i) =>
    expect(result.sensitivity(forces[0], part)).toBeCloseTo(-gain[i], 9),
  );
});

test('the closed loop stops the cart at the origin, within the speed limit', () => {
  const states = simulate(CART, [5, 0], 60).map(({ state }) => state);
  expect(Math.hypot(...states[59])).toBeLessThan(1e-3);
  expect(Math.max(...states.map(([, velocity]) => Math.abs(velocity)))).toBeCloseTo(1.5, 6);
});

test('warm starts find the same plans in fewer steps', () => {
  const ticks = simulate(CART, [5, 0], 40);
  let [warmSteps, coldSteps] = [0, 0];
  for (let k = 1; k < ticks.length; k++) {
    const cold = controller(CART, ticks[k - 1].state).model.solve();
    assertSolution(ticks[k].plan, { objective: cold.objective });
    warmSteps += ticks[k].plan.innerIterations;
    coldSteps += cold.innerIterations;
  }
  expect(warmSteps).toBeLessThan(coldSteps);
});
