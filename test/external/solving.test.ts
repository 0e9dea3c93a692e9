import { external, log, minimize, Model, sum, sumSquares } from 'sharpopt';
import { describe, expect, test } from 'vitest';
import { bowl, distance, hs71, HS71, rosenbrock, watched } from './helpers.js';

function hs71Model(evaluate = hs71) {
  const model = new Model();
  const x = model.vars('x', 4, { start: [1, 5, 5, 1], lower: 1, upper: 5 });
  const [cost, product, squares] = external(evaluate, x, { outputs: 3, name: 'design' });
  model.minimize(cost).greaterEqual(product, 25).equal(squares, 40);
  return { model, cost };
}

describe('minimize', () => {
  test('finds the floor of a curved valley, and asks for no point twice', () => {
    const f = watched(rosenbrock);
    const result = minimize(f, [-1.2, 1]);
    expect(result.status).toBe('optimal');
    expect(result.isGlobal).toBe(false);
    expect(distance(result.x, [1, 1])).toBeLessThan(1e-5);
    expect(f.points[0]).toEqual([-1.2, 1]);
    expect(new Set(f.points.map(String)).size).toBe(f.points.length);
    expect(result.evaluations).toBe(f.points.length);
    expect(result.history.at(-1)?.evaluations).toBe(f.points.length);
  });

  test('takes a few gradients for a quadratic, and stops on a bound', () => {
    const result = minimize((x) => (x[0] - 1) ** 2 + x[1] ** 2, [0, 5], { lower: [0, 2] });
    expect(result.status).toBe('optimal');
    expect(distance(result.x, [1, 2])).toBeLessThan(1e-6);
    expect(result.boundMultipliers[1]).toBeCloseTo(-4, 5);
    expect(result.evaluations).toBeLessThan(25);
  });

  test.each([
    ['nanometres', 1e-9, 0],
    ['gigapascals', 1e9, 0],
    ['an offset', 1, 1e6],
  ])('is not misled by %s', (_, unit, origin) => {
    const f = (x: Float64Array) => {
      const [a, b] = x.map((value) => (value - origin) / unit);
      return Math.cosh(a - 3) + Math.cosh(b - 2) + ((a - 3) * (b - 2)) / 2;
    };
    const result = minimize(f, [origin + unit, origin + unit]);
    expect(result.status).toBe('optimal');
    expect(result.objective).toBeCloseTo(2, 7);
  });

  test.each([
    ['a start of 0 for a variable in the billions', ([x]) => (x / 1e9 - 2) ** 2, [0], 0],
    ['a start that is all but 0', ([x]) => (x - 2) ** 2, [1e-12], 0],
    ['a tiny objective', (x) => 1e-20 * bowl(x), [0, 0], 0],
    ['a maximum', ([x]) => (x * x - 1) ** 2, [0], 0],
    ['a saddle off the axes', ([x, y]) => x * y + x ** 4 + y ** 4, [0, 0], -1 / 8],
    ['a flat minimum', ([x, y]) => (x - 1) ** 4 + (y + 2) ** 4, [3, 3], 0],
  ] as [string, (x: Float64Array) => number, number[], number][])(
    'gets past %s',
    (_, f, start, least) => {
      const result = minimize(f, start);
      expect(result.status).toBe('optimal');
      expect(result.objective - least).toBeLessThan(1e-9 * (f(Float64Array.from(start)) - least));
    },
  );

  test('many inputs take no more gradients than a few do', () => {
    const chain = (x: Float64Array) =>
      x.reduce((total, value, j) => total + (1 + j / 10) * Math.cosh(value - 1), 0);
    const result = minimize(chain, new Array(30).fill(0.3));
    expect(distance(result.x, new Array(30).fill(1))).toBeLessThan(1e-5);
    expect(result.evaluations).toBeLessThan(25 * 31);
  });

  test('a constant in the objective costs only the digits that it takes', () => {
    const result = minimize((x) => 1e8 + bowl(x), [0, 0]);
    expect(result.status).toBe('optimal');
    expect(distance(result.x, [3, -1])).toBeLessThan(1e-3);
  });

  test('leaves a corner at which a product is flat in every input', () => {
    const result = minimize(([a, b, c]) => -a * b * c, [0, 0, 0], { lower: 0, upper: 2 });
    expect(result.objective).toBeCloseTo(-8);
  });

  test('claims nothing of a function that falls for ever', () => {
    const result = minimize(([x, y]) => x + y * y, [0, 1]);
    expect(result.status).toBe('stalled');
    expect(result.message).toContain('missing bound');
  });
});

describe('in a model', () => {
  test.each(['joint', 'fixed-t', 'phr'] as const)('%s solves HS71 in one box', (method) => {
    const f = watched(hs71);
    const { model, cost } = hs71Model(f);
    const result = model.solve({ method });
    expect(result.status).toBe('optimal');
    expect(result.value(cost)).toBeCloseTo(HS71.objective, 6);
    expect(distance(result.x, HS71.x)).toBeLessThan(1e-5);
    expect(distance(result.multipliers, [-0.5522937, 0.1614686])).toBeLessThan(1e-5);
    expect(f.points.flat().every((value) => value >= 1 && value <= 5)).toBe(true);
    expect(result.summary()).toMatch(/calls +\d+/);
    expect(result.evaluations).toBe(f.points.length);
    expect(result.evaluations).toBeLessThan(60);
  });

  test('a thousand exact variables around a box cost about no calls', () => {
    const box = ([a, b, c]: Float64Array) => Math.exp(a - 1) - a + (b - a) ** 2 + Math.cosh(c - b);
    const alone = minimize(box, [0, 0, 0]);
    const model = new Model();
    const x = model.vars('x', 1000);
    const links = x.slice(1).map((next, j) => next.sub(x[j]));
    model.minimize(external(box, x.slice(0, 3)).add(sumSquares(links)));
    model.lessEqual(sum(x.slice(500)), 250);
    const result = model.solve();
    expect([alone.status, result.status]).toEqual(['optimal', 'optimal']);
    expect(result.evaluations).toBeLessThan(1.5 * (alone.evaluations as number));
  });

  test('inputs are any expressions, and stay within what the bounds allow', () => {
    const f = watched(([total, root, fixed]) => (total + 1) ** 2 - fixed * root);
    const model = new Model();
    const [x, y] = model.vars('x', 2, { start: 1, lower: 0, upper: 4 });
    const z = model.var('z', { start: 4, lower: 1, upper: 4 });
    const result = model.maximize(external(f, [x.add(y), z.pow(0.5), 3]).neg()).solve();
    expect(result.status).toBe('optimal');
    expect(result.objective).toBeCloseTo(5, 7);
    expect(f.points.filter(([total, root, c]) => total < 0 || root > 2 || c !== 3)).toEqual([]);
  });

  test('one box feeds another, and one function serves two places', () => {
    const square = watched(([x]) => (x - 1) ** 2);
    const model = new Model();
    const [x, y] = model.vars('x', 2, { start: 3 });
    const inner = external(square, [x]).add(external(square, [y]).mul(2));
    const result = model
      .minimize(external(([s, t]) => Math.exp(s) + (t - 1) ** 2, [inner, y]))
      .solve();
    expect(result.status).toBe('optimal');
    expect(distance(result.x, [1, 1])).toBeLessThan(1e-5);
    expect(new Set(square.points.map(String)).size).toBe(square.points.length);
  });

  test('every step meets the exact constraints, and a contradiction among them is proved', () => {
    const f = watched(bowl);
    const model = new Model();
    const [x, y] = model.vars('x', 2);
    model.minimize(external(f, [x, y])).equal(x.add(y), 10);
    expect(distance(model.solve().x, [9, 1])).toBeLessThan(1e-6);
    expect(f.points.every(([a, b]) => Math.abs(a + b - 10) < 1e-3)).toBe(true);
    const result = model.lessEqual(x.add(y), 9).solve();
    expect([result.status, result.isGlobal]).toEqual(['infeasible', true]);
  });

  test('a constraint on a box that cannot hold is locally infeasible', () => {
    const model = new Model();
    const x = model.vars('x', 2);
    const result = model.minimize(x[0]).lessEqual(external(bowl, x), -1, { name: 'low' }).solve();
    expect([result.status, result.isGlobal]).toEqual(['infeasible', false]);
    expect(result.message).toContain('"low" (by 1.0e+0)');
  });

  test('solves equations that have no objective', () => {
    const model = new Model();
    const x = model.vars('x', 3, { start: 1 });
    const sides = external(([a, b, c]) => [a * a + b * b + c * c, a * b], x, { outputs: 2 });
    const result = model.equalEach(sides, [9, 2]).solve();
    expect(result.status).toBe('optimal');
    expect(distance(result.value(sides), [9, 2])).toBeLessThan(1e-7);
  });

  test('a start on a bound where the formula is undefined moves inside', () => {
    const model = new Model();
    const x = model.var('x', { lower: 0 });
    const result = model.minimize(external(([t]) => t, [x]).sub(log(x))).solve();
    expect(result.x[0]).toBeCloseTo(1, 5);
  });

  test('a jacobian takes the place of differences', () => {
    const jacobian = ([x, y]: Float64Array) => [
      [400 * x * (x * x - y) + 2 * (x - 1), 200 * (y - x * x)],
    ];
    const [given, without] = [{ jacobian }, {}].map((options) =>
      minimize(rosenbrock, [-1.2, 1], options),
    );
    expect(given.status).toBe('optimal');
    expect(distance(given.x, [1, 1])).toBeLessThan(1e-6);
    expect(given.evaluations).toBeLessThan(0.7 * (without.evaluations as number));
  });

  test('prints by name', () => {
    const { model, cost } = hs71Model();
    expect(String(cost)).toBe('design(x[0], x[1], x[2], x[3])[0]');
    expect(String(external(bowl, model.variables.slice(2)).add(1))).toBe('bowl(x[2], x[3]) + 1');
  });
});
