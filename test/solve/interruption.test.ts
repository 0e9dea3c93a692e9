import { afterEach, expect, test, vi } from 'vitest';
import { readingLimit, ReadingTimeout } from '../../src/cli/reading-time.js';
import { exp, Model, sum } from '../../src/index.js';
import { analyse } from '../../src/linalg/analyse.js';
import { Progress } from '../../src/linalg/portable/numeric/progress.js';
import { Clock } from '../../src/local/clock.js';
import { exportNl } from '../../src/nl/index.js';
import { FileModel } from '../../src/nl/read/file-model.js';
import { expectNear } from './support.js';

afterEach(() => vi.restoreAllMocks());

/** Each look at the clock finds it a second later. */
function slowDown() {
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => (now += 1000));
}

function bowl() {
  const model = new Model();
  const x = model.vars('x', 3, { start: 5, upper: 4 });
  return model.minimize(sum(x.map((item) => item.sub(1).pow(2)))).lessEqual(x[0], 0);
}

test.each([
  ['time-limit', { timeLimit: 1 }],
  ['aborted', { signal: AbortSignal.abort() }],
])('a slow compilation ends with %s, and the model can go on from there', (status, options) => {
  const model = bowl();
  slowDown();
  const stopped = model.solve(options);
  expect(stopped).toMatchObject({ status, x: [4, 4, 4], multipliers: [0], iterations: 0 });
  expect(stopped.message).toContain('compiled');
  expect(stopped.summary()).toContain(status);
  expectNear(model.solve({ warmStart: stopped }).x, [0, 1, 1], 1e-8);
});

test('the time limit ends a long ordering, and the next solve orders afresh', () => {
  const model = new Model();
  const x = model.vars('x', 10_000, { start: 5 });
  model.minimize(sum(x.slice(1), (next, i) => exp(next.sub(x[i])).add(x[i].pow(2)).sub(next)));
  model.compile();
  // The clock stands still until the ordering looks at it.
  let isLate = false;
  vi.spyOn(Clock.prototype, 'isLate').mockImplementation(() => (isLate = true));
  vi.spyOn(performance, 'now').mockImplementation(() => (isLate ? 1e5 : 0));
  const stopped = model.solve({ timeLimit: 10 });
  expect(stopped).toMatchObject({ status: 'time-limit', iterations: 0 });
  expect(stopped.x[0]).toBe(5);
  vi.restoreAllMocks();
  expect(model.solve().status).toBe('optimal');
});

test('slow reading stops at the time limit', () => {
  const { nl } = exportNl(bowl());
  slowDown();
  expect(() => new FileModel(nl, {}, { checkTime: readingLimit(0.7) })).toThrow(ReadingTimeout);
  expect(new FileModel(nl, {}, { checkTime: readingLimit(60) }).variables).toHaveLength(3);
});

test('one huge front is factored in slices', () => {
  const size = 1500;
  const count = (size * (size + 1)) / 2;
  const [rows, columns, values] = [
    new Int32Array(count),
    new Int32Array(count),
    new Float64Array(count),
  ];
  const rowSums = new Float64Array(size);
  for (let i = 0, k = 0; i < size; i++) {
    for (let j = 0; j <= i; j++, k++) {
      [rows[k], columns[k], values[k]] = [i, j, i === j ? (i % 3) * 40 - 40 : Math.sin(k * k)];
      rowSums[i] += values[k];
      if (j < i) rowSums[j] += values[k];
    }
  }
  const factorization = analyse({ size, rows, columns });
  let pauses = 0;
  for (let last = Progress.Abandoned; last !== Progress.Finished;) {
    last = factorization.advance(last, values, 0.01);
    if (last === Progress.Paused) pauses++;
  }
  expect(pauses).toBeGreaterThan(30);
  factorization.solve(rowSums);
  expectNear([...rowSums], new Array(size).fill(1), 1e-6);
});
