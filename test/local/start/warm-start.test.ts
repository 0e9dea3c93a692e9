import { expect, it } from 'vitest';
import { joint } from 'sharpopt';
import { oscillatorControl } from '../../../models/benchmarks/oscillator-control.js';
import { expectNear, LOCAL_METHODS } from '../../solve/support.js';

it.each([0.99, 1.01])('takes a third of the steps after a parameter moves to %s', (position) => {
  const { model, initialPosition } = oscillatorControl(200);
  const earlier = model.solve();
  initialPosition.set(position);
  const [warm, cold] = [model.solve({ warmStart: earlier }), model.solve()];
  expect(warm.status).toBe('optimal');
  expectNear(warm.objective, cold.objective, 1e-7);
  expect(3 * warm.innerIterations).toBeLessThanOrEqual(cold.innerIterations);
});

it.each(LOCAL_METHODS)('%s recovers when the active set changes entirely', (method) => {
  const { model, initialPosition } = oscillatorControl(50);
  let warmStart = model.solve({ method });
  for (const position of [-1, 0, 2, 0.1]) {
    initialPosition.set(position);
    warmStart = model.solve({ method, warmStart });
    expect(warmStart.status).toBe('optimal');
    expectNear(warmStart.objective, model.solve().objective, 1e-6);
  }
});

it('goes on from where an iteration limit stopped it', () => {
  const { model } = oscillatorControl(50);
  const stopped = model.solve({ maxIterations: 3 });
  expect(stopped.status).toBe('iteration-limit');
  const [resumed, cold] = [model.solve({ warmStart: stopped }), model.solve()];
  expectNear(resumed.objective, cold.objective, 1e-7);
  expect(resumed.innerIterations).toBeLessThan(cold.innerIterations);
});

it('begins with an explicit r0', () => {
  const { model, initialPosition } = oscillatorControl(50);
  const warmStart = model.solve();
  initialPosition.set(1.01);
  expect(model.solve({ warmStart, method: joint({ r0: 7 }) }).history[0].r).toBe(7);
});
