import { describe, expect, it } from 'vitest';
import { Model, ModelError, dot, expr, keyed, log, parse, sum, sumSquares, abs } from 'sharpopt';
import { exportNl, readNl } from 'sharpopt/nl';
import { assertDerivatives, assertFeasible, assertKkt, assertSolution } from 'sharpopt/testing';
import { expectNear, LOCAL_METHODS } from '../solve/support.js';

const plants = ['north', 'south'] as const;
const markets = ['east', 'west'] as const;

/** The south is cheaper everywhere, and saves the most in the west. */
function transport() {
  const model = new Model();
  const ship = model.vars('ship', plants, markets, { lower: 0 });
  const demand = model.params('demand', { east: 30, west: 50 });
  const cost = { north: { east: 4, west: 7 }, south: { east: 3, west: 2 } };
  const received = keyed(markets, (market) => sum(plants, (plant) => ship[plant][market]));
  model
    .minimize(dot(cost, ship))
    .lessEqualEach(
      keyed(plants, (plant) => sum(ship[plant])),
      { north: 100, south: 60 },
      { name: 'supply' },
    )
    .greaterEqualEach(received, demand, { name: 'demand' });
  return { model, ship, demand };
}

describe('families by keys', () => {
  it('are named by their keys, and read back in their own shape', () => {
    const { model, ship } = transport();
    const result = model.solve();
    expect(ship.south.west.name).toBe('ship[south,west]');
    expect(model.variable('ship[north,east]')).toBe(ship.north.east);
    expect(result.value(ship)).toEqual({
      north: { east: expect.closeTo(20), west: 0 },
      south: { east: expect.closeTo(10), west: expect.closeTo(50) },
    });
    expect(result.multiplier('demand')).toEqual({
      east: expect.closeTo(-4),
      west: expect.closeTo(-3),
    });
    expect(result.multiplier('supply[south]')).toBeCloseTo(1);
    expect(result.boundMultiplier(ship).north.west).toBeCloseTo(-4);
    assertSolution(result, {
      values: { ship: { north: { east: 20 } } },
      multipliers: { supply: { south: 1 } },
    });
  });

  it('take a whole family of values at once, without recompiling', () => {
    const { model, ship, demand } = transport();
    const compiled = model.compile();
    const result = model.set(demand, { west: 40 }).solve();
    expect(model.compile()).toBe(compiled);
    expect(result.objective).toBeCloseTo(2 * 40 + 3 * 20 + 4 * 10);
    expect(result.sensitivity(ship, demand.east).north.east).toBeCloseTo(1);
  });

  it('set nothing if one value is wrong', () => {
    const { model, demand } = transport();
    expect(() => model.set(demand, { east: 1, west: NaN })).toThrow('"demand[west]"');
    expect(() => model.set(demand, { east: 1, wset: 2 })).toThrow('the key "wset"');
    expect(() => new Model().set(demand, 1)).toThrow('another model');
    expect(demand.east.value).toBe(30);
  });

  it('read options as numbers, functions, records or arrays', () => {
    const model = new Model();
    const x = model.vars('x', ['b', 'a'], new Set([2030, 2020]), {
      start: (letter, year) => (letter === 'a' ? year : -year),
      lower: { a: { 2020: 1, 2030: 2 }, b: 3, unused: 4 },
      upper: [5, [6, 7]],
    });
    expect(model.variables.map(({ name }) => name)).toEqual([
      'x[b,2030]',
      'x[b,2020]',
      'x[a,2030]',
      'x[a,2020]',
    ]);
    expect(model.variables.map(({ start, lower, upper }) => [start, lower, upper])).toEqual([
      [-2030, 3, 5],
      [-2020, 3, 5],
      [2030, 2, 6],
      [2020, 1, 7],
    ]);
    expect(parse('x[2020] + "y[a,2030]"', { x: x.b, y: x }).toString()).toBe(
      '"x[b,2020]" + "x[a,2030]"',
    );
    expect(model.params('p', plants, (plant) => plant.length).north.value).toBe(5);
  });

  it('treat any text as a key', () => {
    const model = new Model();
    const x = model.vars('x', ['__proto__', 'length', 'constructor']);
    const values = model
      .minimize(expr`sumSquares(${x}) - 2 * sum(${x})`)
      .solve()
      .value(x);
    expect(Object.keys(values)).toEqual(['__proto__', 'length', 'constructor']);
    expectNear(Object.values(values), [1, 1, 1], 1e-9);
  });

  it.each([
    [(m) => m.vars('x', ['a', 'a']), 'The key "a" of "x" is listed twice'],
    [(m) => m.vars('x', ['a', undefined]), 'a string or a finite number'],
    [(m) => m.vars('x', ['a,b', 'a'], ['c', 'b,c']), 'the name "x[a,b,c]"'],
    [(m) => m.vars('x', plants, { upper: { north: 1 } }), 'upper of "x" has no entry for [south]'],
    [
      (m) => m.vars('x', plants, markets, { upper: () => undefined }),
      'Item [north,east] in upper of "x"',
    ],
    [(m) => m.vars('x', plants, { upper: [1] }), 'has 1 entries, but needs 2'],
    [(m) => m.params('p', { a: '1' }), 'the parameter "p[a]"'],
    [(m) => m.equalEach({ a: 1, b: 2 }, { a: 1 }), 'the key "b"'],
    [() => dot({ a: 1 }, { a: 1, b: 2 }), 'the key "b"'],
  ])('refuse bad keys, and leave the model as it was: %#', (declare, message) => {
    const model = new Model();
    expect(() => declare(model)).toThrow(message);
    expect(String(model)).toBe('find a feasible point');
  });

  it('give the multipliers of a list or a matrix as one', () => {
    const model = new Model();
    const a = model.matrix('a', 2, 2);
    const targets = [
      [1, 2],
      [3, 4],
    ];
    const result = model
      .minimize(sumSquares(a.flat()))
      .equalEach(a, targets, { name: 'pin' })
      .solve();
    expectNear(result.multiplier('pin')[1], [-6, -8], 1e-8);
    expect(result.multiplier('pin[0][1]')).toBeCloseTo(-4);
  });
});

describe('switching constraints', () => {
  it.each([...LOCAL_METHODS, 'exact'])('needs no recompiling under %s', (method) => {
    const model = new Model();
    const x = model.var('x', { start: 2, lower: -5, upper: 5 });
    model.minimize(expr`(${x} + 1)^2`).equal(log(x), 1, { name: 'log' });
    const compiled = model.compile();
    expect(model.solve({ method }).x[0]).toBeCloseTo(Math.E);

    const off = model.disable('log').solve({ method });
    assertSolution(off, { values: [-1] });
    expect(off.multipliers).toEqual([0]);
    expect(off.summary()).toMatch(/log .* off/);
    assertKkt(model, off);
    assertFeasible(model, [-3]);
    assertDerivatives(model);
    expect(String(model)).toContain('switched off\n  log: log(x) == 1');

    expect(model.enable('log').solve({ method }).x[0]).toBeCloseTo(Math.E);
    expect(model.compile()).toBe(compiled);
  });

  it('works on a family, from a warm start, and in files', () => {
    const { model } = transport();
    const first = model.solve();
    const relaxed = model.disable('supply').solve({ warmStart: first });
    expect(relaxed.objective).toBeCloseTo(190);
    expect(relaxed.multiplier('supply')).toEqual({ north: 0, south: 0 });
    expect(readNl(exportNl(model).nl).solve().objective).toBeCloseTo(190);
    expect(model.enable('supply[south]').solve({ warmStart: relaxed }).objective).toBeCloseTo(210);
    expect(() => model.disable('suply')).toThrow(ModelError);
  });

  it('takes the kinks of a constraint with it', () => {
    const model = new Model();
    const x = model.var('x', { start: 3 });
    model.minimize(abs(x.add(2))).lessEqual(abs(log(x)), 1, { name: 'near' });
    expect(model.solve().x[0]).toBeCloseTo(1 / Math.E);
    assertSolution(model.disable('near').solve(), { values: [-2] });
    expect(model.enable('near').solve().x[0]).toBeCloseTo(1 / Math.E);
  });
});
