import { expect, it } from 'vitest';
import { expr, joint, Model, sum } from 'sharpopt';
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

it("resumes from a solution's JSON as fast as from the result", () => {
  const { model } = oscillatorControl(50);
  const earlier = model.solve();
  const resumed = model.solve({ warmStart: JSON.parse(JSON.stringify(earlier)) });
  expectNear(resumed.objective, earlier.objective, 1e-9);
  expect(resumed.innerIterations).toBeLessThanOrEqual(
    model.solve({ warmStart: earlier }).innerIterations,
  );
});

it('takes the JSON of a failed solve as a cold start', () => {
  const { model } = oscillatorControl(50);
  const { x, status, boundMultipliers } = model.solve({ maxIterations: 2 });
  const resumed = model.solve({ warmStart: { x, status, boundMultipliers } });
  expect(resumed.history).toEqual(model.solve({ warmStart: { x } }).history);
});

it('refuses bound multipliers that do not fit', () => {
  const model = new Model();
  model.minimize(model.var({ lower: 0 }));
  expect(() => model.solve({ warmStart: { x: [0], boundMultipliers: [] } })).toThrow(
    'warmStart.boundMultipliers has 0 entries',
  );
});

it('begins with an explicit r0', () => {
  const { model, initialPosition } = oscillatorControl(50);
  const warmStart = model.solve();
  initialPosition.set(1.01);
  expect(model.solve({ warmStart, method: joint({ r0: 7 }) }).history[0].r).toBe(7);
});

it('follows a dragged linkage whose rows are redundant, in few steps and with small multipliers', () => {
  const model = new Model();
  const cells = 12;
  const joints = model.matrix('joint', 2 * cells + 2, 2, {
    start: (k, axis) => (axis === 0 ? 80 * (k >> 1) : 50 * (k % 2) + 10 * ((k >> 1) % 2)),
  });
  const bar = ([x, y], [u, v], length) => model.equal(expr`norm(${x} - ${u}, ${y} - ${v})`, length);
  model.equalEach([...joints[0], ...joints[1]], [0, 0, 0, 50]);
  for (let k = 2; k < joints.length; k += 2) {
    const [a, b, c, d] = joints.slice(k - 2, k + 2);
    bar(a, c, 81);
    bar(b, d, 81);
    bar(c, d, 50);
    // The lengths already make the two rungs parallel.
    model.equal(
      expr`(${b[0]} - ${a[0]}) * (${d[1]} - ${c[1]})`,
      expr`(${b[1]} - ${a[1]}) * (${d[0]} - ${c[0]})`,
    );
  }
  const mouse = model.params('mouse', [80 * cells, 50]);
  const last = model.params(
    'last',
    model.variables.map(({ start }) => start),
  );
  const pull = sum(joints.at(-1), (value, axis) => value.sub(mouse[axis]).pow(2));
  model.minimize(pull.add(sum(model.variables, (value, j) => value.sub(last[j]).pow(2)).mul(1e-3)));

  let result = model.solve();
  for (let frame = 0; frame < 100; frame++) {
    last.forEach((parameter, j) => parameter.set(result.x[j]));
    mouse[0].set(80 * cells - 40 + 40 * Math.cos(frame / 15));
    mouse[1].set(50 + 60 * Math.sin(frame / 15));
    result = model.solve({ warmStart: result });
    expect(result.status).toBe('optimal');
    expect(result.innerIterations).toBeLessThanOrEqual(4);
    expect(Math.max(...result.multipliers.map(Math.abs))).toBeLessThan(1);
  }
});

it.each(['limit', 'bound'])('keeps to an active %s that has moved away', (kind) => {
  const model = new Model();
  const x = model.vars('x', 4, { start: [1, 5, 5, 1], lower: 1, upper: 5 });
  const least = model.param('least', 25);
  model
    .minimize(expr`${x[0]} * ${x[3]} * (${x[0]} + ${x[1]} + ${x[2]}) + ${x[2]}`)
    .greaterEqual(expr`prod(${x})`, least)
    .equal(expr`sumSquares(${x})`, 40);
  const earlier = model.solve();
  if (kind === 'limit') least.set(24.8);
  else x[0].set({ lower: 0.99 });
  const warm = model.solve({ warmStart: earlier });
  expectNear(warm.x, model.solve().x, 1e-10);
  expect(warm.innerIterations).toBeLessThanOrEqual(3);
});
