import { abs, Model, ModelError, OptionError, type Iteration } from 'sharpopt';
import { highs } from 'sharpopt/highs';
import { assertKkt } from 'sharpopt/testing';
import loadHighs from 'highs';
import { expect, test } from 'vitest';
import { solveByHighs } from '../../src/highs/solve.js';
import { marketSplit, randomModel, range, rota } from '../search/linear/models.js';

const engine = await highs();

test('random models in random units get the answers of the plain ones', () => {
  const RUNS = Number(process.env.RUNS ?? 30);
  let credited = 0;
  for (const seed of range(RUNS)) {
    const { model, least, factor } = randomModel(seed, 5);
    const { status, objective, message } = model.solve({ engine });
    expect(status, `seed ${seed}`).toBe(least < Infinity ? 'optimal' : 'infeasible');
    if (least < Infinity) expect(objective / factor, `seed ${seed}`).toBeCloseTo(least, 3);
    credited += Number(message.includes('not a certificate'));
  }
  expect(credited).toBeGreaterThan(RUNS / 2);
});

test("its bound is called HiGHS's, and is no certificate", () => {
  const { model, dislike, loads } = rota();
  model.minimize(dislike.add(abs(loads[0].sub(3.5))));
  const result = model.solve({ engine });
  expect(result).toMatchObject({ status: 'optimal', isGlobal: true });
  expect(result.certificate).toBeUndefined();
  expect(result.objective).toBe(model.solve().objective);
  expect(result.message).toMatch(/The bound, [\d.]+, is HiGHS's, and not a certificate/);
});

test('the multipliers of a linear program are ours, in sign and unit', () => {
  const model = new Model();
  const [x, y] = model.vars('x', 2, { lower: 0 });
  const hours = model.param('hours', 4e6);
  model.maximize(x.mul(3e-9).add(y.mul(5e-9)));
  model.lessEqual(x.add(y), hours).greaterEqual(x.add(y.mul(3)).mul(-1e-12), -6e-6);
  for (const value of [4e6, 5e6]) {
    hours.set(value);
    const [result, own] = [model.solve({ engine }), model.solve()];
    expect(result.message).toMatch(/HiGHS found it/);
    result.multipliers.forEach((y, i) => expect(y / own.multipliers[i]).toBeCloseTo(1, 9));
    assertKkt(model, result);
  }
});

test('a ray or a contradiction still needs the evidence of the verdict', () => {
  const model = new Model();
  const [x, n] = [model.var('x', { lower: 0 }), model.var('n', { integer: true, lower: 0 })];
  model.maximize(x.add(n)).lessEqual(x.sub(n), 1.5);
  for (const relax of [true, false])
    expect(model.solve({ engine, relax }).status).toBe('unbounded');
  model.greaterEqual(x.sub(n), 2);
  for (const relax of [true, false])
    expect(model.solve({ engine, relax }).status).toBe('infeasible');
});

test('a nonlinear model is refused by name, and so are exact and a wrong engine', () => {
  const model = new Model();
  const [x, y] = model.vars('x', 2, { lower: 0, upper: 3 });
  expect(() => model.minimize(x.pow(2)).solve({ engine })).toThrow(/the objective is not linear/);
  model.minimize(x).greaterEqual(x.mul(y), 1, { name: 'area' });
  expect(() => model.solve({ engine })).toThrow(ModelError);
  expect(() => model.solve({ engine })).toThrow(/HiGHS .* the constraint "?area"? is not linear/);
  expect(() => model.solve({ engine, method: 'exact' })).toThrow(OptionError);
  expect(() => model.solve({ engine: highs() as never })).toThrow(/await highs\(\)/);
});

test('limits and progress go through its callbacks', () => {
  const model = marketSplit();
  const timed = model.solve({ engine, timeLimit: 0.3 });
  expect(timed).toMatchObject({ status: 'time-limit', violation: 0 });
  const controller = new AbortController();
  const seen: Iteration[] = [];
  const onIteration = (entry: Iteration) => void (seen.push(entry) === 3 && controller.abort());
  const aborted = model.solve({ engine, signal: controller.signal, onIteration });
  expect(aborted).toMatchObject({ status: 'aborted', violation: 0 });
  expect(aborted.objective).toBeLessThan(seen[0].objective);
  expect(model.solve({ engine, maxIterations: 3 }).status).toBe('iteration-limit');
});

test('every model is freed, even if a callback throws', async () => {
  const runtime = await loadHighs();
  const made: ReturnType<typeof runtime.createModel>[] = [];
  const createModel = () => made[made.push(runtime.createModel()) - 1];
  const watched = Object.create(runtime, { createModel: { value: createModel } });
  const spy: typeof engine = { name: 'HiGHS', solve: (...args) => solveByHighs(watched, ...args) };
  rota().model.solve({ engine: spy });
  const onIteration = ({ iteration }: Iteration) => {
    if (iteration === 2) throw new Error('Enough');
  };
  expect(() => marketSplit().solve({ engine: spy, onIteration })).toThrow('Enough');
  expect(made.map(({ disposed }) => disposed)).toEqual([true, true, true]);
});
