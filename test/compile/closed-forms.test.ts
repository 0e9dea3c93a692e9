import { expect, test } from 'vitest';
import { erf as erfOf } from '../../src/operators/erf.js';
import * as m from '../../src/model/index.js';
import { derivativesAt, expectClose, objectiveOf } from './dense.js';

const { exp, sin, cos, log, sqrt, cosh, tanh, PI, LN10 } = Math;
const logistic = (t: number) => 1 / (1 + exp(-t));

type Form = (t: number) => [value: number, slope: number, curvature: number];

const FORMS: [string, (x: m.Expression) => m.Expression, Form, number[]][] = [
  [
    'erf',
    m.erf,
    (t) => [erfOf(t), (2 / sqrt(PI)) * exp(-t * t), ((-4 * t) / sqrt(PI)) * exp(-t * t)],
    [0.3, -5],
  ],
  ['expm1', m.expm1, (t) => [Math.expm1(t), exp(t), exp(t)], [1e-300, -1e-12, 0.3, -50, 700]],
  [
    'log1p',
    m.log1p,
    (t) => [Math.log1p(t), 1 / (1 + t), -((1 + t) ** -2)],
    [1e-300, -1e-12, 0.3, -0.999999, 1e100],
  ],
  ['log10', m.log10, (t) => [log(t) / LN10, 1 / (t * LN10), -1 / (t * t * LN10)], [0.3, 1e9]],
  [
    'tanh',
    m.tanh,
    (t) => [tanh(t), cosh(t) ** -2, -2 * tanh(t) * cosh(t) ** -2],
    [1e-9, 0.3, 30, -200, 1000],
  ],
  [
    'sigmoid',
    m.sigmoid,
    (t) => [logistic(t), logistic(t) * logistic(-t), -logistic(t) * logistic(-t) * tanh(t / 2)],
    [0.3, 50, -50, 2000, -2000],
  ],
  [
    'softplus',
    m.softplus,
    (t) => [t > 40 ? t : Math.log1p(exp(t)), logistic(t), logistic(t) * logistic(-t)],
    [0.3, 50, -50, 2000, -2000],
  ],
  ['x^7', (x) => x.pow(7), (t) => [t ** 7, 7 * t ** 6, 42 * t ** 5], [-1.3, 0]],
  ['x^-3', (x) => x.pow(-3), (t) => [t ** -3, -3 * t ** -4, 12 * t ** -5], [-1.3]],
  ['x^40', (x) => x.pow(40), (t) => [t ** 40, 40 * t ** 39, 1560 * t ** 38], [-1.3, 0]],
  ['x^2.5', (x) => x.pow(2.5), (t) => [t ** 2.5, 2.5 * t ** 1.5, 3.75 * sqrt(t)], [1.3, 0]],
  [
    'x^x',
    (x) => x.pow(x),
    (t) => [t ** t, t ** t * (log(t) + 1), t ** t * ((log(t) + 1) ** 2 + 1 / t)],
    [1.3],
  ],
  ['0.1·x²', (x) => x.mul(0.1).mul(x), (t) => [0.1 * t * t, 0.2 * t, 0.2], [1 / 3]],
  ['(x − 1e8)²', (x) => x.sub(1e8).pow(2), (t) => [(t - 1e8) ** 2, 2 * (t - 1e8), 2], [1e8 + 1e-3]],
];

test.each(FORMS)('%s agrees with its closed form', (_, build, form, places) => {
  const problem = objectiveOf(1, ([x]) => build(x));
  for (const t of places) {
    const { value, gradient, hessian } = derivativesAt(problem, [t]);
    expectClose([value, gradient[0], hessian[0][0]], form(t), 1e-13);
  }
});

test('eᵃ sin b + (ab)³ agrees with its closed form', () => {
  const [a, b] = [0.7, -1.1];
  const problem = objectiveOf(2, ([x, y]) => m.expr`exp(${x}) * sin(${y}) + (${x} * ${y})^3`);
  const { gradient, hessian } = derivativesAt(problem, [a, b]);
  const [s, c] = [exp(a) * sin(b), exp(a) * cos(b)];
  const mixed = c + 9 * a * a * b * b;
  expectClose(gradient, [s + 3 * a * a * b ** 3, c + 3 * a ** 3 * b * b], 1e-13);
  expectClose(hessian.flat(), [s + 6 * a * b ** 3, mixed, mixed, -s + 6 * a ** 3 * b], 1e-13);
});

test('logSumExp is exact far from zero', () => {
  const problem = objectiveOf(1, ([x]) => m.logSumExp([x, x.neg()]));
  expect(derivativesAt(problem, [800])).toEqual({ value: 800, gradient: [1], hessian: [[0]] });
  expect(derivativesAt(problem, [0])).toEqual({ value: Math.LN2, gradient: [0], hessian: [[1]] });
});

test('a large shift does not round the rest of a linear row', () => {
  const problem = objectiveOf(2, ([x, y]) => x.sub(1e8).mul(0.1).add(y));
  expect(derivativesAt(problem, [1e8, 1e-12])).toMatchObject({ value: 1e-12, gradient: [0.1, 1] });
});
