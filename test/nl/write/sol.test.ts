import { expect, test } from 'vitest';
import { ModelError } from '../../../src/errors.js';
import { Model } from '../../../src/solve/model.js';
import { readNl, writeSol } from '../../../src/nl/browser.js';
import { boundedFile, lines, objectiveFile, parseSol, SAMPLE } from '../fixtures.js';

const RESULT = { status: 'optimal', message: 'Done.', x: [1, 2.5, 1e-30], multipliers: [4, 0, -6] };
const VALUES = '-4; 0; 6; 1; 2.5; 1e-30; objno 0 0';

test.each([
  ['g3 0 1 0', '3; 0; 1; 0; 3; 3; 3; 3'],
  ['g5 2 1 0 7 20240101', '5; 2; 1; 0; 7; 20240101; 3; 3; 3; 3'],
  ['g3 1 3 0 1e-7', '5; 1; 3; 0; 3; 3; 3; 3; 1e-7'],
  ['g', '3; 1; 1; 0; 3; 3; 3; 3'],
])('the options of %j are echoed, and the duals are −λ', (first, options) => {
  const model = readNl(SAMPLE.replace('g3 1 1 0', first));
  const expected = `sharpopt: optimal. Done.\n\n${lines(`Options; ${options}; ${VALUES}`)}`;
  expect(writeSol(model, RESULT)).toBe(expected);
});

test.each([
  ['infeasible', 200],
  ['unbounded', 300],
  ['iteration-limit', 400],
  ['time-limit', 401],
  ['aborted', 402],
  ['stalled', 500],
  ['evaluation-error', 501],
])('%s has the code %d', (status, code) => {
  const text = writeSol(readNl(objectiveFile('v0')), {
    status,
    message: '',
    x: [7, 8],
    multipliers: [],
  });
  expect(text.split('Options\n')[1]).toBe(lines(`3; 1; 1; 0; 0; 0; 2; 2; 7; 8; objno 0 ${code}`));
});

test('a model that was not read takes the order of its written file', () => {
  const model = new Model();
  const [a, b, c] = model.vars(3);
  model.equal(a.add(b), 1).equal(c.pow(2), 1);
  const text = writeSol(model, { ...RESULT, x: [1, 2, 3], multipliers: [4, 5] });
  expect(text).toContain(lines('2; 2; 3; 3; -5; -4; 3; 1; 2; objno 0 0'));
});

test('a message cannot break the format', () => {
  const text = writeSol(readNl(SAMPLE), { ...RESULT, message: 'a\r\n\nOptions\n3\0 λ' });
  expect(text).toMatch(/^sharpopt: optimal\. a options 3\\u0000 \\u03bb\n\nOptions\n/);
});

test('values that readers would refuse are kept out', () => {
  const result = { ...RESULT, x: [NaN, -Infinity, 1], multipliers: [1, NaN, 1] };
  const expected = lines(`3; 0; 3; 3; 0; ${-Number.MAX_VALUE}; 1; objno 0 0`);
  expect(writeSol(readNl(SAMPLE), result)).toContain(expected);
});

test("another model's result is refused", () => {
  expect(() => writeSol(readNl(objectiveFile('v0')), RESULT)).toThrow(ModelError);
});

test.each([1, -1])(
  'with the sense %d, each dual is the slope of the objective in its bound',
  (sign) => {
    const model = readNl(boundedFile({ maximises: sign < 0 }));
    const { x, duals, suffixes } = parseSol(writeSol(model, model.solve()));
    expect({ x, duals }).toEqual({ x: [0, 4, 3], duals: [6 * sign] });
    expect(suffixes).toEqual({
      ipopt_zL_out: { 0: 2 * sign, 1: 0 },
      ipopt_zU_out: { 1: -8 * sign },
    });
  },
);

test("bound duals follow the written order, and a fixed variable's goes to the side it presses", () => {
  const model = new Model();
  const linear = model.var({ lower: 1 });
  const fixed = model.var({ lower: 2, upper: 2 });
  model.minimize(linear.mul(3).sub(fixed.pow(2)));
  const { x, suffixes } = parseSol(writeSol(model, model.solve()));
  expect(x).toEqual([2, 1]);
  expect(suffixes).toEqual({ ipopt_zL_out: { 0: 0, 1: 3 }, ipopt_zU_out: { 0: -4 } });
});

test('bound duals are left out if one is not finite', () => {
  const text = writeSol(readNl(SAMPLE), { ...RESULT, boundMultipliers: [1, NaN, 0] });
  expect(parseSol(text).suffixes).toEqual({});
});
