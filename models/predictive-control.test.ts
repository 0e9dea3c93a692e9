import { assertKkt, assertSolution } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { balance, controller, MOST_FORCE } from './predictive-control.js';

test('near upright the plan is linear in the state, and its sensitivities are the gains', () => {
  const state = [1e-3, -2e-3, 1e-3, 3e-3];
  const { model, measured, horizon, force } = controller(state);
  const plan = model.solve();
  assertKkt(model, plan);
  const gains = measured.map((part) => plan.sensitivity(horizon.initial(force), part));
  const linear = gains.reduce((sum, gain, j) => sum + gain * state[j], 0);
  expect(plan.at(force, 0) / linear).toBeCloseTo(1, 3);
});

test('the closed loop catches the pole at full force, and brings the cart home', () => {
  const plans = balance([1, 0, 0.4, 0], 200).map(({ trajectories = [] }) => trajectories[0]);
  expect(plans[0].controls.force[0]).toBeCloseTo(MOST_FORCE, 6);
  expect(Math.hypot(...Object.values(plans[199].states).map(([now]) => now))).toBeLessThan(0.05);
});

test('warm starts keep the mesh, and find the same plans in fewer steps', () => {
  const plans = balance([0, 0, 0.1, 0], 30);
  const last = plans[29];
  const [{ times, states }] = last.trajectories ?? [];
  const cold = controller(Object.values(states).map(([now]) => now)).model.solve();
  assertSolution(last, { objective: cold.objective, relativeTolerance: 1e-5 });
  expect(times).toEqual(plans[0].trajectories?.[0].times);
  expect(last.innerIterations).toBeLessThan(cold.innerIterations);
});
