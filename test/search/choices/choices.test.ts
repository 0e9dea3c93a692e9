import { describe, expect, test } from 'vitest';
import { abs, exp, expr, log, Model, sum, sumSquares } from '../../../src/index.js';
import { assertFeasible, assertKkt, assertSolution } from '../../../src/testing/index.js';

/** Jobs on one machine, with no bound on their starts. */
function machine(durations, weights) {
  const model = new Model();
  const starts = model.vars('start', durations.length, { lower: 0 });
  const ends = starts.map((start, k) => start.add(durations[k]));
  starts.forEach((_, a) =>
    starts.slice(0, a).forEach((_, b) =>
      model.either(
        [
          [ends[a], '<=', starts[b]],
          [ends[b], '<=', starts[a]],
        ],
        { name: `${a} or ${b} first` },
      ),
    ),
  );
  model.minimize(sum(ends, (end, k) => end.mul(weights[k])));
  return { model, starts };
}

describe('either', () => {
  test("orders jobs by Smith's rule, and shows no helper variable", () => {
    const { model, starts } = machine([3600, 600, 1800, 900], [2, 1, 6, 1]);
    const result = model.solve();
    assertSolution(result, {
      objective: 6 * 1800 + 2400 + 3300 + 2 * 6900,
      values: [3300, 1800, 0, 2400],
    });
    expect(result.isGlobal).toBe(true);
    expect([result.multipliers.length, result.value(starts).length]).toEqual([6, 4]);
    expect([
      result.chosen('1 or 0 first'),
      result.chosen('2 or 1 first'),
      result.chosen('3 or 1 first'),
    ]).toEqual([[0], [0], [1]]);
    assertKkt(model, result);
  });

  test('holds a list of comparisons together, and tells every alternative that holds', () => {
    const model = new Model();
    const [x, y] = model.vars('v', 2);
    model.minimize(expr`(${x} - 3)^2 + ${y}^2`).either(
      [
        [
          [x, '<=', 1],
          [y, '>=', 2],
        ],
        [x, '>=', 7],
        [x.add(y), '==', 3],
        [y, '<=', 0],
      ],
      { name: 'pick' },
    );
    expect(model.solve().chosen('pick')).toEqual([2, 3]);
    model.greaterEqual(y.sub(x), 1.5).greaterEqual(x.add(y), 3.2);
    const result = model.solve();
    assertSolution(result, { values: [0.85, 2.35] });
    expect(result.chosen('pick')).toEqual([0]);
    assertKkt(model, result);
  });

  test('lets an alternative be undefined where it is not chosen', () => {
    const model = new Model();
    const x = model.var('x', { lower: -5, upper: 50 });
    model.minimize(x.add(2).pow(2)).either([
      [log(x), '>=', 3],
      [x, '<=', -3],
    ]);
    assertSolution(model.solve(), { values: [-3] });
  });

  test('is what bounds a model, or fails to', () => {
    const model = new Model();
    const x = model.var('x');
    model.maximize(x).either(
      [
        [x, '<=', 1],
        [x.mul(2), '<=', 10],
      ],
      { name: 'cap' },
    );
    assertSolution(model.solve(), { objective: 5, multipliers: { cap: -0.5 } });
    expect(model.disable('cap').solve().status).toBe('unbounded');
    assertSolution(model.enable('cap').solve(), { objective: 5 });
    expect(model.minimize(x).solve().status).toBe('unbounded');
  });

  test('is named in a conflict', () => {
    const model = new Model();
    const [x, y] = model.vars('v', 2);
    model
      .minimize(y.pow(2))
      .between(2, x, 4, { name: 'window' })
      .lessEqual(y, 3, { name: 'bystander' });
    const result = model
      .either(
        [
          [x, '<=', 1],
          [x, '>=', 5],
        ],
        { name: 'outside' },
      )
      .solve();
    expect([result.status, result.isGlobal]).toEqual(['infeasible', true]);
    expect(result.conflict().constraints).toEqual(['window', 'outside']);
  });

  test('follows a parameter, and has its sensitivity with the choice held', () => {
    const model = new Model();
    const x = model.var('x');
    const gap = model.param('gap', 2);
    model.minimize(x.sub(1).pow(2)).either([
      [x, '>=', gap],
      [x, '<=', gap.mul(-0.1)],
    ]);
    const first = model.solve();
    expect([first.value(x), first.sensitivity(x, gap)]).toEqual(
      [2, 1].map((each) => expect.closeTo(each, 7)),
    );
    gap.set(3);
    const second = model.solve({ warmStart: JSON.parse(JSON.stringify(first)) });
    expect([second.value(x), second.sensitivity(x, gap)]).toEqual(
      [-0.3, -0.1].map((each) => expect.closeTo(each, 7)),
    );
  });

  test('with a nonconvex alternative is global only under exact', () => {
    const model = new Model();
    const [x, y] = model.vars('v', 2, { lower: -3, upper: 3, start: 0.3 });
    model.minimize(sumSquares([x, y.sub(0.5)])).either([
      [sumSquares([x, y]), '>=', 4],
      [x, '>=', 2],
    ]);
    const [local, proved] = [model.solve(), model.solve({ method: 'exact' })];
    expect([local.isGlobal, proved.isGlobal]).toEqual([false, true]);
    expect(proved.certificate.bound).toBeCloseTo(2.25, 4);
    expect(local.objective).toBeCloseTo(2.25, 6);
  });

  test('returns its best point when it is aborted', async () => {
    const durations = Array.from({ length: 12 }, (_, k) => 1 + ((7 * k) % 11));
    const { model } = machine(
      durations,
      durations.map((each, k) => each + (k % 3) / 10),
    );
    const controller = new AbortController();
    const onIteration = ({ best }) => best !== undefined && controller.abort();
    const result = await model.solveAsync({ signal: controller.signal, onIteration });
    expect(result.status).toBe('aborted');
    assertFeasible(model, result);
  });
});

describe('implies', () => {
  function valve(upper) {
    const model = new Model();
    const open = model.var('open', { binary: true });
    const [flow, bought] = ['flow', 'bought'].map((name) => model.var(name, { lower: 0, upper }));
    model
      .minimize(expr`100 * ${open} + ${flow} + 12 * ${bought}`)
      .greaterEqual(flow.add(bought), model.param('demand', 15))
      .implies(open, [flow, '>=', 20], { name: 'least' })
      .implies([open, '==', 0], [flow, '==', 0], { name: 'shut' });
    return model;
  }

  test.each([100, 1e9, 1e20, Infinity])(
    'lets nothing through a closed valve, with an upper bound of %d',
    (upper) => {
      const model = valve(upper);
      const result = model.solve();
      assertSolution(result, {
        objective: 120,
        values: [1, 20, 0],
        multipliers: { least: -1, shut: 0 },
      });
      expect(result.summary()).toMatch(/least +in force.*\nshut +idle/);
      assertKkt(model, result);
      model.parameter('demand').set(0.001);
      expect(model.solve().x.slice(0, 2)).toEqual([0, 0]);
    },
  );

  test('takes a condition on a count or on a catalogue', () => {
    const model = new Model();
    const trucks = model.vars('trucks', 2, { integer: true, lower: 0, upper: 5 });
    const pipe = model.var('pipe', { oneOf: [25, 32, 40] });
    const fee = model.var('fee', { lower: 0 });
    model
      .maximize(expr`10 * ${sum(trucks)} - (${pipe} - 31)^2 - ${fee}`)
      .implies([sum(trucks), '>=', 6.5], [fee, '>=', 41])
      .implies([pipe, '==', 32], [fee, '>=', 80]);
    assertSolution(model.solve(), { objective: 24, values: { pipe: 25, fee: 0 } });
  });

  test('refuses a condition on a continuous value', () => {
    const model = new Model();
    const x = model.var('x');
    expect(() => model.implies([x, '>=', 1], [x, '>=', 2])).toThrow(/tests x.*either/);
    expect(() => model.implies(x, [x, '>=', 2])).toThrow(/must be a binary variable/);
    expect(model.solve().multipliers).toEqual([]);
  });
});

describe('orZero and oneOf', () => {
  test('give exact values, and can be changed between solves', () => {
    const model = new Model();
    const lot = model.var('lot', { lower: 50, upper: 400, orZero: true });
    const pipe = model.var('pipe', { oneOf: [50, 25.4, 32, 40] });
    model.minimize(abs(lot.sub(20)).add(exp(pipe.sub(29).div(10).pow(2))));
    expect(model.solve().x).toEqual([0, 32]);
    lot.set({ lower: 30 });
    pipe.set({ upper: 30 });
    expect(model.solve().x).toEqual([30, 25.4]);
    lot.set({ orZero: false, lower: 45 });
    pipe.set({ oneOf: null });
    assertSolution(model.solve(), { values: [45, 29] });
  });

  test('take part in a conflict', () => {
    const model = new Model();
    const result = model
      .between(33, model.var('pipe', { oneOf: [25, 32, 40] }), 39, { name: 'fit' })
      .solve();
    expect(result.conflict()).toEqual({ constraints: ['fit'], bounds: [], discrete: ['pipe'] });
    expect([25, 32, 40]).toContain(result.x[0]);
  });
});

describe('complements', () => {
  test('finds the better side, which the nearest is not', () => {
    const model = new Model();
    const [x, y] = [model.var('x', { start: 1 }), model.var('y')];
    const result = model
      .minimize(sumSquares([x.sub(1), y.sub(2)]))
      .complements(x, y)
      .solve();
    assertSolution(result, { values: [0, 2] });
    expect(result.isGlobal).toBe(true);
    assertKkt(model, result);
  });

  // Scholtes's example, whose solution has no multipliers of the right signs.
  test('accepts a point that is B-stationary but not strongly stationary', () => {
    const model = new Model();
    const [x, y, z] = model.vars('v', 3, { start: 1 });
    model.minimize(x.add(y).sub(z)).lessEqual(z, x.mul(4)).lessEqual(z, y.mul(4)).complements(x, y);
    assertSolution(model.solve(), { objective: 0, values: [0, 0, 0] });
  });

  test('lays a string over an obstacle, as the convex form of the problem does', () => {
    const build = (isComplementary) => {
      const model = new Model();
      const u = model.vars('u', 300);
      const at = (k) => u[k] ?? 0;
      u.forEach((height, k) => {
        const clearance = height.sub(0.3 - 4 * (k / 300 - 0.4) ** 2);
        if (isComplementary)
          model.complements(
            clearance,
            height
              .mul(2)
              .sub(at(k - 1))
              .sub(at(k + 1)),
          );
        else model.greaterEqual(clearance, 0);
      });
      return isComplementary
        ? model
        : model.minimize(sumSquares([...u, 0], (_, k) => expr`${at(k)} - ${at(k - 1)}`));
    };
    assertSolution(build(true).solve(), { values: build(false).solve().x, tolerance: 1e-5 });
  });
});

test('choices are printed as they were written', () => {
  const model = new Model();
  const x = model.var('x', { lower: 5, upper: 9, orZero: true });
  const [y, on] = [model.var('y', { oneOf: [2, 1] }), model.var('on', { binary: true })];
  model
    .either(
      [
        [
          [x, '<=', 1],
          [y, '>=', x],
        ],
        [x, '==', 6],
      ],
      { name: 'a' },
    )
    .implies(on, [x.add(y), '>=', 7], { name: 'b' })
    .complements(x, y.sub(1), { name: 'c' });
  expect(String(model).split('\n').slice(2)).toEqual([
    '  a: either x <= 1 and y >= x, or x == 6',
    '  b: if on == 1 then x + y >= 7',
    '  c: x complements y - 1',
    'variables',
    '  5 <= x <= 9, or 0, start 0',
    '  y, one of [1, 2], start 0',
    '  0 <= on <= 1, binary, start 0',
  ]);
});

test('the testing kit names the choice that a point misses', () => {
  const model = new Model();
  const [x, lot] = [model.var('x'), model.var('lot', { lower: 5, upper: 9, orZero: true })];
  model.minimize(x.pow(2).add(lot)).either(
    [
      [x.mul(2), '<=', -2],
      [x, '>=', 3],
    ],
    { name: 'apart' },
  );
  expect(() => assertFeasible(model, { x: 2, lot: 0 })).toThrow(
    /The choice "apart" is missed by 1 /,
  );
  expect(() => assertFeasible(model, { x: 3, lot: 2 })).toThrow(
    /"lot" is 2, but may only be 0, between 5 and 9/,
  );
  assertKkt(model, { x: [-1, 0], multipliers: [1] });
  expect(() => assertKkt(model, { x: [-1, 0], multipliers: [2] })).toThrow(/slope/);
  expect(() => assertKkt(model, { x: [4, 0] })).toThrow(/slope/);
});

test.each([
  [(model, x) => model.either([x, '<=', 1]), /list of alternatives/],
  [(model) => model.either([]), /list of alternatives/],
  [(model, x) => model.either([[x, '<', 1]]), /Alternative 0 of "_c0" compares with "<"/],
  [
    (model, x) =>
      model.either([
        [x, '<=', 1],
        [
          [x, '>=', 2],
          [x, 3],
        ],
      ]),
    /Alternative 1, comparison 1,/,
  ],
  [(model, x) => model.either([[x, '<=', NaN]]), /right-hand side/],
  [(model, x) => model.either([[x, '<=', new Model().var('stray')]]), /"stray".*another model/],
  [(model, x) => model.either([[x, '<=', model.column('c', [1, 2])]]), /One value is needed/],
  [(model, x) => model.complements(x, undefined), /second side/],
  [(model) => model.var({ oneOf: [] }), /at least one number/],
  [(model) => model.var({ oneOf: [1, NaN] }), /item 1/],
  [(model) => model.var({ oneOf: [1, 2], lower: 3 }), /no value between the bounds/],
  [(model) => model.var({ orZero: 1 }), /true or false/],
  [
    (model, x) => model.lessEqual(x, 1, { name: 'plain' }).solve().chosen('plain'),
    /no either named "plain"/,
  ],
])('bad input %# is refused', (call, message) => {
  const model = new Model();
  expect(() => call(model, model.var('x'))).toThrow(message);
});
