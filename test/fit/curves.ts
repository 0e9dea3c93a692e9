import { seededRandom } from '../../src/problem/random.js';
import { grid, normalNoise } from './noise.js';

const { exp, sin, cos, PI, max, log } = Math;
const bell = (x, centre, width) => exp(-(((x - centre) / width) ** 2) / 2);
const scattered = (count, from, to) => {
  const random = seededRandom(count);
  return Array.from({ length: count }, () => from + (to - from) * random());
};

/** Each: the formula, the places, the curve that makes the data, written apart from the formula, and the noise. */
export const CURVES = {
  'a decay over nanoseconds': [
    'y = a * exp(-x / tau) + b',
    grid(60, 0, 3e-8),
    (x) => 9e5 * exp(-x / 4e-9) + 2e4,
    3e3,
  ],
  'a ring-down of 140 cycles': [
    'y = a * exp(-x / tau) * sin(2 * pi * f * x + phase) + b',
    grid(1200, 0, 1e-5),
    (x) => 2e-3 * exp(-x / 4e-6) * sin(2 * PI * 1.37e7 * x + 2.2) + 1e-4,
    1e-4,
  ],
  'two tides against Unix time': [
    'y = m + a1 * cos(2 * pi * (x - t1) / p1) + a2 * cos(2 * pi * (x - t2) / p2)',
    grid(720, 1.7e9, 1.7e9 + 719 * 3600),
    (x) => 3 + 1.4 * cos((2 * PI * x) / 44714 + 1) + 0.5 * cos((2 * PI * x) / 43200 - 2),
    0.1,
  ],
  'a variable star on scattered nights': [
    'y = m + a * sin(2 * pi * x / period + phase)',
    scattered(90, 59000, 59400),
    (x) => 12.4 + 0.3 * sin((2 * PI * x) / 3.217 + 0.5),
    0.05,
  ],
  'seasons on a trend in calendar years': [
    'y = a + b * x + c * x^2 + d * sin(w * x + p)',
    grid(480, 1980, 2020),
    (x) => 338 + 1.3 * (x - 1980) + 0.014 * (x - 1980) ** 2 + 3 * sin(2 * PI * x + 0.4),
    0.4,
  ],
  'four lines of a spectrum, in metres': [
    `y = b + ${[1, 2, 3, 4].map((k) => `a${k} * exp(-(x - m${k})^2 / (2 * s${k}^2))`).join(' + ')}`,
    grid(600, 4e-7, 7e-7),
    (x) =>
      50 +
      900 * bell(x, 4.36e-7, 2e-9) +
      400 * bell(x, 5.46e-7, 3e-9) +
      250 * bell(x, 5.77e-7, 2.5e-9) +
      300 * bell(x, 5.85e-7, 2.5e-9),
    8,
  ],
  'two dips at gigahertz': [
    'y = b - a1 / (1 + ((x - f1) / g1)^2) - a2 / (1 + ((x - f2) / g2)^2)',
    grid(400, 2.8e9, 2.95e9),
    (x) => 1 - 0.02 / (1 + ((x - 2.85e9) / 3e6) ** 2) - 0.015 / (1 + ((x - 2.893e9) / 4e6) ** 2),
    1e-3,
  ],
  'a laser above its threshold': [
    'y = dark + slope * max(0, x - threshold)',
    grid(80, 0, 0.06),
    (x) => 2e-5 + 0.4 * max(0, x - 0.0233),
    1e-4,
  ],
  'a step in a trend': [
    'y = b * x + ifElse(x < when, before, after)',
    grid(200, 1900, 2020),
    (x) => 0.5 * x + (x < 1973.3 ? 100 : 70),
    3,
  ],
  'a response to nanomolar doses': [
    'y = bottom + (top - bottom) / (1 + (ec50 / x)^n)',
    grid(24, log(1e-11), log(1e-5)).map(exp),
    (x) => 120 + 4200 / (1 + (3e-8 / x) ** 1.4),
    60,
  ],
  'logistic growth in calendar years': [
    'y = k / (1 + exp(-r * (x - middle)))',
    grid(40, 1800, 2020),
    (x) => 4e8 / (1 + exp(-0.024 * (x - 1965))),
    3e6,
  ],
  "a diode's current": [
    'y = i0 * (exp(x / vt) - 1)',
    grid(40, 0.4, 0.7),
    (x) => 2e-12 * (exp(x / 0.031) - 1),
    2e-5,
  ],
  "Arrhenius's law": [
    'y = a * exp(-energy / (8.314 * x))',
    grid(15, 600, 800),
    (x) => 3e12 * exp(-1.8e5 / (8.314 * x)),
    0.02,
  ],
  'a pulse that starts late': [
    'y = b + ifElse(x < t0, 0, a * (exp(-(x - t0) / fall) - exp(-(x - t0) / rise)))',
    grid(300, 0, 5e-4),
    (x) => 0.1 + (x < 1.3e-4 ? 0 : 4 * (exp(-(x - 1.3e-4) / 9e-5) - exp(-(x - 1.3e-4) / 1e-5))),
    0.03,
  ],
};

/** The data, and the sum of squares of the curve that made it. The best fit has no more. */
export function measure([formula, x, curve, deviation], seed) {
  const noise = normalNoise(seed);
  const misses = x.map(() => deviation * noise());
  const y = x.map((place, row) => curve(place) + misses[row]);
  return { formula, data: { x, y }, squares: misses.reduce((sum, miss) => sum + miss ** 2, 0) };
}
