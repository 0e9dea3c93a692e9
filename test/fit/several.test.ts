import { fit } from 'sharpopt';
import { readTable } from 'sharpopt/table';
import { describe, expect, test } from 'vitest';
import { fitsOf } from '../../src/report/fits.js';
import { grid } from './noise.js';

/** Repeatable, and with no pattern that a curve could follow. */
const noise = (k) => Math.sin(12.9898 * (k + 1) ** 2);
const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));

const t = grid(25, 0.2, 8);
const y = t.map((time, k) => 5 * Math.exp(-0.6 * time) + 0.05 * noise(k));
const DECAY = ["y' = -k * y"];
const decay = (options = {}) => fit(DECAY, { data: { t, y }, initial: { y: 'a' }, ...options });
const closedDecay = (options = {}) => fit('y = a * exp(-k * t)', { data: { t, y }, ...options });

describe('a differential equation agrees with its closed solution', () => {
  test('in values, errors, intervals, predictions and bands', () => {
    const [found, closed] = [decay(), closedDecay()];
    expect(found).toMatchObject({ status: 'optimal', rows: 25, degreesOfFreedom: 23 });
    for (const name of ['a', 'k']) {
      expect(found.values[name]).toBeCloseTo(closed.values[name], 5);
      expect(found.standardErrors[name] / closed.standardErrors[name]).toBeCloseTo(1, 4);
      expect(found.interval(name)).toEqual(near(closed.interval(name), 4));
    }
    expect(found.residuals).toEqual(near(closed.residuals));
    for (const at of [{ t: [3, 0, 1] }, { t: [12, 1] }]) {
      expect(found.predict(at).y).toEqual(near(closed.predict(at)));
      expect(found.band(at).y.high).toEqual(near(closed.band(at).high));
    }
  });

  test.each(['huber', 'cauchy', 'absolute'])('under the %s loss', (loss) => {
    const options = { data: { t, y: y.with(5, 9) }, loss, sigma: 0.05 };
    const found = decay(options);
    expect(found.status, found.message).toBe('optimal');
    expect(found.values.k).toBeCloseTo(closedDecay(options).values.k, 4);
  });

  test('with a sigma that spans decades', () => {
    const long = grid(30, 0, 20);
    const counts = long.map((time, k) => 5 * Math.exp(-0.6 * time) * (1 + 0.01 * noise(k)));
    const options = { data: { t: long, y: counts }, sigma: counts.map((count) => count / 100) };
    expect(decay(options).result.objective / closedDecay(options).result.objective).toBeCloseTo(
      1,
      3,
    );
  });

  test.each([
    [1e-9, 1e12, 0],
    [3.6e3, 1e-9, 0],
    [1, 1, 1.7e9],
  ])('in units of %s and %s, from %s', (second, mole, from) => {
    const data = { when: t.map((time) => from + second * time), y: y.map((value) => mole * value) };
    const { values } = decay({ data, time: 'when', from });
    expect([values.a / mole, values.k * second]).toEqual(
      near([closedDecay().values.a, closedDecay().values.k], 4),
    );
  });
});

test('an oscillation is found from a start ten times too slow, with its speed unobserved', () => {
  const times = grid(150, 0, 3);
  const x = times.map((time, k) => Math.cos(20 * time) + 0.02 * noise(k));
  const found = fit(["x' = v", "v' = -stiffness * x"], {
    data: { t: times, x },
    initial: { x: 1, v: 0 },
    parameters: { stiffness: 4 },
  });
  expect(found.values.stiffness).toBeCloseTo(400, 0);
});

test('times may be repeated and out of order, and cells missing', () => {
  const table = readTable('t,a,b\n2,0.3679,\n1,0.6065,0.3935\n1,NA,0.3935\n4,,0.8647\n0,1,0\n');
  const equations = ["a' = -k * a", "b' = k * a"];
  const options = { data: table, initial: { a: 1, b: 0 }, sigma: { a: 0.1, b: 0.2 } };
  const found = fit(equations, options);
  expect(found).toMatchObject({ rows: 7, skippedRows: 3, values: { k: expect.closeTo(0.5, 3) } });
  expect(fitsOf([found.result], found).map(({ title, data }) => [title, data.length])).toEqual([
    ['a', 3],
    ['b', 4],
  ]);
  expect(() => fit(equations, { ...options, missing: 'error' })).toThrow(/line 4, column 2/);
  expect(() =>
    fit(equations, { ...options, data: readTable('t,a,b\n1,0.6,0.4\n2,O.4,0.6\n3,0.2,0.8\n') }),
  ).toThrow(/"O\.4"/);
});

test('a column is an input, which jumps where a time is repeated', () => {
  const times = [0, 0.5, 1, 1, 1.5, 2, 3, 4];
  const level = (time) =>
    time <= 1 ? 1 - Math.exp(-2 * time) : (Math.exp(2) - 1) * Math.exp(-2 * time);
  const data = { t: times, inflow: [3, 3, 3, 0, 0, 0, 0, 0], y: times.map(level) };
  const found = fit(["y' = gain * inflow - k * y"], { data, initial: { y: 0 } });
  expect([found.values.gain, found.values.k]).toEqual(near([2 / 3, 2]));
  expect(found.predict({ t: [0.7, 6] }).y).toEqual(near([0.7, 6].map(level)));
  expect(found.predict({ t: [0, 20], inflow: [6, 6] }).y).toEqual(near([0, 2]));
});

test('a rate may use the time and a definition, and an observation a logarithm', () => {
  const data = { t, count: t.map((time) => 100 * Math.exp(-0.1 * time ** 2)) };
  const found = fit(['hazard = slope * t', "n' = -hazard * n", 'log(count) = log(n)'], {
    data,
    initial: { n: '10 * tens' },
  });
  expect([found.values.slope, found.values.tens]).toEqual(near([0.2, 10]));
});

test('parameters that the data cannot tell apart are named', () => {
  expect(fit(["y' = -(p + q) * y"], { data: { t, y }, initial: { y: 5 } }).undetermined).toEqual([
    'p',
    'q',
  ]);
});

test('a state that shrinks to nothing behind a small divisor is no perfect fit', () => {
  const level = t.map(
    (time, k) => 10 * (Math.exp(-0.15 * time) - Math.exp(-1.2 * time)) + 0.2 * noise(k),
  );
  const found = fit(
    ["gut' = -up * gut", "body' = up * gut - out * body", 'level = body / volume'],
    {
      data: { t, level },
      initial: { gut: 500, body: 0 },
      warmStart: { x: [1e-12, 0.07, 1e-8] },
      timeLimit: 2,
    },
  );
  expect(found.status !== 'optimal' || found.result.objective > 0.1).toBe(true);
});

test('plain equations are a joint fit, with shared parameters', () => {
  const z = t.map((time, k) => (k % 3 ? 2 * Math.exp(-0.6 * time) + 1 : null));
  const found = fit(['y = a * exp(-k * t)', 'z = b * exp(-k * t) + c'], {
    data: { t, y, z },
    sigma: { y: 0.05, z: 1e-5 },
  });
  expect([found.values.k, found.values.b, found.values.c]).toEqual(near([0.6, 2, 1]));
  expect(found.predict({ t: [0] })).toEqual({ y: near([found.values.a]), z: near([3]) });
  expect(found.result.objective).toBeCloseTo(
    found.residuals.slice(0, 25).reduce((sum, residual) => sum + (residual / 0.05) ** 2, 0),
    3,
  );
});

test.each([
  [DECAY, { initial: {} }, /"y" has no initial value/],
  [DECAY, { initial: { y: 1, z: 0 } }, /"z" has an initial value but no equation/],
  ['y = a * t', { initial: { y: 1 } }, /"y" has an initial value but no equation/],
  [["x' = -k * x"], { initial: { x: 1 } }, /nothing is observed/],
  [[...DECAY, "y' = k"], {}, /"y" has two equations/],
  [["y'' = -k * y"], {}, /second derivative/],
  [['dy/dt = -k * y'], {}, /Write a derivative as y'/],
  [["y' = a", 'a = b', 'b = k * a'], {}, /"a" is defined in terms of itself/],
  [DECAY, { time: 'hours' }, /no column "hours" for the time/],
  [DECAY, { from: 1 }, /time 0\.2 is before 1/],
  [DECAY, { initial: { y: 't' } }, /"y" may use only parameters/],
  [DECAY, { sigma: { z: 1 } }, /sigma names "z"/],
  [DECAY, { parameters: { kk: 1 } }, /do not use the parameter "kk"/],
  [DECAY, { method: 'exact' }, /exact cannot solve/],
])('%j with %j is refused', (equations, options, message) => {
  expect(() => fit(equations, { data: { t, y }, initial: { y: 5 }, ...options })).toThrow(message);
});
