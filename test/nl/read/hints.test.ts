import { expect, test } from 'vitest';
import { OptionError } from '../../../src/errors.js';
import { joint } from '../../../src/methods/joint.js';
import type { Method } from '../../../src/local/method.js';
import { readNl } from '../../../src/nl/browser.js';
import { FileModel } from '../../../src/nl/read/file-model.js';
import { boundedFile, RESTART } from '../fixtures.js';

const FACTORS =
  'S4 3 scaling_factor; 0 0; 1 -2; 2 0.25; S5 1 scaling_factor; 0 16; S6 1 scaling_factor; 0 0.03;';

function expectSolved({ status, x, multipliers }) {
  expect(status).toBe('optimal');
  [...x, ...multipliers].forEach((value, k) => expect(value).toBeCloseTo([0, 4, 3, -6][k], 7));
}

test('scaling factors reach the solver as the nearest powers of two, and change no answer', () => {
  const model = readNl(boundedFile({ suffixes: FACTORS }));
  expect(model.variables.map(({ scale }) => scale)).toEqual([undefined, undefined, 4]);
  const result = model.solve();
  expectSolved(result);
  expect(result.origin.solverState.scaling).toMatchObject({ objective: 1 / 32, rows: [16] });
});

test('they can be passed over', () => {
  const model = new FileModel(boundedFile({ suffixes: FACTORS }), {}, { ignoresScaling: true });
  expect(model.solve().history).toEqual(readNl(boundedFile()).solve().history);
});

test.each([1e-12, 1e12, 1e300])('the absurd factor %d still leads to the solution', (factor) => {
  for (const kind of [4, 5, 6]) {
    expectSolved(
      readNl(boundedFile({ suffixes: `S${kind} 1 scaling_factor; 0 ${factor};` })).solve(),
    );
  }
});

test('a solution and its duals are resumed in two steps', async () => {
  const model = readNl(boundedFile(RESTART));
  for (const result of [model.solve(), await model.solveAsync()]) {
    expectSolved(result);
    expect(result.innerIterations).toBeLessThanOrEqual(2);
  }
});

/** The point from which a method sets out. */
function startOf(model, options = {}): number[] {
  let x;
  const method: Method = {
    name: 'watched',
    iterate: (search) => ((x ??= [...search.x]), joint().iterate(search)),
  };
  model.solve({ ...options, method });
  return x;
}

test('a bound dual puts its variable on the bound, and a tiny one does not', () => {
  const guesses = 'x3; 0 0.001; 1 1.05; 2 6;';
  const suffixes = 'S4 2 ipopt_zL_in; 0 2; 1 1e-9;';
  const [x, y] = startOf(readNl(boundedFile({ suffixes, guesses })));
  expect(x).toBeLessThan(1e-9);
  expect(y).toBe(1.05);
});

test("a caller's own warm start wins over the file's", () => {
  expect(startOf(readNl(boundedFile(RESTART)), { warmStart: { x: [1, 2, 7] } })).toEqual([1, 2, 7]);
});

test('what is no object of options is still refused', () => {
  expect(() => readNl(boundedFile(RESTART)).solve(5)).toThrow(OptionError);
});
