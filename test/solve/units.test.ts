import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dot, exp, expr, joint, Model, ModelError, sum } from 'sharpopt';
import { expectCase, LOCAL_METHODS, modelOf } from './support.js';

const positive = (start = 0) => ({ start, lower: 0 });
const rows = (...texts) => texts.map((text) => text.split(/ (==|<=|>=) /));

function root(f, low, high) {
  for (let count = 0; count < 200; count++) {
    const middle = Math.sqrt(low * high);
    if (f(middle) > 0 === f(low) > 0) low = middle;
    else high = middle;
  }
  return low;
}

const diode = root((v) => 1e-14 * Math.expm1(v / 0.02585) - (5 - v) / 4700, 0.1, 1);
const depth = ((4 * 2e4 * 27) / (2.1e11 * 0.01 * 0.5)) ** 0.25;
const orbit = Math.cbrt((3.986e14 * 86164 ** 2) / (4 * Math.PI ** 2));
const nitrogen = root((n) => (2 - 2 * n) ** 2 - 6e25 * 27 * n ** 4, 1e-20, 0.5);
const cooling = Array.from({ length: 12 }, (_, i) => 200 * i)
  .map((t) => `(a*exp(-${t}/b) + c - ${65 * Math.exp(-t / 350) + 15})^2`)
  .join('+');

/** Each answer is in closed form, or the root of one equation. */
const MODELS = [
  [
    'doped silicon',
    { n: positive(1), p: positive(1) },
    '0',
    rows('n*p == 1e32', 'n == p+5e22'),
    [5e22, 2e9],
  ],
  [
    'a diode and a resistor',
    { v: {}, i: {} },
    '0',
    rows('i == 1e-14*(exp(v/0.02585)-1)', '5 == v+4700*i'),
    [diode, (5 - diode) / 4700],
  ],
  [
    'a steel beam',
    { b: positive(1), h: positive(1) },
    '7850*3*b*h',
    rows('4*2e4*3^3/(2.1e11*b*h^3) <= 0.01', 'h <= 2*b'),
    [depth / 2, depth],
  ],
  [
    'a geostationary orbit',
    { r: positive(1), v: positive(1) },
    '0',
    rows('v^2 == 3.986e14/r', '2*pi*r == 86164*v'),
    [orbit],
  ],
  [
    'two argon atoms a metre apart',
    { r: positive(1) },
    '6.6e-21*((3.4e-10/r)^12 - (3.4e-10/r)^6)',
    [],
    [3.4e-10 * 2 ** (1 / 6)],
  ],
  [
    'a national budget',
    { a: positive(), b: positive() },
    '-0.6*log(a) - 0.4*log(b)',
    rows('a+b <= 4e12'),
    [2.4e12, 1.6e12],
  ],
  ["a muon's lifetime", { t: positive(1) }, '250*log(t) + 5.5e-4/t', [], [2.2e-6]],
  [
    'the peak of sunlight',
    { l: positive(1) },
    '-1/(l^5*(exp(0.014388/(l*5800))-1))',
    [],
    [0.014388 / 5800 / 4.965114231744276],
  ],
  ['a price at which nobody buys', { p: positive(1e4) }, '-(p-2)*1e6*exp(-p/3)', [], [5]],
  ['a bump far from the start', { x: {} }, '-exp(-(x-1000)^2)', [], [1000]],
  [
    'a trace of nitrogen',
    { n: positive(1), h: positive(1), a: positive(1) },
    '0',
    rows('a^2 == 6e25*n*h^3', '2*n+a == 2', '2*h+3*a == 6'),
    [nitrogen, 3 * nitrogen, 2],
  ],
  [
    'a fit with a constraint',
    { a: { start: 1 }, b: { start: 1 }, c: { start: 1 } },
    cooling,
    rows('a+c == 80'),
    [65, 350, 15],
  ],
  ['a tiny quartic', { x: {} }, '(x-3e-7)^4', [], [3e-7]],
  ['a sextic', { x: { start: 5 }, y: {} }, '(x-1)^6 + (y-2)^2', [], [1, 2]],
  ['a huge bound that was meant', { n: { start: 1e22, lower: 0, upper: 1e24 } }, '-n', [], [1e24]],
];

const SADDLES = [
  [{ a: {}, b: {} }, '(a*b/2e12 - 1)^2', []],
  [{ a: {}, b: {}, c: {} }, '(a*b/2e-12 - 1)^2 + c^2', []],
  [{ a: { start: 5e6 }, b: { start: 3e6 } }, '((a-5e6)*(b-3e6) - 200)^2', []],
  [{ a: {}, b: {}, c: {} }, '(c-300)^2', rows('c == a*b')],
  [{ a: {}, b: {} }, '1e12*a^2 + (b^2-1)^2', []],
];

describe.each(LOCAL_METHODS)('%s', (method) => {
  const solve = (variables, minimize, constraints) =>
    modelOf({ variables, minimize, constraints }).solve({ method });

  it.each(MODELS)('solves %s', (_, variables, minimize, constraints, x) => {
    expectCase(solve(variables, minimize, constraints), { status: 'optimal', x });
  });

  it.each(SADDLES)('leaves the saddle of %j, %s', (...statement) => {
    expectCase(solve(...statement), { status: 'optimal', objective: [0] });
  });

  it('tells a map coordinate from a scale', () => {
    const fence = rows('(x-512340)^2 + (y-5403220)^2 <= 625');
    const { x } = solve({ x: {}, y: {} }, '(x-512400)^2 + (y-5403300)^2', fence);
    expect(x[0]).toBeCloseTo(512355, 7);
    expect(x[1]).toBeCloseTo(5403240, 7);
  });

  it('puts variables exactly on their bounds', () => {
    const variables = { a: { lower: 0, upper: 3e7 }, b: positive(), c: positive() };
    const { x } = solve(variables, '2e-6*a + 3e-6*b + 9e-6*c', rows('a+b+c == 4e7'));
    expect(x).toEqual([3e7, 1e7, 0]);
  });

  it('finds a tiny contradiction beside ordinary rows, from a start that is not tiny', () => {
    const variables = { x: positive(1), y: positive(1), z: positive(1) };
    const constraints = rows('x+y <= 1e-9', 'x >= 5e-9', 'z+x <= 50');
    expect(solve(variables, '(z-100)^2 + x', constraints).status).toBe('infeasible');
  });

  it('stays in the narrow well that it starts in, which the barrier would push it out of', () => {
    const result = solve({ x: positive(1e-3) }, '-exp(-((x-0.001)/0.0001)^2) + 0.1*(x-3)^2', []);
    expectCase(result, { status: 'optimal', x: [1e-3] });
  });

  it('names a variable whose terms have underflowed, if no better place is found', () => {
    const result = solve({ x: {}, y: {} }, '(y-1)^2 - exp(-1e8*(sin(x)-0.5)^2)', []);
    expect(result.status).toBe('stalled');
    expect(result.message).toMatch(/"x" have underflowed.*better start/);
  });

  it('does not mind a variable that a zero has switched off', () => {
    const result = solve({ a: positive(1), b: { start: 50 } }, 'a + a*exp(-b)', []);
    expect(result).toMatchObject({ status: 'optimal', objective: 0 });
  });

  it.each([1e19, 1e20, 1e30])('takes a bound or limit of %s for none', (huge) => {
    expect(solve({ x: { lower: -huge, upper: huge }, y: {} }, 'x + y^2', []).status).toBe(
      'unbounded',
    );
    const model = new Model();
    const [x, y] = model.vars('x', 2, { lower: 0 });
    model.maximize(x.add(y)).lessEqual(x.add(y), huge).equal(x.sub(y), 1);
    expect(model.solve({ method }).status).toBe('unbounded');
  });

  it('does not call a pole on a bound away from zero optimal', () => {
    expect(solve({ x: { start: 2, lower: 1 } }, 'log(x-1)', []).status).not.toBe('optimal');
  });
});

describe('scale', () => {
  it('sets how far a start is moved off its bound', () => {
    const firstPoint = (scale) => {
      const model = new Model();
      model.minimize(model.vars('x', 1, { lower: 0, scale })[0]);
      return model.solve({
        method: {
          name: 'idle',
          *iterate() {
            yield { r: 1, t: 1 };
          },
        },
        maxIterations: 1,
      }).history[0].x[0];
    };
    expect(firstPoint(2 ** -30)).toBe(0.01 * 2 ** -30);
    expect(firstPoint(undefined)).toBe(0.01);
  });

  it.each([1e-12, 1, 1e12])('is only a hint, even at %s', (scale) => {
    const variables = { h: { lower: 0, scale }, oh: { lower: 0 } };
    const model = modelOf({ variables, constraints: rows('h*oh == 1e-14', 'h == oh') });
    expectCase(model.solve(), { status: 'optimal', x: [1e-7, 1e-7] });
  });

  it.each([0, -1, NaN, Infinity, '1'])('refuses %j', (scale) => {
    expect(() => new Model().var('x', { scale })).toThrow(ModelError);
    expect(() => new Model().var('x').set({ scale })).toThrow(/scale of the variable "x"/);
  });
});

describe('what keeps its meaning', () => {
  const can = () =>
    modelOf({
      variables: { r: positive(1), h: positive(1) },
      minimize: '2*pi*r*(r+h)',
      constraints: rows('pi*r^2*h == 2e-9'),
    });

  it('a tolerance below rounding is not met', () => {
    const model = new Model();
    model.minimize(sum(model.vars('x', 30), (x, j) => exp(x.mul(j + 1.1)).sub(x.mul(7))));
    expect([1e-12, 1e-30].map((tolerance) => model.solve({ tolerance }).status)).toEqual([
      'optimal',
      'stalled',
    ]);
  });

  it("a method of the user's own moves in the user's units", () => {
    const seen = [];
    const method = {
      name: 'mine',
      *iterate(search) {
        search.moveTo([1e-3, 2e-3]);
        seen.push(...search.x);
        yield* joint().iterate(search);
      },
    };
    expectCase(can().solve({ method }), { status: 'optimal', x: [Math.cbrt(1e-9 / Math.PI)] });
    expect(seen.slice(0, 2)).toEqual([1e-3, 2e-3]);
  });

  it('without safeguards nothing is scaled or finished', () => {
    const model = modelOf({ variables: { x: positive(1) }, minimize: 'x' });
    const { status, x } = model.solve({ method: joint({ safeguards: false }) });
    expect(status).toBe('optimal');
    expect(x[0]).toBeGreaterThan(0);
  });
});

describe('a model restated in other units', () => {
  const N = 4;
  const list = (item, length = N) => fc.array(item, { minLength: length, maxLength: length });
  const vector = list(fc.integer({ min: -5, max: 5 }));
  const unit = fc.integer({ min: -12, max: 12 }).map((decades) => 10 ** decades);
  const row = fc.record({ normal: vector, kind: fc.constantFrom('equal', 'ball', 'plane'), unit });
  const statement = fc.record({
    centre: vector,
    inside: vector,
    start: vector,
    bounded: list(fc.boolean()),
    rows: fc.array(row, { maxLength: 3 }),
    units: list(unit),
    offsets: list(fc.constantFrom(0, 0, 1e3, -1e6)),
    worth: unit,
  });

  /** Strictly convex, and feasible at `inside`. Returns the solution in the plain units. */
  function solveIn({ centre, inside, start, bounded, rows, units, offsets, worth }, method) {
    const model = new Model();
    const restate = (value, j) => (value + offsets[j]) * units[j];
    const lower = (j) => (bounded[j] ? restate(inside[j] - 1, j) : -Infinity);
    const x = model
      .vars('x', N, { start: start.map(restate), lower })
      .map((variable, j) => variable.div(units[j]).sub(offsets[j]));
    const away = x.map((value, j) => value.sub(inside[j]));
    for (const { normal, kind, unit } of rows) {
      const plane = dot(normal, away);
      if (kind === 'equal') model.equal(plane.mul(unit));
      else if (kind === 'plane') model.lessEqual(plane.mul(unit), unit);
      else model.lessEqual(plane.add(sum(away, (value) => value.pow(2))).mul(unit), unit);
    }
    const cost = sum(x, (value, j) =>
      value
        .sub(centre[j])
        .pow(2)
        .add(exp(value.div(4))),
    );
    const result = model.minimize(cost.mul(worth)).solve({ method });
    expect(result.status, result.message).toBe('optimal');
    return result.value(x);
  }

  it.each(LOCAL_METHODS)('gets the same answer from %s', (method) => {
    const property = fc.property(statement, (restated) => {
      const plain = {
        ...restated,
        rows: restated.rows.map((each) => ({ ...each, unit: 1 })),
        units: restated.units.map(() => 1),
        offsets: restated.offsets.map(() => 0),
        worth: 1,
      };
      const expected = solveIn(plain, method);
      solveIn(restated, method).forEach((value, j) => expect(value).toBeCloseTo(expected[j], 6));
    });
    fc.assert(property, {
      seed: 1,
      numRuns: 300,
    });
  });
});

it("does not take a grid's step for a unit", () => {
  const count = 200;
  const model = new Model();
  const fuel = model.vars('fuel', count, { start: 1, lower: 0 });
  const heat = model.vars('heat', count, { start: 1, lower: 1e-7 });
  const [diffusion, drift] = [(count - 1) ** 2, 5 * (count - 1)];
  for (const [field, release] of [
    [fuel, -0.135],
    [heat, 0.0675],
  ]) {
    for (let i = 1; i < count - 1; i++) {
      const transport = expr`${diffusion + drift} * ${field[i - 1]} - ${2 * diffusion + drift} * ${field[i]} + ${diffusion} * ${field[i + 1]}`;
      model.equal(expr`${transport} + ${release} * ${fuel[i]} * exp(25 - 25 / ${heat[i]})`, 0);
    }
    model.equal(expr`${field[0]} - ${(count - 1) / 5} * (${field[1]} - ${field[0]})`, 1);
    model.equal(field[count - 1], field[count - 2]);
  }
  const result = model.solve();
  expect(result.status).toBe('optimal');
  expect(result.innerIterations).toBeLessThan(10);
  // Heat and fuel obey the same equation but for the factor −1/2.
  expect(result.value(heat[count - 1]) - 1).toBeCloseTo((1 - result.value(fuel[count - 1])) / 2, 9);
});
