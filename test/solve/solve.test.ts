import '@tensorflow/tfjs-backend-cpu';
import * as tf from '@tensorflow/tfjs-core';
import { describe, expect, it, vi } from 'vitest';
import { expr, fixedT, joint, Model, ModelError, OptionError, phr, sum } from 'sharpopt';
import { expectNear, modelOf } from './support.js';

function budgeted() {
  const model = new Model();
  const x = model.var('x', { start: 1, lower: 0 });
  const y = model.vars('y', 3, { start: (i) => i + 1, upper: [1, Infinity, Infinity] });
  const budget = model.param('budget', 10);
  model
    .minimize(expr`(${x} - 2)^2 + ${sum(y, (value) => value.pow(2))}`)
    .equal(x.add(sum(y)), budget, { name: 'spend' })
    .between(-5, y[1].sub(y[2]), 5, { name: 'spread' });
  return { model, x, y, budget };
}

const rosenbrock = () =>
  modelOf({
    variables: { x: { start: -1.2 }, y: { start: 1 } },
    minimize: '100*(y-x^2)^2+(1-x)^2',
    constraints: [['x^2+y^2', '<=', '1.5']],
  });

const twoWells = () =>
  modelOf({ variables: { x: { start: 1, lower: -2, upper: 2 } }, minimize: '(x^2-1)^2+x/4' });

describe('a result', () => {
  it('gives values and multipliers by name, in the convention L = f + λ(lhs − rhs)', () => {
    const { model, x, y } = budgeted();
    const result = model.solve();
    expectNear(result.value(x), 13 / 3, 1e-8);
    expectNear(result.value(y), [1, 7 / 3, 7 / 3], 1e-8);
    expectNear(result.value(x.mul(3)), 13, 1e-8);
    expectNear(result.multiplier('spend'), -14 / 3, 1e-8);
    expectNear(result.multiplier('spread'), 0, 1e-8);
    expectNear(result.boundMultipliers, [0, 8 / 3, 0, 0], 1e-8);
    expect(() => result.multiplier('spent')).toThrow(ModelError);
    expect(() => result.value(new Model().var('stranger'))).toThrow(/stranger/);
  });

  it('keeps the parameter values that it was solved with', () => {
    const { model, budget } = budgeted();
    const result = model.solve();
    budget.set(12);
    model.solve();
    expect(result.value(budget)).toBe(10);
  });

  it('summarises variables, active bounds and constraints by name', () => {
    const summary = budgeted().model.solve().summary();
    expect(summary).toMatch(/^y\[0\] +1 +upper +2\.666666/m);
    expect(summary).toMatch(/^spend .* active +-4\.666666/m);
    expect(summary).toMatch(/^spread .* slack/m);
    expect(budgeted().model.solve().summary({ rows: 1 })).toContain('and 3 more');
  });

  it('accounts for every step in its history', () => {
    const seen = [];
    const result = rosenbrock().solve({ onIteration: (iteration) => seen.push(iteration) });
    expect(seen).toEqual(result.history);
    expect(seen).toHaveLength(result.iterations);
    expect(seen.reduce((total, entry) => total + entry.innerIterations, 0)).toBe(
      result.innerIterations,
    );
  });
});

describe('solving again', () => {
  it('repeats itself exactly, whatever was solved in between', () => {
    const model = rosenbrock();
    const first = model.solve();
    model.solve({ method: 'phr', maxIterations: 2 });
    expect(model.solve().history).toEqual(first.history);
  });

  it('follows parameters and bounds without recompiling, and new constraints with it', () => {
    const { model, x, budget } = budgeted();
    const problem = model.compile();
    budget.set(13);
    expectNear(model.solve().value(x), 16 / 3, 1e-8);
    x.set({ upper: 5 });
    const earlier = model.solve();
    expectNear(earlier.value(x), 5, 1e-8);
    expect(model.compile()).toBe(problem);
    expectNear(model.lessEqual(x, 4).solve({ warmStart: earlier }).value(x), 4, 1e-8);
  });

  it.each([10.1, 2, -30, 1000])(
    'reaches the cold answer from a warm start, at budget %s',
    (value) => {
      const { model, budget } = budgeted();
      const earlier = model.solve();
      budget.set(value);
      const warm = model.solve({ warmStart: earlier });
      expect(warm.status).toBe('optimal');
      expectNear(warm.x, model.solve().x, 1e-6);
    },
  );

  it('takes a warm start from JSON, and from a failed solve', () => {
    const { model, x, budget } = budgeted();
    const expected = model.lessEqual(x.pow(2), budget.mul(10)).solve();
    expectNear(
      model.solve({ warmStart: JSON.parse(JSON.stringify(expected)) }).x,
      expected.x,
      1e-7,
    );
    budget.set(-1);
    const failed = model.solve();
    expect(failed.status).toBe('infeasible');
    budget.set(10);
    expectNear(model.solve({ warmStart: failed }).x, expected.x, 1e-7);
  });

  it('keeps overlapping solves of one model apart', async () => {
    const { model, budget } = budgeted();
    let inner;
    const outer = await model.solveAsync({
      onIteration: () => {
        budget.set(13);
        inner ??= model.solve();
      },
    });
    expectNear([outer.x[0], inner.x[0]], [13 / 3, 16 / 3], 1e-8);
  });
});

describe('limits', () => {
  it('stops at maxIterations with a point no worse than the start', () => {
    const model = twoWells();
    const result = model.solve({ maxIterations: 1 });
    expect(result).toMatchObject({ status: 'iteration-limit', iterations: 1 });
    expect(result.objective).toBeLessThanOrEqual(0.25);
  });

  it('returns the start when there is no time', () => {
    expect(rosenbrock().solve({ timeLimit: 0 })).toMatchObject({
      status: 'time-limit',
      x: [-1.2, 1],
    });
  });

  it('stops when the signal is aborted', async () => {
    const controller = new AbortController();
    const onIteration = ({ iteration }) => iteration === 2 && controller.abort();
    const result = await rosenbrock().solveAsync({ signal: controller.signal, onIteration });
    expect(result).toMatchObject({ status: 'aborted', iterations: 2 });
  });

  it('never evaluates outside the bounds', () => {
    const model = modelOf({
      variables: { x: { start: -5, lower: 0, upper: 1 }, y: { start: 9, upper: 2 } },
      minimize: '(x-3)^2-10*y-x*y',
      constraints: [['x^2+y^2', '>=', '1']],
    });
    const points = [];
    const problem = model.compile();
    const objective = problem.objective.bind(problem);
    problem.objective = (x) => (points.push([...x]), objective(x));
    expectNear(model.solve().x, [1, 2], 1e-8);
    expect(points.length).toBeGreaterThan(3);
    expect(points.filter(([x, y]) => x < 0 || x > 1 || y > 2)).toEqual([]);
  });
});

describe('multistart', () => {
  it('lists the distinct optima, best first, and repeats with its seed', () => {
    const model = twoWells();
    expect(model.solve().x[0]).toBeGreaterThan(0);
    const result = model.solve({ starts: 12, seed: 3 });
    expect(result.x[0]).toBeLessThan(0);
    expect(result.optima.map(({ x }) => Math.sign(x[0]))).toEqual([-1, 1]);
    expect(result.optima[0].count + result.optima[1].count).toBe(12);
    expect(model.solve({ starts: 12, seed: 3 }).history).toEqual(result.history);
    expect(model.solve({ starts: 12, seed: 4 }).history).not.toEqual(result.history);
  });
});

describe('misuse', () => {
  it.each([
    [{ method: 'newton' }, /newton/],
    [{ method: 'constructor' }, /constructor/],
    [{ method: {} }, /method/],
    [{ tolerence: 1e-6 }, /tolerence/],
    [{ tolerance: NaN }, /tolerance/],
    [{ timeLimit: -1 }, /timeLimit/],
    [{ maxIterations: 1.5 }, /maxIterations/],
    [{ starts: 0 }, /starts/],
    [{ warmStart: { x: [1, 2, 3] } }, /warmStart/],
    [{ warmStart: { x: [1] } }, /warmStart/],
    [{ warmStart: { x: [1, NaN] } }, /warmStart.x\[1\]/],
    [null, /options/],
  ])('refuses %j', (options, culprit) => {
    expect(() => rosenbrock().solve(options)).toThrow(OptionError);
    expect(() => rosenbrock().solve(options)).toThrow(culprit);
  });

  it("refuses a method's bad parameters", () => {
    expect(() => fixedT({ tau: 1 })).toThrow(/tau/);
    expect(() => joint({ lambdaMin: 2, lambdaMax: 1 })).toThrow(/lambdaMin/);
    expect(() => phr({ s: 1 })).toThrow(/"s"/);
    expect(() => rosenbrock().solve({ method: joint({ s: () => 0 }) })).toThrow(OptionError);
  });
});

it('prints nothing and leaves tfjs as it was', () => {
  tf.scalar(1).dispose();
  const spies = ['log', 'warn', 'error', 'info'].map((name) => vi.spyOn(console, name));
  const before = [tf.getBackend(), tf.memory().numTensors];
  modelOf({ variables: { x: { start: 1 } }, minimize: 'cosh(x)*exp(x^2)+atan(x)' }).solve();
  expect([tf.getBackend(), tf.memory().numTensors]).toEqual(before);
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
});
