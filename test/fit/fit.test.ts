import { describe, expect, it } from 'vitest';
import { exp, fit, FormulaError, ModelError, OptionError } from 'sharpopt';
import { assertKkt } from 'sharpopt/testing';
import { expectNear, LOCAL_METHODS } from '../solve/support.js';
import { grid, lineThrough, normalNoise, relativeError } from './noise.js';

const noise = normalNoise(7);
const x = grid(700, 1990, 2025);
const error = x.map((_, i) => 1 + (i % 3));
const y = x.map((year, i) => 3 * year - 5000 + error[i] * noise());
const LINE = 'y = slope * x + intercept';
const parameters = { slope: 0, intercept: 0 };
const times = (matrix, factor) => matrix.map((row) => row.map((entry) => entry * factor));

it('fits a cubic in calendar years as well as in centred ones', () => {
  const level = x.map((year) => 350 + 1.5 * (year - 1990) + 1e-3 * (year - 1990) ** 3 + noise());
  const [raw, centred] = ['x', '(x - 2007)'].map((t) =>
    fit(`level = a + b * ${t} + c * ${t}^2 + d * ${t}^3`, {
      data: { x, level },
      parameters: { a: 0, b: 0, c: 0, d: 0 },
    }),
  );
  expect(raw.status).toBe('optimal');
  expect(Math.abs(raw.values.d - centred.values.d)).toBeLessThan(1e-2 * centred.standardErrors.d);
  expect(raw.standardErrors.d / centred.standardErrors.d).toBeCloseTo(1, 5);
});

describe('a straight line', () => {
  it.each(LOCAL_METHODS)('has the textbook values and covariance under %s', (method) => {
    const found = fit(LINE, { data: { x, y }, parameters, method });
    const { slope, intercept, covariance, variance } = lineThrough(x, y);
    expect(found.status).toBe('optimal');
    expect(found.result.method).toBe(method);
    expect(relativeError(Object.values(found.values), [slope, intercept])).toBeLessThan(1e-9);
    expect(relativeError(found.covariance, times(covariance, variance))).toBeLessThan(1e-9);
    expect(found.standardErrors.slope).toBe(Math.sqrt(found.covariance[0][0]));
    expect(found.degreesOfFreedom).toBe(698);
    expect(found.residuals[5]).toBeCloseTo(y[5] - slope * x[5] - intercept, 7);
    expectNear(found.predict({ x: [0, 2030] }), [intercept, intercept + 2030 * slope], 1e-9);
    expect(found.predict([{ x: 2030, note: 'later' }])).toEqual(found.predict({ x: [2030] }));
    assertKkt(found.model, found.result);
  });

  it('takes sigma as the true noise, or as relative', () => {
    const { slope, covariance, variance } = lineThrough(
      x,
      y,
      error.map((sigma) => sigma ** -2),
    );
    const named = fit(LINE, { data: { x, y, error }, parameters, sigma: 'error' });
    expect(relativeError([named.values.slope, named.covariance], [slope, covariance])).toBeLessThan(
      1e-9,
    );
    const sigma = error.map((value) => 100 * value);
    const relative = fit(LINE, { data: { x, y }, parameters, sigma, relativeSigma: true });
    expect(relativeError(relative.covariance, times(covariance, variance))).toBeLessThan(1e-9);
    const uniform = fit(LINE, { data: { x, y }, parameters, sigma: 2 });
    expect(relativeError(uniform.covariance, times(lineThrough(x, y).covariance, 4))).toBeLessThan(
      1e-9,
    );
  });

  it('reads rows, typed arrays, functions and either order of the sides alike', () => {
    const expected = fit(LINE, { data: { x, y }, parameters });
    const rows = x.map((year, i) => ({ x: year, y: y[i], place: 'unused text' }));
    const data = { x: Float64Array.from(x), y: Float64Array.from(y) };
    for (const found of [
      fit('slope * x + intercept = y', { data: rows, parameters }),
      fit('y - slope * x - intercept', { data, parameters }),
      fit((p, { x, y }) => [y, p.slope.mul(x).add(p.intercept)], { data: rows, parameters }),
      fit(({ slope, intercept, x, y }) => y.sub(slope.mul(x)).sub(intercept), { data, parameters }),
    ]) {
      expectNear(found.residuals, expected.residuals, 1e-7);
    }
  });

  it('has a summary with each error', () => {
    const found = fit('y = a * x + b', {
      data: { x: [0, 1, 2, 3], y: [1, 3, 4, 8] },
      parameters: { a: 0, b: 0 },
    });
    expect(found.summary().split('\n').slice(1)).toEqual([
      'rows             4, with 2 degrees of freedom',
      'sum of squares   1.8',
      'residual spread  0.9487',
      '',
      'parameter  value  standard error  95% interval',
      'a          2.20   0.42            0.37 to 4.03',
      'b          0.70   0.79            -2.72 to 4.12',
      '',
      'correlation  a',
      'b            -0.802',
    ]);
    expect(JSON.parse(JSON.stringify(found)).values.a).toBeCloseTo(2.2);
  });
});

it('rounds values to their errors in any units, and leaves an exact fit unrounded', () => {
  const rowOf = (y) =>
    fit('y = a * x + b', { data: { x: [0, 1, 2, 3], y } })
      .summary()
      .split('\n')[6]
      .split(/ {2,}/);
  expect(rowOf([1e-9, 3e-9, 4e-9, 8e-9])).toEqual([
    'a',
    '2.20e-9',
    '4.2e-10',
    '3.7e-10 to 4.03e-9',
  ]);
  expect(rowOf([1e3, 3e3, 4e3, 8e3])).toEqual(['a', '2200', '420', '370 to 4030']);
  expect(rowOf([1, 3, 5, 7])).toEqual(['a', '2', expect.any(String), '2 to 2']);
});

describe('no error is made up', () => {
  const plain = fit(LINE, { data: { x, y }, parameters });

  it.each([
    ['y = p * q * x + intercept', 'slope'],
    ['y = slope * x + p + q', 'intercept'],
  ])('for what %s cannot tell apart', (formula, lost) => {
    const kept = lost === 'slope' ? 'intercept' : 'slope';
    const found = fit(formula, { data: { x, y }, parameters: { p: 1, q: 2, [kept]: 0 } });
    expect(found.status).toBe('optimal');
    expect(found.undetermined).toEqual(['p', 'q']);
    expect(found.message).toContain('The data cannot tell "p", "q" apart');
    expect(found.standardErrors).toEqual({ p: NaN, q: NaN, [kept]: expect.any(Number) });
    expect(relativeError(found.standardErrors[kept], plain.standardErrors[kept])).toBeLessThan(
      1e-6,
    );
  });

  it('for a parameter with no effect', () => {
    const data = { x, y, flag: x.map(() => 0) };
    const found = fit(`${LINE} + step * flag`, { data, parameters: { ...parameters, step: 1 } });
    expect(found.message).toContain('The data does not determine "step"');
    expect(found.summary()).toMatch(/step .* undetermined/);
  });

  it.each([{ upper: 2 }, { lower: 2, upper: 2 }])('for a parameter held by %o', (bounds) => {
    const found = fit(LINE, { data: { x, y }, parameters: { slope: bounds, intercept: 0 } });
    const squares = found.residuals.reduce((total, residual) => total + residual ** 2, 0);
    expect([found.values.slope, found.standardErrors.slope, found.atBound]).toEqual([
      2,
      NaN,
      ['slope'],
    ]);
    expect(found.message).toContain('On a bound, and so with no standard error: "slope"');
    expect(
      relativeError(found.standardErrors.intercept, Math.sqrt(squares / 699 / 700)),
    ).toBeLessThan(1e-9);
  });

  it('with no row to spare, or short of the optimum', () => {
    const exact = fit(LINE, { data: { x: [1, 2], y: [3, 5] }, parameters });
    expect([exact.standardErrors.slope, exact.message]).toEqual([
      NaN,
      expect.stringContaining('do not tell the noise'),
    ]);
    const stopped = fit(LINE, { data: { x, y }, parameters, maxIterations: 0 });
    expect([stopped.status, stopped.standardErrors.slope]).toEqual(['iteration-limit', NaN]);
  });
});

describe.each(['huber', 'cauchy', 'absolute'])('the %s loss', (loss) => {
  const t = grid(120, 0, 2e-8);
  const decay = (seed) => {
    const draw = normalNoise(seed);
    const counts = t.map((time, i) =>
      i % 30 === 7 ? 65535 : 900 * Math.exp(-time / 4e-9) + 20 + 3 * draw(),
    );
    return {
      data: { t, counts },
      parameters: { a: 100, tau: { start: 1e-9, lower: 0 }, background: 0 },
      loss,
    };
  };

  it('sees past gross outliers, with errors that match the scatter of repeated fits', () => {
    const fits = Array.from({ length: 30 }, (_, seed) =>
      fit('counts = a * exp(-t / tau) + background', decay(seed)),
    );
    expect(new Set(fits.map(({ status }) => status))).toEqual(new Set(['optimal']));
    const scores = fits.map(
      ({ values, standardErrors }) => (values.tau - 4e-9) / standardErrors.tau,
    );
    const spread = Math.hypot(...scores) / Math.sqrt(scores.length);
    expect(spread).toBeGreaterThan(0.65);
    expect(spread).toBeLessThan(1.5);
  });

  it('is least where its own slope vanishes', () => {
    const values = [1, 2, 2.5, 4, 100];
    const {
      values: { c },
    } = fit('y = c', { data: { y: values }, parameters: { c: 0 }, loss: { name: loss, width: 2 } });
    const pull = {
      huber: (r) => Math.max(-2, Math.min(2, r)),
      cauchy: (r) => r / (1 + (r / 2) ** 2),
      absolute: (r) => Math.sign(Math.round(r * 1e9)),
    }[loss];
    expect(values.reduce((total, value) => total + pull(value - c), 0)).toBeCloseTo(0, 7);
    expect(c).toBeLessThan(4);
  });
});

it('finds a decay from careless starts in many rows', () => {
  const t = grid(20_000, 0, 2e-8);
  const counts = t.map((time) => 900 * Math.exp(-time / 4e-9) + 20 + 3 * noise());
  const found = fit(({ a, tau, b }, c) => [c.counts, a.mul(exp(c.t.neg().div(tau))).add(b)], {
    data: { t, counts },
    parameters: { a: 0, tau: { start: 1e-13, lower: 0 }, b: 0 },
  });
  expect(found.status).toBe('optimal');
  expect(Math.abs(found.values.tau - 4e-9)).toBeLessThan(4 * found.standardErrors.tau);
});

it.each([
  [
    { data: { x: [1, 2, 3], y: [1, NaN, 3] } },
    'Row 1 of the column "y" must be a finite number, but is NaN',
  ],
  [
    { data: { x: [1, 2, '3'], y: [1, 2, 3] } },
    'Row 2 of the column "x" must be a finite number, but is the string "3"',
  ],
  [
    { data: [{ x: 1 }, { x: 2, y: 2 }] },
    'Row 0 of the column "y" must be a finite number, but is missing',
  ],
  [
    {
      data: [
        { x: 1, y: 1 },
        { x: null, y: 2 },
      ],
    },
    'Row 1 of the column "x" must be a finite number, but is missing',
  ],
  [{ data: [{ x: 1, y: 1 }, null] }, 'Row 1 of the data must be an object'],
  [{ data: { x: [1, 2, 3], y: [1, 2] } }, 'The columns "y" and "x" differ in length: 2 and 3 rows'],
  [{ data: { x: [1], y: [1] } }, 'The data has 1 row, which is fewer than the 2 parameters'],
  [{ data: { x: [], y: [] } }, 'The data has 0 rows'],
  [{ data: [] }, 'The data has 0 rows'],
  [{ data: { x, y, slope: x } }, '"slope" is both a parameter and a column'],
  [{ parameters: { ...parameters, spare: 1 } }, 'does not use the parameter "spare"'],
  [{ parameters: { slope: '1', intercept: 0 } }, 'The parameter "slope" must be a start'],
  [{ sigma: 'eror' }, 'The data has no column "eror"'],
  [{ sigma: [1, 2] }, 'differ in length'],
  [
    { sigma: x.map((_, i) => i) },
    'Row 0 of the column "sigma" must be above 0, since it is a standard deviation',
  ],
])('bad data gets a ModelError that names it: %#', (options, message) => {
  const attempt = () => fit(LINE, { data: { x, y }, parameters, ...options });
  expect(attempt).toThrow(ModelError);
  expect(attempt).toThrow(message);
});

it('refuses bad options and formulas', () => {
  const options = { data: { x, y }, parameters };
  expect(() => fit(LINE, { parameters })).toThrow('fit needs the option data');
  expect(() => fit(LINE, { ...options, weights: [] })).toThrow(OptionError);
  expect(() => fit(LINE, { ...options, loss: 'hubert' })).toThrow(
    'one of squares, huber, cauchy, absolute',
  );
  expect(() => fit('y = slope = intercept', options)).toThrow(FormulaError);
  expect(() => fit(() => undefined, options)).toThrow('must return [observed, predicted]');
  expect(() => fit('y - slope * x - intercept', options).predict({ x })).toThrow(
    'predict needs a formula',
  );
  expect(() => fit(LINE, options).predict({ year: [1] })).toThrow('has no column "x"');
  expect(fit('y = ifElse(x <= 2000, slope, intercept)', options).status).toBe('optimal');
});

it('fits a parameter that sits inside a sum over a column', () => {
  const data = { x: [1, 2, 3, 4, 5], y: [4.2, 2.7, 1.5, 1.0, 0.6] };
  const shares = fit('y = total * exp(-k * x) / sum(exp(-k * x))', { data });
  const plain = fit('y = a * exp(-k * x)', { data });
  expect(shares.values.k).toBeCloseTo(plain.values.k, 6);
  expect(shares.standardErrors.k).toBeCloseTo(plain.standardErrors.k, 6);
  expect(shares.band({ x: [2] }).high[0]).toBeCloseTo(plain.band({ x: [2] }).high[0], 6);
});
