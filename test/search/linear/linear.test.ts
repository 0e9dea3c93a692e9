import { abs, max, Model, sum } from 'sharpopt';
import { assertKkt } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { marketSplit, randomModel, range, rota } from './models.js';

const RUNS = Number(process.env.RUNS ?? 60);
const SEED = Number(process.env.SEED ?? 0);

test.each([0, 5])('random models in units within %i decades agree with HiGHS', (decades) => {
  const wrong = [];
  let [solved, withoutNewton] = [0, 0];
  for (const seed of range(RUNS).map((k) => SEED + k)) {
    const { model, least, factor } = randomModel(seed, decades);
    const { status, objective, isGlobal, innerIterations } = model.solve();
    const isRight =
      least === Infinity
        ? status === 'infeasible'
        : status === 'optimal' && Math.abs(objective / factor - least) < 1e-4;
    if (!isRight || !isGlobal) wrong.push({ seed, status, objective: objective / factor, least });
    solved += Number(status === 'optimal');
    withoutNewton += Number(status === 'optimal' && innerIterations === 0);
  }
  expect(wrong).toEqual([]);
  expect(solved).toBeGreaterThan(RUNS / 2);
  expect(withoutNewton).toBeGreaterThan(0.95 * solved);
});

test('a rota takes no Newton step, and its history has the time, the best point and the bound', () => {
  const { model } = rota();
  const result = model.solve();
  expect(result).toMatchObject({ status: 'optimal', isGlobal: true, innerIterations: 0 });
  expect(result.objective).toBeGreaterThanOrEqual(model.solve({ relax: true }).objective - 1e-6);
  const last = result.history.at(-1);
  expect(last).toMatchObject({
    best: result.objective,
    bound: expect.closeTo(result.objective, 2),
  });
  expect(last?.seconds).toBeLessThanOrEqual(result.seconds.total);
});

test('kinks with an exact rewrite keep a model linear', () => {
  const { model, dislike, loads } = rota();
  const spread = sum(loads, (load) => abs(load.sub(8.4)));
  const result = model
    .minimize(dislike.add(spread.mul(1000)).add(loads.reduce((a, b) => max(a, b))))
    .solve();
  expect(result).toMatchObject({ status: 'optimal', isGlobal: true, innerIterations: 0 });
  // The 84 shifts go to six nurses with 8 and four with 9.
  expect(result.value(spread)).toBeCloseTo(6 * 0.4 + 4 * 0.6, 9);
});

test('a rota that asks too much is infeasible', () => {
  expect(rota(6).model.solve()).toMatchObject({ status: 'infeasible', isGlobal: true });
});

test('a linear program ends on a vertex, unless a method is named', () => {
  const model = new Model();
  const [x, y] = model.vars('x', 2, { lower: 0 });
  model.maximize(x.mul(3).add(y.mul(5)).add(7));
  model.lessEqual(x.add(y), 4, { name: 'hours' }).lessEqual(x.add(y.mul(3)), 6, { name: 'wood' });
  const [vertex, interior] = [model.solve(), model.solve({ method: 'joint' })];
  expect(vertex).toMatchObject({ status: 'optimal', x: [3, 1], innerIterations: 0 });
  expect(interior.innerIterations).toBeGreaterThan(0);
  for (const name of ['hours', 'wood'])
    expect(vertex.multiplier(name)).toBeCloseTo(interior.multiplier(name), 6);
  assertKkt(model, vertex);
});

test('a limit or an abort returns the best point, and leaves the model as it was', async () => {
  const model = marketSplit();
  const controller = new AbortController();
  const onIteration = () => void setTimeout(() => controller.abort());
  const aborted = await model.solveAsync({ signal: controller.signal, onIteration });
  expect(aborted).toMatchObject({ status: 'aborted', violation: 0 });
  const limited = model.solve({ maxIterations: 4, warmStart: aborted });
  expect(limited).toMatchObject({ status: 'iteration-limit', violation: 0, iterations: 4 });
  expect(limited.objective).toBeLessThan(aborted.objective);
});
