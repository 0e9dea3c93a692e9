import { afterEach, expect, test, vi } from 'vitest';
import { luksanVlcek } from '../../models/benchmarks/luksan-vlcek.js';
import { oscillatorControl } from '../../models/benchmarks/oscillator-control.js';
import { cos, exp, expr, log, Model, sin, sum } from '../../src/index.js';
import { seededRandom } from '../../src/problem/random.js';
import { Arena } from '../../src/wasm/arena.js';

afterEach(() => vi.restoreAllMocks());

/** In units that call for an estimate, with rows for the presolve. */
function pipeline() {
  const model = new Model();
  const pressure = model.vars('pressure', 300, { start: 2e6, lower: 1e5 });
  const flow = model.vars('flow', 300, { start: 1e-3 });
  for (let i = 1; i < 300; i++) {
    model.equal(expr`${pressure[i - 1]} - ${pressure[i]} - 3e9 * ${flow[i]}^2`, 0);
    model.equal(flow[i], flow[i - 1].mul(0.999));
  }
  return model.lessEqual(pressure[0], 5e6).maximize(sum(flow));
}

test.each([
  ['equalities', () => luksanVlcek(300)],
  ['bounds', () => oscillatorControl(200).model],
  ['units', pipeline],
])('WebAssembly and JavaScript solve a model with %s to the same bits', (_, build) => {
  const answerOf = ({ status, x, multipliers, innerIterations }) => ({
    status,
    x,
    multipliers,
    innerIterations,
  });
  const calls = vi.spyOn(Arena.prototype, 'call');
  const compiled = answerOf(build().solve());
  expect(compiled.status).toBe('optimal');
  expect(calls.mock.results.filter(({ value }) => value).length).toBeGreaterThan(300);
  vi.spyOn(Arena, 'create').mockReturnValue(undefined);
  expect(answerOf(build().solve())).toEqual(compiled);
});

test.each([
  ['exp', exp, [-800, -745, -708.5, 709.7, 710, 0]],
  ['log', log, [0, 5e-324, 1e-310, 1, 1e308]],
  ['sin', sin, [0, Math.PI, 1e5 * Math.PI, 1e9, 1e300]],
  ['cos', cos, [0, Math.PI / 2, 1e9, -1e300]],
])('%s over a column is within four roundings', (name, operation, edges) => {
  const random = seededRandom(4);
  const drawn = Array.from({ length: 20_001 }, () => (random() - 0.3) * 10 ** (6 * random() - 3));
  const cells = [...edges, ...drawn];
  const model = new Model();
  const scale = model.var({ lower: 1, upper: 1 });
  const column = model.column('t', cells);
  const calls = vi.spyOn(Arena.prototype, 'call');
  const found = model.solve().rows(operation(column.mul(scale)));
  expect(calls).toHaveReturnedWith(true);
  const isWrong = (cell, i) => {
    const wanted = Math[name](cell);
    const allowed = 4 * Math.max(Number.EPSILON * Math.abs(wanted), Number.MIN_VALUE);
    return !Object.is(found[i], wanted) && !(Math.abs(found[i] - wanted) <= allowed);
  };
  expect(cells.filter(isWrong)).toEqual([]);
});

test('solving again and again does not fill the arena', () => {
  const model = pipeline();
  const allocations = vi.spyOn(Arena.prototype, 'allocate');
  const top = () =>
    allocations.mock.results.reduce((most, { value }) => Math.max(most, value.byteOffset), 0);
  let warmStart = model.solve();
  const first = top();
  for (let count = 0; count < 100; count++) warmStart = model.solve({ warmStart });
  expect(warmStart.status).toBe('optimal');
  expect(top()).toBeLessThan(2.1 * first);
});

test('fixing and freeing variables does not fill the arena', () => {
  const model = new Model();
  const x = model.vars('x', 300, { start: 1, lower: 0, upper: 5 });
  for (let i = 1; i < 300; i++) model.lessEqual(expr`${x[i - 1]}^2 + ${x[i]}^2`, 4);
  model.minimize(sum(x, (item) => expr`(${item} - 2)^2`));
  const allocations = vi.spyOn(Arena.prototype, 'allocate');
  const arrays = () => allocations.mock.results.map(({ value }) => value).filter((a) => a.length);
  const top = () => arrays().reduce((most, a) => Math.max(most, a.byteOffset), 0);
  let early;
  for (let k = 0; k < 20; k++) {
    for (const bounds of [
      { lower: 1, upper: 1 },
      { lower: 0, upper: 5 },
    ]) {
      x[k].set(bounds);
      expect(model.solve().status).toBe('optimal');
    }
    if (k === 2) early = top();
  }
  expect(top()).toBe(early);
  expect(new Set(arrays().map(({ buffer }) => buffer)).size).toBe(1);
});
