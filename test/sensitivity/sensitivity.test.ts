import { diff, dot, exp, expr, log, Model, ModelError, SensitivityError } from 'sharpopt';
import { sqrt, sum, sumSquares, type Operand, type Parameter } from 'sharpopt';
import { describe, expect, test, vi } from 'vitest';
import { analyse } from '../../src/linalg/analyse.js';
import { seededRandom } from '../../src/problem/random.js';

vi.mock('../../src/linalg/analyse.js', { spy: true });

const close = (values: number[], digits = 7) =>
  values.map((value) => expect.closeTo(value, digits));

function expectLikeResolving(model: Model, expressions: Operand[], parameter: Parameter) {
  const [value, step] = [parameter.value, 1e-4];
  const result = model.solve({ tolerance: 1e-11 });
  const [below, above] = [-step, step].map((change) => {
    parameter.set(value + change);
    const moved = model.solve({ warmStart: result, tolerance: 1e-11 });
    expect(moved.status).toBe('optimal');
    return moved.value(expressions);
  });
  parameter.set(value);
  const slopes = above.map((high, i) => (high - below[i]) / (2 * step));
  expect(model.solve().sensitivity(expressions, parameter)).toEqual(close(slopes, 4));
}

describe('agrees with re-solves', () => {
  test.each(['minimize', 'maximize'] as const)('wherever the parameter is, under %s', (sense) => {
    const model = new Model();
    const x = model.vars('x', 4, { start: [1, 5, 5, 1], lower: 1, upper: 5 });
    const [a, b, c, d] = x;
    const [weight, floor, radius, unused] = model.params('p', [1, 5, 40, 3]);
    const cost = expr`${a} * ${d} * (${a} + ${b} + ${c}) + ${weight}^2 * ${c}`;
    model[sense](sense === 'minimize' ? cost : cost.neg())
      .between(floor.pow(2), expr`prod(${x})`, radius.mul(10))
      .equal(sumSquares(x).div(radius), 1)
      .lessEqual(a.mul(unused), 100);
    for (const parameter of model.parameters) {
      expectLikeResolving(
        model,
        [...x, cost, expr`sin(${b} * ${weight}) * ${unused}`, 7],
        parameter,
      );
    }
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8])('on random convex model %i', (seed) => {
    const random = seededRandom(seed);
    const row = () => Array.from({ length: 8 }, () => 2 * random() - 1);
    const model = new Model();
    const p = model.param('p', 0.3);
    const x = model.vars('x', 8, { lower: -0.4, upper: 0.5 });
    x[0].set({ lower: 0.1, upper: 0.1 });
    const cost = sumSquares(row(), (target, i) => x[i].sub(p.mul(5 * target))).add(
      exp(dot(row(), x)),
    );
    model.minimize(cost).equal(dot(row(), x), p.mul(0.2)).lessEqual(sumSquares(x), p.add(0.5));
    for (let k = 0; k < 4; k++) model.between(p.neg(), dot(row(), x), p.pow(2));
    expectLikeResolving(model, [...x, cost], p);
  });

  test('through links', () => {
    const model = new Model();
    const p = model.param('p', 2);
    const x = model.vars('x', 600, { lower: 0, start: 0.5 });
    const cost = sumSquares(x, (item, i) => item.sub(Math.sin(i))).add(
      sum(x).sub(p.mul(50)).pow(2).div(100),
    );
    const spread = sumSquares(x, (item) => item.mul(p));
    model.minimize(cost).lessEqual(spread.pow(2).div(1e4), 4);
    expect(model.compile().linkCount).toBeGreaterThan(0);
    expectLikeResolving(
      model,
      [x[1], x[2], x[4], cost.div(100), log(spread.add(sum(x).pow(2)))],
      p,
    );
  });
});

test.each(['fixed-t', 'joint', 'phr', 'exact'] as const)(
  'is exact to rounding after %s',
  (method) => {
    const model = new Model();
    const [x, y] = model.vars('x', 2, { lower: -10, upper: 10 });
    const p = model.param('p', 2);
    const result = model
      .maximize(x.add(y))
      .lessEqual(sumSquares([x, y]), p)
      .solve({ method });
    expect(result.sensitivity([[x], [y, x.add(y)]], p)).toEqual([
      close([0.25], 12),
      close([0.25, 0.5], 12),
    ]);
  },
);

test.each([
  [1e-8, 1, 1],
  [1e8, 1e-6, 1],
  [1, 1e6, 1e5],
  [1, 1, 1e-3],
])('does not depend on units: objective %f, row %f, variables %f', (cost, row, unit) => {
  const model = new Model();
  const x = model.vars('x', 3, { lower: 0 });
  const p = model.param('p', 1);
  const u = x.map((item) => item.div(unit));
  model.minimize(expr`${cost} * ((${u[0]} - 2)^2 + 3 * (${u[1]} - 1)^2 + (${u[2]} + 1)^2)`);
  model.lessEqual(sum(u).mul(row), p.mul(row));
  expect(model.solve().sensitivity(u, p)).toEqual(close([0.75, 0.25, 0]));
});

test('a long, badly conditioned model is not taken for a singular one', () => {
  const model = new Model();
  const x = model.vars('x', 20_001);
  const p = model.param('p', 1);
  model
    .minimize(sumSquares(diff(x)))
    .equal(x[0])
    .equal(x[20_000], p);
  expect(model.solve().sensitivity([x[5_000], x[10_000]], p)).toEqual(close([0.25, 0.5]));
});

test('uses the model as it was solved, and factors once', async () => {
  const model = new Model();
  const [x, y] = model.vars('x', 2, { upper: 1 });
  const [p, q] = model.params('p', [3, 0.5]);
  model.minimize(expr`(${x} - ${p})^2 + (${y} - ${q}^2 * ${x})^2`).between(-9, y, p);
  const result = await model.solveAsync({ onIteration: () => void x.set({ upper: 50 }) });
  p.set(-20);
  q.set(7);
  const late = model.var('late');
  model.maximize(late).equal(y, 4);
  expect(result.sensitivity([x, y], q)).toEqual(close([0, 1]));
  vi.mocked(analyse).mockClear();
  expect(result.sensitivity(x.mul(p), p)).toBeCloseTo(1, 10);
  expect(analyse).not.toHaveBeenCalled();
  expect(() => result.sensitivity(late, p)).toThrow(/"late" was declared after/);
  expect(() => result.sensitivity(x, model.param('q', 1))).toThrow(/"q" was declared after/);
  expect(() => result.value(late)).toThrow(/"late" was declared after/);
});

describe.each(['fixed-t', 'phr'] as const)('degenerate solutions, after %s', (method) => {
  function setUp(value: number, start = 0.7) {
    const model = new Model();
    const [x, y, z] = ['x', 'y', 'z'].map((name) => model.var(name, { start }));
    const p = model.param('p', value);
    const of = (expression: Operand) => model.solve({ method }).sensitivity(expression, p);
    const refuses = (expression: Operand, message: RegExp) => {
      expect(() => of(expression)).toThrow(SensitivityError);
      expect(() => of(expression)).toThrow(message);
    };
    return { model, x, y, z, p, of, refuses };
  }

  test.each([0, 0.7])('a weakly active bound stops only what it affects, from %f', (start) => {
    const { model, x, y, z, p, of, refuses } = setUp(0, start);
    x.set({ lower: 0 });
    const cost = expr`(${x} - ${p})^2 + (${y} - ${x})^2 + (${z} - 2 * ${p})^2 + 3 * ${p}`;
    model.minimize(cost);
    refuses(x, /degenerate: the bound of "x" is weakly active/);
    refuses(y, /the bound of "x"/);
    expect([of(z), of(cost)]).toEqual(close([2, 3]));
  });

  test('a weakly active constraint matters only if the change runs into it', () => {
    const { model, x, y, z, p, of, refuses } = setUp(1);
    model.minimize(expr`(${x} - 1)^2 + (${y} - ${p})^2 + ${z}^2`);
    model.lessEqual(x.pow(2), p, { name: 'cap' }).lessEqual(y, p);
    refuses(x, /the constraint "cap" is weakly active/);
    expect(of(y)).toBeCloseTo(1, 8);
  });

  test.each([
    [1e-6, 1],
    [-1e-6, 0],
    [1e-4, 1],
    [-1e-4, 0],
  ])('a bound missed by %f is not degenerate', (value, slope) => {
    const { model, x, y, p, of } = setUp(value);
    x.set({ lower: 0 });
    model.minimize(expr`(${x} - ${p})^2 + (${y} + ${p})^2`).greaterEqual(y.neg(), 0);
    expect([of(x), of(y)]).toEqual(close([slope, -slope]));
  });

  test('a flat direction leaves the rest determined', () => {
    const { model, x, y, z, p, of, refuses } = setUp(2);
    const cost = expr`(${x} + ${y} - ${p})^2 + ${p}^2`;
    model.minimize(cost);
    refuses(x, /singular, so it does not determine "x", "y"/);
    refuses(z, /singular/);
    expect([of(x.add(y)), of(cost)]).toEqual(close([1, 4]));
  });

  test.each(['objective', 'constraint'])('so does a ring of solutions, as an %s', (form) => {
    const { model, x, y, p, of, refuses } = setUp(2);
    const radius = sumSquares([x, y]);
    if (form === 'objective') model.minimize(radius.sub(p).pow(2));
    else model.equal(radius, p);
    refuses(x, /singular/);
    expect([of(radius), of(radius.sub(p).pow(2))]).toEqual(close([1, 0]));
  });

  test('a face of a linear program has a shadow price, but jumps with a cost', () => {
    const { model, x, y, p, of, refuses } = setUp(1);
    [x, y].forEach((item) => item.set({ lower: 0 }));
    model.maximize(x.add(y)).lessEqual(x.add(y), p.mul(3));
    expect(of(x.add(y))).toBeCloseTo(3, 8);
    model.maximize(x.mul(p).add(y));
    refuses(x.mul(p).add(y), /singular along "x" and "y".* jump/);
  });

  test.each([0, 0.7])('curvature that vanishes gives no huge number, from %f', (start) => {
    const { model, x, p, refuses } = setUp(0, start);
    model.minimize(expr`${x}^4 - ${p} * ${x}`);
    refuses(x, /singular.* "x"/);
  });

  test('vanishing curvature elsewhere does no harm', () => {
    const { model, x, y, p, of } = setUp(2);
    model.minimize(expr`${x}^4 + (${y} - ${p}^2)^2`);
    expect(of(y)).toBeCloseTo(4, 8);
  });

  test('a repeated equality is harmless unless the parameter parts the copies', () => {
    const { model, x, y, z, p, of, refuses } = setUp(1);
    model.minimize(sumSquares([x, y, z])).equal(x.mul(y), p, { name: 'once' });
    model.equal(x.mul(y).mul(3), p.mul(3), { name: 'again' });
    expect(of(x)).toBeCloseTo(0.5, 8);
    model.equal(x.mul(y), 1, { name: 'fixed' });
    refuses(x, /dependent.*"once".*"fixed"/);
  });

  test('a constraint that meets a bound is a kink', () => {
    const { model, x, p, refuses } = setUp(1);
    x.set({ upper: 1 });
    model.maximize(x).lessEqual(x, p, { name: 'cap' });
    refuses(x, /the constraint "cap" and the bound of "x"/);
  });

  test('constraints that touch with different curvatures are refused', () => {
    const { model, x, y, p, of, refuses } = setUp(0);
    const cost = expr`(${x} - ${p})^2 - ${y}`;
    model.minimize(cost).lessEqual(expr`${y} + ${x}^2`, { name: 'wide' });
    model.lessEqual(expr`${y} + 2 * ${x}^2`, { name: 'narrow' });
    refuses(x, /degenerate.*"(wide|narrow)"/);
    expect(() => of(y.add(x))).toThrow(SensitivityError);
  });

  test('limits that meet and then cross are refused', () => {
    const { model, x, p, refuses } = setUp(1);
    model.minimize(x.pow(2)).between(p, x, 1, { name: 'gap' });
    refuses(x, /"gap" meet/);
  });
});

test('infinite derivatives matter only where they are needed', () => {
  const model = new Model();
  const [x, y] = model.vars('x', 2, { lower: 0, start: 1 });
  const [p, q] = model.params('p', [2, 0]);
  const result = model.minimize(expr`${x}^1.5 + ${x} + (${y} - ${p} - sqrt(${q}))^2`).solve();
  expect(result.sensitivity([sqrt(x), y], p)).toEqual(close([0, 1]));
  expect(() => result.sensitivity(y, q)).toThrow(/no derivative in "p\[1\]"/);
  expect(() => result.sensitivity(log(y.neg()).pow(2), p)).toThrow(/no finite derivative/);
});

test('a model with every variable fixed, or with none, has only direct effects', () => {
  const model = new Model();
  const p = model.param('p', 3);
  expect(model.minimize(p).solve().sensitivity(p.pow(2), p)).toBe(6);
  const x = model.var({ lower: 2, upper: 2 });
  expect(
    model
      .minimize(x.mul(p))
      .solve()
      .sensitivity([x, x.mul(p)], p),
  ).toEqual([0, 2]);
});

test('misuse and failed solves are refused', () => {
  const model = new Model();
  const [x, p] = [model.var('x'), model.param('p', 1)];
  const result = model.minimize(x.sub(p).pow(2)).solve();
  expect(result.sensitivity([], p)).toEqual([]);
  expect(() => result.sensitivity(x, x as never)).toThrow(ModelError);
  expect(() => result.sensitivity(x, new Model().param('q', 1))).toThrow(/"q".*another model/);
  expect(() => result.sensitivity(new Model().var('y'), p)).toThrow(/"y".*another model/);
  const failed = model.equal(x.pow(2), -1).solve();
  expect(() => failed.sensitivity(x, p)).toThrow(SensitivityError);
  expect(() => failed.sensitivity(x, p)).toThrow(/status is "infeasible"/);
});
