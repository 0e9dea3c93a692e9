import { abs, expr, ifElse, Model, sin } from 'sharpopt';
import { describe, expect, test } from 'vitest';
import { across, expectOptimal, largest, missOf, sledge } from './support.js';

function simulation(to, initial, rateOf, accuracy = undefined) {
  const model = new Model();
  const run = model.trajectory({ to, accuracy });
  const x = run.state('x', { initial });
  run.derivative(x, rateOf(x, run.time));
  return { x, result: model.minimize(run.final(x)).solve() };
}

describe('equations with no controls', () => {
  test.each([1e-3, 1e-6, 1e-9])('a stiff one holds between the points, to %s', (accuracy) => {
    const { x, result } = simulation(
      10,
      1,
      (x, t) => expr`-1e6 * (${x} - sin(${t})) + cos(${t})`,
      accuracy,
    );
    const closed = (t) => Math.sin(t) + Math.exp(-1e6 * t);
    expect(result.status).toBe('optimal');
    expect(
      Math.max(missOf(result, x, closed, 0, 10), missOf(result, x, closed, 0, 1e-5)),
    ).toBeLessThan(4 * accuracy);
  });

  test('growth from a tiny seed keeps its timing', () => {
    const { x, result } = simulation(40, 1e-8, (x) => expr`${x} * (1 - ${x})`);
    expect(missOf(result, x, (t) => 1 / (1 + (1e8 - 1) * Math.exp(-t)), 0, 40)).toBeLessThan(1e-5);
  });

  test('a pulse far shorter than any interval is not missed', () => {
    const { result } = simulation(100, 0, (x, t) =>
      ifElse([t, '>', 31.3], ifElse([t, '<', 31.31], 100, 0), 0).sub(x.div(100)),
    );
    expectOptimal(result, 1e4 * (Math.exp(-0.6869) - Math.exp(-0.687)));
  });

  test.each([0.1, 0.01, 1e-4])('nor is a smooth pulse of width %d', (width) => {
    const bell = (x, t) => expr`exp(-((${t} - 7.37) / ${width})^2)`;
    expectOptimal(simulation(24, 0, bell).result, width * Math.sqrt(Math.PI), 1e-5);
    const steps = (x, t) =>
      expr`tanh((${t} - 7.37) / ${width}) - tanh((${t} - 7.37) / ${width} - 3)`;
    expectOptimal(simulation(24, 0, steps).result, 6 * width, 1e-5);
  });

  test("a jump just after an interval's start is found", () => {
    expectOptimal(simulation(2, 0, (x) => ifElse([x, '<', 0.7], 1, 2)).result, 3.3, 1e-5);
  });

  test('a blow-up is no claim, and the message says when', () => {
    const { result } = simulation(2, 1, (x) => x.pow(2));
    expect(result.status).toBe('stalled');
    expect(result.message).toMatch(/blow up .* near the time (1|0\.9999|1\.0000)/);
  });
});

describe('optimal controls', () => {
  test('the least effort is a cubic', () => {
    const { model, trip, x, push } = sledge(1);
    const result = model.minimize(trip.integral(push.pow(2))).solve();
    expectOptimal(result, 12);
    expect(result.isGlobal).toBe(true);
    expect(missOf(result, x, (t) => 3 * t ** 2 - 2 * t ** 3, 0, 1)).toBeLessThan(1e-7);
    expect(missOf(result, push, (t) => 6 - 12 * t, 0, 1)).toBeLessThan(1e-6);
  });

  test.each([10, 1e4])(
    "an unstable regulator over a horizon of %s costs what Riccati's equation says",
    (to) => {
      const model = new Model();
      const plan = model.trajectory({ to });
      const [x, u] = [plan.state('x', { initial: 1 }), plan.control('u')];
      const result = model
        .minimize(plan.derivative(x, expr`2 * ${x} + ${u}`).integral(expr`${x}^2 + ${u}^2`))
        .solve();
      expectOptimal(result, 2 + Math.sqrt(5));
      expect(
        missOf(result, u, (t) => -(2 + Math.sqrt(5)) * Math.exp(-Math.sqrt(5) * t), 0, 5),
      ).toBeLessThan(5e-3);
    },
  );

  test.each(['bounds', 'rows'])('the least time switches once, with the limits as %s', (form) => {
    const { model, trip, push } = sledge({}, form === 'bounds' ? { lower: -2, upper: 1 } : {});
    if (form === 'rows') model.lessEqual(expr`(${push} + 0.5)^2`, 2.25);
    const result = model.minimize(trip.final(trip.time)).solve();
    expectOptimal(result, Math.sqrt(3));
    const pushes = result.at(push, across(0, result.objective, 100_001));
    expect(largest(pushes.map((value) => Math.abs(value + 0.5)))).toBeLessThan(1.5 + 1e-5);
  });

  test("Bryson and Denham's bound on a state holds between the points", () => {
    const model = new Model();
    const trip = model.trajectory({ to: 1 });
    const x = trip.state('x', { initial: 0, final: 0 });
    const [v, u] = [trip.state('v', { initial: 1, final: -1 }), trip.control('u')];
    trip.derivative(x, v).derivative(v, u);
    const result = model
      .minimize(trip.integral(u.pow(2).div(2)))
      .lessEqual(x, 0.1, { name: 'wall' })
      .solve();
    expectOptimal(result, 4 / 0.9, 1e-5);
    expect(largest(result.at(x, across(0, 1)))).toBeLessThan(0.1 + 2e-7);
    expect(result.multiplier('wall') / (4 / 0.09)).toBeCloseTo(1, 2);
  });

  test('a control that an equality defines follows it', () => {
    const model = new Model();
    const run = model.trajectory({ to: 3 });
    const [x, z] = [run.state('x', { initial: 4 }), run.control('z', { start: 1, lower: 0 })];
    run.derivative(x, z.neg());
    const result = model.equal(z.pow(2), x).minimize(run.final(x)).solve();
    expectOptimal(result, 0.25);
  });

  test('the least fuel, which has a kink', () => {
    const { model, trip, push } = sledge(2.5, { lower: -1, upper: 1 });
    expectOptimal(model.minimize(trip.integral(abs(push))).solve(), 1, 1e-5);
  });

  test('a target that can be tracked exactly ends the refinement', () => {
    const model = new Model();
    const run = model.trajectory({ to: 10 });
    const x = run.state('x', { initial: 0 });
    const result = model
      .minimize(run.derivative(x, run.control('u')).integral(x.sub(sin(run.time)).pow(2)))
      .solve();
    expect(result.status).toBe('optimal');
    expect(missOf(result, x, Math.sin, 0, 10)).toBeLessThan(1e-5);
  });
});

describe('endings other than an optimum', () => {
  test('too little time is infeasible, and a little more is not', () => {
    const solve = (to) => {
      const { model, trip, push } = sledge(to, { lower: -2, upper: 1 });
      return model.minimize(trip.integral(push.pow(2))).solve();
    };
    expect(solve(1)).toMatchObject({ status: 'infeasible', isGlobal: false });
    expect(solve(1.0002 * Math.sqrt(3)).status).toBe('optimal');
  });

  test('a jump at a time that the solver chooses is no optimum, and a corner there is', () => {
    const solve = (rateOf) => {
      const model = new Model();
      const [stop, run] = [model.var('stop', { start: 0.3 }), model.trajectory({ to: 1 })];
      const x = run.state('x', { initial: 0 });
      run.derivative(x, ifElse([run.time, '<', stop], rateOf(stop.sub(run.time)), 0));
      return model.minimize(run.final(x).sub(0.18).pow(2)).solve();
    };
    expect(solve(() => 1)).toMatchObject({
      status: 'stalled',
      message: expect.stringMatching(/jumps near/),
    });
    expect(solve((left) => left)).toMatchObject({ status: 'optimal', x: [expect.closeTo(0.6, 5)] });
  });

  test('an initial value outside the bounds is infeasible', () => {
    const model = new Model();
    const run = model.trajectory({ to: 1 });
    const [x, u] = [run.state('x', { initial: model.param('now', 2), upper: 1 }), run.control('u')];
    const { status, message } = model.minimize(run.derivative(x, u).integral(u.pow(2))).solve();
    expect([status, message]).toEqual(['infeasible', expect.stringContaining('"initial(x)"')]);
  });

  test('a control that would be an impulse is no optimum', () => {
    const model = new Model();
    const run = model.trajectory({ to: 1 });
    const x = run.state('x', { initial: 1 });
    const result = model.minimize(run.derivative(x, run.control('u')).integral(x.pow(2))).solve();
    expect(result.status).toBe('stalled');
    expect(result.message).toMatch(/near the time 0, .*"u"/);
  });
});

test.each([
  { second: 1, metre: 1, origin: 0, offset: 0 },
  { second: 1e-6, metre: 3.2808e3, origin: 0, offset: 0 },
  { second: 3.6e3, metre: 1e-7, origin: 0, offset: 0 },
  { second: 1, metre: 1, origin: 1.7e9, offset: 6.4e6 },
  { second: 60, metre: 1e3, origin: -5e4, offset: -1e5 },
])('units and origins change nothing: %o', ({ second, metre, origin, offset }) => {
  const model = new Model();
  const end = model.var('end', { start: origin + 10 * second, lower: origin });
  const trip = model.trajectory({ from: origin, to: end });
  const [speed, acceleration] = [metre / second, metre / second ** 2];
  const x = trip.state('x', { initial: offset, final: offset + 100 * metre });
  const v = trip.state('v', { initial: 0, final: 0 });
  const push = trip.control('push', { lower: -2 * acceleration, upper: acceleration });
  trip.derivative(x, v).derivative(v, push);
  const result = model
    .lessEqual(v.pow(2), 64 * speed ** 2)
    .minimize(end)
    .solve();
  expect(result.status, result.message).toBe('optimal');
  expect((result.objective - origin) / second).toBeCloseTo(18.5, 4);
  expect((result.at(x, origin + 10 * second) - offset) / metre).toBeCloseTo(48, 3);
});

test('ten times the horizon takes about ten times the mesh, and no more steps', () => {
  const [short, long] = [20, 200].map((to) => {
    const model = new Model();
    const run = model.trajectory({ to });
    const [x, u] = [run.state('x', { initial: 0 }), run.control('u')];
    run.derivative(x, expr`${u} - ${x}^3`);
    return model.minimize(run.integral(expr`(${x} - sin(${run.time}))^2 + ${u}^2`)).solve();
  });
  expect([short.status, long.status]).toEqual(['optimal', 'optimal']);
  expect(long.trajectories[0].times.length).toBeLessThan(15 * short.trajectories[0].times.length);
  expect(long.innerIterations).toBeLessThan(4 * short.innerIterations);
});
