import { abs, exp, expr, external, fit, max, minimize, Model, sum, type Operand } from 'sharpopt';
import { assertDerivatives, assertEveryMethod, assertFeasible, assertKkt } from 'sharpopt/testing';
import { describe, expect, test } from 'vitest';
import { renderReport } from '../../src/report/render.js';
import { bowl, distance, rosenbrock, scatter, watched } from './helpers.js';

describe('with integers', () => {
  function gears(f: (x: Float64Array) => number | Promise<number>) {
    const model = new Model();
    const [a, b] = model.vars('teeth', 2, { integer: true, lower: 0, upper: 10 });
    const width = model.var('width', { lower: 0, upper: 5 });
    return model.minimize(external(f, [a, b, width])).lessEqual(a.add(b), 8);
  }
  const loss = ([a, b, w]: Float64Array) => (a - 3.4) ** 2 + 2 * (b - 5.7) ** 2 + (w - a / 2) ** 2;

  test('finds the best whole numbers, and claims no more than a local search can', () => {
    const f = watched(loss);
    const result = gears(f).solve();
    expect([result.status, result.isGlobal]).toEqual(['optimal', false]);
    expect(distance(result.x, [3, 5, 1.5])).toBeLessThan(1e-5);
    expect(result.evaluations).toBe(f.points.length);
    expect(result.evaluations).toBeLessThan(400);
    expect(
      f.points.every(([a, b, w]) => Math.min(a, b, w) >= 0 && Math.max(a, b, 2 * w) <= 10),
    ).toBe(true);
  });

  test('does so with promises, with noise, and if the function takes whole numbers only', async () => {
    const whole = (x: Float64Array) =>
      Number.isInteger(x[0]) && Number.isInteger(x[1]) ? loss(x) : NaN;
    for (const f of [
      async (x: Float64Array) => loss(x),
      (x: Float64Array) => loss(x) + 1e-6 * scatter(x),
      whole,
    ])
      expect(distance((await gears(f).solveAsync()).x, [3, 5, 1.5])).toBeLessThan(1e-2);
  });

  test('stops when the calls run out', () => {
    const result = gears(loss).solve({ maxEvaluations: 40 });
    expect([result.status, result.evaluations]).toEqual(['iteration-limit', 40]);
    expect(result.objective).toBe(loss(Float64Array.from(result.x)));
    expect(result.x.slice(0, 2).every(Number.isInteger)).toBe(true);
  });

  test('binaries switch the units that boxes model', () => {
    const model = new Model();
    const on = model.vars('on', 3, { binary: true });
    const load = model.vars('load', 3, { lower: 0, upper: 6 });
    const fuel = load.map((each, k) => external(([q]) => (1 + k) * q + 0.1 * q * q, [each]));
    model.minimize(sum(fuel).add(sum(on).mul(4))).equal(sum(load), 8);
    model.lessEqualEach(
      load,
      on.map((each) => each.mul(6)),
    );
    const result = model.solve();
    expect(result.status).toBe('optimal');
    expect(distance(result.x, [1, 1, 0, 6, 2, 0])).toBeLessThan(1e-5);
  });
});

test('kinks around a box stay exact', () => {
  const model = new Model();
  const x = model.vars('x', 2, { start: 2 });
  const [p, q, r] = external(
    ([a, b]) => [a * a + b ** 4, (2 - a) ** 2 + (2 - b) ** 2, 2 * Math.exp(b - a)],
    x,
    { outputs: 3 },
  );
  const minimax = model.minimize(max(p, q, r)).solve();
  expect(minimax.status).toBe('optimal');
  expect(minimax.objective).toBeCloseTo(1.9522245, 6);
  expect(minimax.evaluations).toBeLessThan(60);
  assertKkt(model, minimax, { tolerance: 1e-5 });
  const matched = model.minimize(abs(p.sub(2)).add(abs(r.sub(2)))).solve();
  expect(matched.status).toBe('optimal');
  expect(distance(matched.x, [1, 1])).toBeLessThan(1e-6);
});

describe('with parameters', () => {
  function tracking() {
    const f = watched(([x, y, p]) => Math.cosh(x - p * p) + (y - x) ** 2);
    const model = new Model();
    const [x, y] = model.vars('x', 2);
    const target = model.param('target', 2);
    const cost = external(f, [x, y, target]);
    return { f, x, target, cost, model: model.minimize(expr`${cost} + ${target}`) };
  }

  test('a warm start takes fewer calls, also from JSON', () => {
    const { model, target } = tracking();
    const first = model.solve();
    target.set(2.02);
    const cold = model.solve();
    for (const warmStart of [first, JSON.parse(JSON.stringify(first))]) {
      const warm = model.solve({ warmStart });
      expect(warm.status).toBe('optimal');
      expect(warm.x[0]).toBeCloseTo(2.02 ** 2, 5);
      expect(warm.evaluations).toBeLessThan(cold.evaluations as number);
    }
  });

  test('sensitivities measure the curvature', () => {
    const { model, target, x, cost } = tracking();
    const result = model.solve();
    expect(distance(result.sensitivity([x, cost.add(x)], target), [4, 4])).toBeLessThan(1e-3);
  });

  test('a box that only a disabled constraint reads is not called', () => {
    const { model, x } = tracking();
    const limit = watched(([t]) => t);
    model.lessEqual(external(limit, [x]), 1, { name: 'cap' });
    expect(model.disable('cap').solve().x[0]).toBeCloseTo(4, 5);
    expect(limit.points).toEqual([]);
    expect(model.enable('cap').solve().x[0]).toBeCloseTo(1, 7);
  });
});

test('a multistart finds each optimum, and shares one allowance of calls', () => {
  const wells = ([x]: Float64Array) => (x * x - 1) ** 2 + x / 4;
  const options = { lower: -2, upper: 2, starts: 8 };
  const result = minimize(wells, [1], options);
  expect(result.optima?.map(({ x }) => Math.round(x[0]))).toEqual([-1, 1]);
  const cut = minimize(wells, [1], { ...options, maxEvaluations: 30 });
  expect([cut.status, cut.evaluations]).toEqual(['iteration-limit', 30]);
});

describe('in fit', () => {
  const t = Array.from({ length: 20 }, (_, row) => row / 2);
  const data = { t, y: t.map((time) => 5 * Math.exp(-time / 3) + 0.05 * scatter([time])) };
  type Names = Record<'a' | 'tau' | 't' | 'y', Operand>;

  test.each(['squares', 'huber'] as const)('gives what the formula gives, under %s', (loss) => {
    const decay = watched(([a, tau, time]) => a * Math.exp(-time / tau));
    const options = { data, loss, parameters: { a: 1, tau: { start: 1, lower: 0.1 } } };
    const boxed = fit(({ a, tau, t, y }: Names) => [y, external(decay, [a, tau, t])], options);
    const written = fit(({ a, tau, t, y }) => [y, a.mul(exp(t.neg().div(tau)))], options);
    expect(boxed.status).toBe('optimal');
    expect(new Set(decay.points.map(String)).size).toBe(decay.points.length);
    if (loss === 'squares') expect(boxed.result.evaluations).toBe(decay.points.length);
    const read = (found: typeof written) => [
      ...Object.values(found.values),
      ...Object.values(found.standardErrors),
      ...found.predict({ t: [1, 20] }),
      ...found.band({ t: [1, 20] }).low,
      ...found.interval('tau'),
      ...found.residuals,
    ];
    expect(distance(read(boxed), read(written))).toBeLessThan(1e-4);
    expect(boxed.summary()).toContain('tau');
  });

  test('a row that no parameter changes is not taken for a flat box', () => {
    const rise = ([a, tau, time]: Float64Array) => a * (1 - Math.exp(-time / tau));
    const options = { data: { t, y: data.y.map((y) => 5 - y) }, parameters: { a: 3, tau: 2 } };
    const found = fit(({ a, tau, t, y }: Names) => [y, external(rise, [a, tau, t])], options);
    expect(found.status).toBe('optimal');
    expect(found.values.tau).toBeCloseTo(fit('y = a * (1 - exp(-t / tau))', options).values.tau, 5);
  });

  test('needs no starts if 1 will do, and keeps to maxEvaluations', () => {
    const line = watched(([a, b, time]) => a + b * time);
    const formula = ({ a, tau, t, y }: Names) => [y, external(line, [a, tau, t])] as const;
    const options = { data, parameters: { a: {}, tau: {} } };
    expect(fit(formula, { ...options, maxEvaluations: 10 }).status).toBe('iteration-limit');
    expect(line.points).toHaveLength(10);
    expect(fit(formula, options).values.tau).toBeCloseTo(
      fit('y = a + tau * t', options).values.tau,
      6,
    );
  });
});

describe('the testing kit', () => {
  function modelWith(jacobian?: (x: Float64Array) => number[]) {
    const f = watched(rosenbrock);
    const model = new Model();
    const [x, y] = model.vars('x', 2, { start: 0.5, lower: 0, upper: 2 });
    model.minimize(exp(external(f, [x, y], { name: 'valley', jacobian }).div(10)));
    return { f, model: model.lessEqual(x.add(y), 3) };
  }

  test('assertDerivatives checks a jacobian', () => {
    const slopes =
      (factor: number) =>
      ([x, y]: Float64Array) => [400 * x * (x * x - y) + 2 * (x - 1), factor * (y - x * x)];
    expect(assertDerivatives(modelWith(slopes(200)).model).differences).toBeGreaterThan(
      assertDerivatives(modelWith().model).differences,
    );
    expect(() => assertDerivatives(modelWith(slopes(201)).model)).toThrow(
      /jacobian of the black box "valley" gives .* for output 0 in input 1/,
    );
  });

  test('the other assertions call the box, within the bounds', () => {
    const { model, f } = modelWith();
    expect(assertEveryMethod(model, { objective: 1 })).toHaveLength(3);
    expect(() => assertKkt(model, { x: [0.5, 0.5] })).toThrow('slope');
    expect(() => assertFeasible(model, [3, 0])).toThrow('x[0]');
    expect(f.points.flat().every((value) => value >= 0 && value <= 2)).toBe(true);
  });
});

test('a report makes no call', () => {
  const f = watched(bowl);
  const model = new Model();
  const x = model.vars('x', 2);
  const cost = external(f, x);
  const result = model.minimize(x[0]).lessEqual(cost, 1, { name: 'inside' }).solve();
  expect(renderReport('bowl', model, [result])).toContain('inside');
  expect(result.freedom().degrees).toBe(2);
  expect(f.points).toHaveLength(result.evaluations as number);
});
