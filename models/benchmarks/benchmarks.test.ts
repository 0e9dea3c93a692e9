import { assertKkt, assertSolution } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { denseEquilibrium } from './dense-equilibrium.js';
import { heatedPlate, HIGHEST_TEMPERATURE, MOST_HEAT } from './heated-plate.js';
import { hs71 } from './hs71.js';
import { luksanVlcek } from './luksan-vlcek.js';
import { FORCE_LIMIT, oscillatorControl } from './oscillator-control.js';

function expectSomeAt(limit: number, values: number[]) {
  const count = values.filter((value) => Math.abs(value - limit) < 1e-5).length;
  expect(count).toBeGreaterThan(0);
  expect(count).toBeLessThan(values.length);
}

test('HS71 has its published optimum', () => {
  const values = { x: [1, 4.7429996, 3.82115, 1.3794083] };
  assertSolution(hs71().solve(), { objective: 17.0140173, values });
});

test('Lukšan–Vlček 5.1 ends at the local optimum that Ipopt finds', () => {
  const model = luksanVlcek(100);
  const result = model.solve();
  assertSolution(result, { objective: 6.232458632 });
  assertKkt(model, result);
});

test('the oscillator needs the whole force for a while, wherever it is released', () => {
  const { model, initialPosition, force } = oscillatorControl(50);
  const first = model.solve();
  assertKkt(model, first);
  expectSomeAt(FORCE_LIMIT, first.value(force));

  initialPosition.set(1.01);
  const warm = model.solve({ warmStart: first });
  assertKkt(model, warm);
  assertSolution(warm, { objective: model.solve().objective });
  expect(warm.objective).toBeGreaterThan(first.objective);
});

test('the plate reaches the limits of heat and of temperature', () => {
  const { model, temperature, heat } = heatedPlate(15);
  const result = model.solve();
  assertKkt(model, result);
  expectSomeAt(MOST_HEAT, result.value(heat.flat()));
  expectSomeAt(HIGHEST_TEMPERATURE, result.value(temperature.flat()));
});

test('the dense model is dense, and meets the KKT conditions', () => {
  const model = denseEquilibrium(40);
  assertKkt(model, model.solve());
  const { jacobianPattern, hessianPattern } = model.compile();
  expect(jacobianPattern.columns.length).toBeGreaterThanOrEqual(10 * 40);
  expect(hessianPattern.columns.length).toBeGreaterThanOrEqual((40 * 41) / 2);
});
