import { expect, test } from 'vitest';
import { exportDefinition } from '../../../src/nl/write/write.js';
import { encodeBinary } from './encode-binary.js';
import { snapshot } from '../evaluate.js';
import { readNl } from '../../../src/nl/browser.js';
import { objectiveFile } from '../fixtures.js';

const FUNCTIONS = {
  ...{ 13: 'floor', 14: 'ceil', 15: 'abs', 37: 'tanh', 38: 'tan', 39: 'sqrt', 40: 'sinh' },
  ...{ 41: 'sin', 42: 'log10', 43: 'log', 44: 'exp', 45: 'cosh', 46: 'cos', 47: 'atanh' },
  ...{ 49: 'atan', 50: 'asinh', 51: 'asin', 53: 'acos' },
};
const NEGATIVES = 'o59 2 o22 v0 n0 o22 v1 n0';
const negatives = (a, b) => Number(a < 0) + Number(b < 0);

/** Slopes −2, 1, 3 and 5 with breakpoints −1, 0 and 2. */
function pieces(a) {
  if (a < 0) return a < -1 ? -1 - 2 * (a + 1) : a;
  return a < 2 ? 3 * a : 6 + 5 * (a - 2);
}

const CASES: [string, (a: number, b: number) => number | boolean][] = [
  ...Object.entries(FUNCTIONS).map(([code, name]) => [`o${code} n0.3`, () => Math[name](0.3)]),
  ['o52 n1.3', () => Math.acosh(1.3)],
  ['o0 v0 v1', (a, b) => a + b],
  ['o1 v0 v1', (a, b) => a - b],
  ['o2 v0 v1', (a, b) => a * b],
  ['o3 v0 v1', (a, b) => a / b],
  ['o4 v0 v1', (a, b) => a % b],
  ['o5 o15 v0 v1', (a, b) => Math.abs(a) ** b],
  ['o6 v0 v1', (a, b) => Math.max(a - b, 0)],
  ['o11 3 v0 v1 n1', (a, b) => Math.min(a, b, 1)],
  ['o12 2 v0 v1', Math.max],
  ['o12 1 v0', (a) => a],
  ['o13 v0', Math.floor],
  ['o14 v0', Math.ceil],
  ['o16 v0', (a) => -a],
  ['o48 v0 v1', Math.atan2],
  ['o54 3 v0 v1 s-4', (a, b) => a + b - 4],
  ['o55 v0 v1', (a, b) => Math.trunc(a / b)],
  ['o56 n-1234.5 n2', () => -1200],
  ['o56 v0 n0', (a) => a],
  ['o56 n0 n3', () => 0],
  ['o57 n2.5 n0', () => 2],
  ['o57 n-3.5 n0', () => -4],
  ['o57 n17.26 n1', () => 17.3],
  ['o57 n17.26 n-1', () => 20],
  ['o58 v0 n0', Math.trunc],
  ['o58 n-17.26 n1', () => -17.2],
  ['o58 n0.29 n2', () => 0.29],
  ['o64 4 n-2 s-1 n1 n0 l3 n2 n5 v0', pieces],
  ['o76 v0 n3', (a) => a ** 3],
  ['o77 v0', (a) => a * a],
  ['o78 n2 v0', (a) => 2 ** a],
  ['o79 v0', (a) => 1 / (1 + Math.exp(-a))],
  ['o80 v0 n1.852', (a) => Math.sign(a) * Math.abs(a) ** 1.852],
  ['o80 v0 v1', (a, b) => Math.sign(a) * Math.abs(a) ** b],
  ['o80 n0 n0.5', () => 0],
  ['o35 o22 n0 v0 o43 v0 v1', (a, b) => (a > 0 ? Math.log(a) : b)],
  ['o22 v0 v1', (a, b) => a < b],
  ['o23 v0 v1', (a, b) => a <= b],
  ['o24 v0 v1', (a, b) => a === b],
  ['o28 v0 v1', (a, b) => a >= b],
  ['o29 v0 v1', (a, b) => a > b],
  ['o30 v0 v1', (a, b) => a !== b],
  ['o34 o22 v0 v1', (a, b) => a >= b],
  ['o20 o22 v0 n0 o22 v1 n0', (a, b) => a < 0 || b < 0],
  ['o21 o22 v0 n0 o22 v1 n0', (a, b) => a < 0 && b < 0],
  ['o70 3 n7 o22 v0 n0 o22 v1 n0', (a, b) => a < 0 && b < 0],
  ['o71 3 n0 o22 v0 n0 o22 v1 n0', (a, b) => a < 0 || b < 0],
  ['o72 o22 v0 n0 o22 v1 n0 n1', (a, b) => a >= 0 || b < 0],
  ['o73 o22 v0 n0 o22 v1 n0', (a, b) => a < 0 === b < 0],
  [NEGATIVES, negatives],
  ['o60 3 v0 v1 n2.5', (a, b) => Number(a === b) + Number(a === 2.5)],
  [`o62 n1 ${NEGATIVES}`, (a, b) => negatives(a, b) >= 1],
  [`o63 n1 ${NEGATIVES}`, (a, b) => negatives(a, b) <= 1],
  [`o66 n1 ${NEGATIVES}`, (a, b) => negatives(a, b) === 1],
  [`o67 n1 ${NEGATIVES}`, (a, b) => negatives(a, b) < 1],
  [`o68 n1 ${NEGATIVES}`, (a, b) => negatives(a, b) > 1],
  [`o69 n1 ${NEGATIVES}`, (a, b) => negatives(a, b) !== 1],
];

const POINTS = [
  [2.5, 2.5],
  [-0.5, 1.2],
  [1.5, -2],
  [-7.25, -3],
];

test.each(CASES)('%s means the same in text, in binary and written back', (body, expected) => {
  const text = objectiveFile(body);
  const { nl, variableOrder } = exportDefinition(readNl(text).definition());
  for (const x of POINTS) {
    const value = Number(expected(x[0], x[1]));
    expect(snapshot(readNl(text), x).objective).toBeCloseTo(value, 12);
    expect(snapshot(readNl(encodeBinary(text)), x).objective).toBeCloseTo(value, 12);
    expect(
      snapshot(
        readNl(nl),
        variableOrder.map((at) => x[at]),
      ).objective,
    ).toBeCloseTo(value, 12);
  }
});

test.each([
  ['o11 2 v0 nInfinity', 3],
  ['o12 2 v0 n-Infinity', 3],
  ['o35 o22 v0 ninf v0 n0', 3],
  ['o35 o22 v0 n100 v0 n1e999', 3],
  ['o80 v0 n0.5', 9],
  ['o16 o80 v0 n2', -Math.sqrt(3)],
])('%s is brought to 3 from a start at 0', (body, solution) => {
  const { status, x } = readNl(
    objectiveFile(`o0 o77 v1 o77 o1 n3 ${body}`, [0, 1]).replace('b\n3', 'b\n0 -20 10'),
  ).solve();
  expect(status).toBe('optimal');
  expect(x[0]).toBeCloseTo(solution, 6);
});

test('a D may stand for the E of an exponent', () => {
  const model = readNl(objectiveFile('o0 v0 n-2.5d-1', ['2D0', '.5D+1']));
  expect(model.variables.map(({ start }) => start)).toEqual([2, 5]);
  expect(snapshot(model, [2, 5]).objective).toBe(1.75);
});
