import { expr, external, Model, sum } from 'sharpopt';
import { writeNl } from 'sharpopt/nl';
import { assertDerivatives, assertEveryMethod, assertFeasible, assertKkt } from 'sharpopt/testing';
import { describe, expect, test } from 'vitest';
import { renderReport } from '../../src/report/render.js';
import { trajectoriesOf } from '../../src/report/trajectories.js';
import { expectOptimal, sledge } from './support.js';

/** It costs gain · from², for the gain of Riccati's equation. */
function regulator() {
  const model = new Model();
  const from = model.param('from', 1);
  const plan = model.trajectory({ to: 20 });
  const [x, u] = [plan.state('x', { initial: from }), plan.control('u')];
  const cost = plan.derivative(x, u.sub(x)).integral(expr`${x}^2 + ${u}^2`);
  return { model: model.minimize(cost), plan, from, x, u, cost, gain: Math.SQRT2 - 1 };
}

test('phases are linked by their ends, in either way', () => {
  const model = new Model();
  const [turn, end] = [model.var('turn', { lower: 0 }), model.var('end', { lower: 0 })];
  const [burn, coast] = [model.trajectory({ to: turn }), model.trajectory({ from: turn, to: end })];
  const [x, v] = [burn.state('x', { initial: 0 }), burn.state('v', { initial: 0 })];
  burn.derivative(x, v).derivative(v, burn.control('push', { lower: 0, upper: 1 }));
  const [y, w] = [
    coast.state('x', { initial: burn.final(x), final: 1 }),
    coast.state('v', { final: 0 }),
  ];
  coast.derivative(y, w).derivative(w, -2);
  const result = model.equal(coast.initial(w), burn.final(v)).minimize(end).solve();
  expectOptimal(result, Math.sqrt(3));
  expect(result.x).toEqual([expect.closeTo(2 / Math.sqrt(3), 5), expect.closeTo(Math.sqrt(3), 5)]);
  expect(() => result.at(x, 1.5)).toThrow(/"x" runs from 0 to 1\.15/);
  expect(() => model.lessEqual(x, y).solve()).toThrow(/different trajectories/);
});

test('a periodic state has no given ends', () => {
  const model = new Model();
  const day = model.trajectory({ to: 2 * Math.PI });
  const x = day.state('x');
  day.derivative(x, expr`cos(${day.time}) - ${x}`);
  const result = model.equal(day.initial(x), day.final(x)).solve();
  expect(result.at(x, [0, 1])).toEqual([
    expect.closeTo(0.5, 6),
    expect.closeTo((Math.cos(1) + Math.sin(1)) / 2, 6),
  ]);
});

test('an integer variable in an equation', () => {
  const model = new Model();
  const pumps = model.var('pumps', { integer: true, lower: 0, upper: 10 });
  const run = model.trajectory({ to: 1 });
  const level = run.state('level', { initial: 1 });
  run.derivative(level, pumps.mul(level).neg());
  const cost = run.final(level).mul(30).add(pumps);
  const result = model.minimize(cost).solve();
  expectOptimal(result, 30 * Math.exp(-3) + 3);
  expect(result.summary()).toMatch(/pumps +3 +integer/);
  expectOptimal(model.solve({ relax: true }), 1 + Math.log(30));
});

test('columns, as a sum in an integrand and as a constraint for each row', () => {
  const { model, trip, v, push } = sledge(1);
  const [weights, limits] = [model.column('weight', [0.25, 0.75]), model.column('limit', [5, 2])];
  const result = model
    .lessEqual(v, limits)
    .minimize(trip.integral(sum(weights.mul(push.pow(2)))))
    .solve();
  expectOptimal(result, 12);
  expect(result.multipliers).toHaveLength(2);
});

test('a constraint at all times can be switched off, and the summary shows where it is tightest', () => {
  const { model, trip, v, push } = sledge(1);
  model.minimize(trip.integral(push.pow(2))).lessEqual(v, 1.25, { name: 'limit' });
  const limited = model.solve();
  expect(limited.objective).toBeGreaterThan(13);
  expect(limited.summary()).toMatch(/limit .* 1\.25 +active/);
  expectOptimal(model.disable('limit').solve({ warmStart: limited }), 12);
});

test('a warm start keeps the mesh and the compilation, and an old result keeps its numbers', () => {
  const { model, from, x, cost, gain } = regulator();
  const first = model.solve();
  from.set(3);
  const second = model.solve({ warmStart: first });
  expectOptimal(second, 9 * gain);
  expect(second.outcome.inner.origin.written).toBe(first.outcome.inner.origin.written);
  expect([first.at(x, 0), first.value(cost)]).toEqual([
    expect.closeTo(1, 9),
    expect.closeTo(gain, 6),
  ]);
  expect(second.sensitivity(cost, from)).toBeCloseTo(6 * gain, 5);
});

test('a kept mesh that no longer suits is refined', () => {
  const model = new Model();
  const rate = model.param('rate', 0.1);
  const run = model.trajectory({ to: 10 });
  const x = run.state('x', { initial: 1 });
  const slow = model.minimize(run.derivative(x, rate.mul(x).neg()).integral(x.pow(2))).solve();
  rate.set(1e3);
  expectOptimal(model.solve({ warmStart: slow }), 5e-4);
});

test("a result's JSON starts another model on its mesh", () => {
  const { gain, model } = regulator();
  const stored = JSON.parse(JSON.stringify(model.solve()));
  const again = regulator().model.solve({ warmStart: stored });
  expectOptimal(again, gain);
  expect(again.trajectories[0].times).toHaveLength(stored.trajectories[0].times.length);
  stored.trajectories[0].states.x.pop();
  expect(() => model.solve({ warmStart: stored })).toThrow(/"x".* a finite number for each time/);
});

test('random starts find the better way round an obstacle', () => {
  const model = new Model();
  const walk = model.trajectory({ to: 1, accuracy: 1e-4 });
  const [y, u] = [
    walk.state('y', { initial: 0, final: 0 }),
    walk.control('u', { start: 3, lower: -5, upper: 5 }),
  ];
  walk.derivative(y, u);
  model.minimize(walk.integral(expr`0.01 * ${u}^2 + (${y}^2 - 1)^2 + 0.2 * ${y}`));
  y.set({ start: 1 });
  const [one, many] = [model.solve(), model.solve({ starts: 8 })];
  expect([one.at(y, 0.5), many.at(y, 0.5)].map(Math.sign)).toEqual([1, -1]);
  expect(many.optima[0].objective).toBeCloseTo(many.objective, 4);
});

test('solveAsync gives the same answer, reports each iteration once, and can be stopped', async () => {
  const { model } = regulator();
  const seen = [];
  const [result, other] = await Promise.all([
    model.solveAsync({ onIteration: ({ iteration }) => seen.push(iteration) }),
    model.solveAsync(),
  ]);
  expect([result.objective, other.objective]).toEqual([model.solve().objective, result.objective]);
  expect(seen).toEqual(result.history.map((_, k) => k + 1));
  expect((await model.solveAsync({ signal: AbortSignal.abort() })).status).toBe('aborted');
  expect(model.solve({ timeLimit: 0 }).status).toBe('time-limit');
});

test('the testing kit works on the mesh of a result', () => {
  const { model, from, gain } = regulator();
  const [result, ...others] = assertEveryMethod(model, { objective: gain });
  expect(others).toHaveLength(2);
  assertDerivatives(model, { at: result });
  from.set(2);
  expect(() => assertFeasible(model, result)).toThrow(/"initial\(x\)"/);
  expect(() => assertKkt(model, { x: [] })).toThrow(/needs a result/);
});

test('a model prints its equations', () => {
  expect(String(regulator().model)).toBe(
    "minimize\n  integral(x^2 + u^2)\ntrajectory from 0 to 20\n  state x, x' = u - x, initial from\n  control u\nparameters\n  from = 1",
  );
});

test('the report draws each state and control with its bounds', () => {
  const { model, trip } = sledge({}, { lower: -2, upper: 1 });
  const result = model.minimize(trip.final(trip.time)).solve();
  const [x, , push] = trajectoriesOf([result]);
  expect(x.lines[0].points.at(-1)).toEqual([expect.closeTo(Math.sqrt(3), 5), 1]);
  expect(push).toMatchObject({ title: 'push', bounds: [-2, 1], range: [-2, 1] });
  expect(renderReport('Sledge', model, [result])).toContain('2 states, 1 control, 1 variable');
});

describe('refusals', () => {
  test.each([
    [({ model, plan }) => (plan.state('y'), model.solve()), /"y" has no equation/],
    [({ plan, x }) => plan.derivative(x, 1), /"x" already has a derivative/],
    [({ plan, u }) => plan.derivative(u, 1), /must be a state of this trajectory/],
    [({ plan }) => plan.control('x'), /already has a state or control named "x"/],
    [({ plan }) => plan.control('gear', { integer: true }), /no option "integer"/],
    [({ u }) => u.set({ binary: true }), /no option "binary"/],
    [({ plan }) => plan.state('y', { initial: 2, upper: 1 }), /"y", 2, is outside its bounds/],
    [({ plan, x }) => plan.state('y', { initial: x }), /"x" has one at each time/],
    [({ model, x }) => model.minimize(x).solve(), /the objective, but "x" has one at each time/],
    [({ model }) => model.trajectory({ from: 2, to: 1 }), /must end after it starts/],
    [({ model }) => model.trajectory({}), /needs its end time/],
    [({ model }) => model.trajectory({ to: 1, accuracy: 0 }), /accuracy .* between/],
    [({ model, x }) => model.trajectory({ to: 1 }).integral(x), /"x" .* another trajectory/],
    [({ plan }) => plan.integral(new Model().var('z')), /"z" .* another model/],
    [
      ({ model }) => model.solve({ method: 'exact' }),
      /exact cannot solve a model with a trajectory/,
    ],
    [({ model }) => writeNl(model), /trajectory cannot be written out/],
    [({ model }) => model.compile(), /trajectory cannot be compiled/],
    [({ model, x }) => model.solve().value(x), /"x" has a value at each time/],
    [({ model, x }) => model.solve().at(x, NaN), /time .* finite number/],
    [({ model, x }) => model.solve().at(x.add(model.var('late')), 0), /"late" was declared after/],
  ])('%#', (act, message) => expect(() => act(regulator())).toThrow(message));
});

describe('beside choices', () => {
  test('a choice may hold the ends and the ordinary variables', () => {
    const model = new Model();
    const plan = model.trajectory({ to: 1 });
    const [x, u] = [plan.state('x', { initial: 0 }), plan.control('u')];
    const size = model.var('size', { oneOf: [0.5, 2.5, 7] });
    plan.derivative(x, u);
    model.lessEqual(u, size, { name: 'power' });
    const end = plan.final(x);
    const far = [
      [end, '<=', -3],
      [end, '>=', 2],
    ];
    model.either(far, { name: 'far' }).minimize(plan.integral(u.pow(2)).add(size));
    const result = model.solve();
    expectOptimal(result, 2 ** 2 + 2.5);
    expect(result.chosen('far')).toEqual([1]);
    expect(result.at(x, 0.5)).toBeCloseTo(1, 6);
    expect(result.summary()).toContain('alternative 1');
    assertKkt(model, result);
  });

  test('a choice at each time is refused by name', () => {
    const { model, x } = regulator();
    const sides = [
      [x, '<=', 1],
      [x, '>=', 2],
    ];
    model.either(sides, { name: 'wall' });
    expect(() => model.solve()).toThrow('One value is needed for the choice "wall", but "x" has');
  });
});

test('a black box is refused by name, wherever it stands', () => {
  const { model, plan, x } = regulator();
  const drag = external(([speed]) => speed ** 2, [x], { name: 'drag' });
  model.minimize(plan.integral(drag));
  expect(() => model.solve()).toThrow('A model with a trajectory cannot take the black box "drag"');
});

test('too many states are refused before any work', () => {
  const model = new Model();
  const plan = model.trajectory({ to: 1 });
  for (let k = 0; k <= 100; k++) plan.derivative(plan.state(`x${k}`, { initial: 0 }), 1);
  expect(() => model.solve()).toThrow('at most 100 states, but has 101');
});
