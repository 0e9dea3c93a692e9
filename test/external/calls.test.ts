import { external, LimitError, minimize, minimizeAsync, Model, ModelError } from 'sharpopt';
import { writeNl } from 'sharpopt/nl';
import { describe, expect, test } from 'vitest';
import { bowl, distance, rosenbrock, watched } from './helpers.js';

const START = [-1.2, 1];
const sleep = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const lowest = (points: number[][]) =>
  Math.min(...points.map((x) => rosenbrock(Float64Array.from(x))));

describe('a function that misbehaves', () => {
  test('may change its argument and reuse its result', () => {
    const shared = new Float64Array(2);
    const model = new Model();
    const x = model.vars('x', 2);
    const simulate = (at: Float64Array) => {
      shared.set([bowl(at), at[0]]);
      at.fill(NaN);
      return shared;
    };
    const [cost, first] = external(simulate, x, { outputs: 2 });
    const result = model.minimize(cost).lessEqual(first, 2).solve();
    expect(distance(result.x, [2, -0.75])).toBeLessThan(1e-6);
  });

  test('ends the solve by throwing, with the best point, the inputs and the error', () => {
    const error = new RangeError('The mesh folded.');
    const f = watched((x) => {
      if (f.points.length === 30) throw error;
      return rosenbrock(x);
    });
    const result = minimize(f, START);
    expect(result.status).toBe('evaluation-error');
    expect(result.cause).toBe(error);
    expect(f.points).toHaveLength(30);
    expect(result.failedInputs).toEqual(f.points[29]);
    expect(result.message).toContain(`[${f.points[29].join(', ')}]: The mesh folded.`);
    expect(result.objective).toBeCloseTo(lowest(f.points.slice(0, 29)), 4);
  });

  test('may throw at the start, and the model can be solved again', () => {
    let isBroken = true;
    const model = new Model();
    const cost = external(
      (x) => {
        if (isBroken) throw 'no licence';
        return bowl(x);
      },
      model.vars('x', 2),
    );
    const result = model.minimize(cost).solve();
    expect([result.status, result.cause, result.x]).toEqual([
      'evaluation-error',
      'no licence',
      [0, 0],
    ]);
    expect(result.value(cost)).toBeNaN();
    isBroken = false;
    expect(model.solve().status).toBe('optimal');
  });

  test.each([
    [
      () => [1, 2, 3],
      'must return 2 numbers, as the option outputs says, but returned an array of length 3',
    ],
    [() => 1, 'but returned 1.'],
    [() => undefined, 'but returned undefined'],
    [() => [1, '2'], 'a list with the string "2"'],
    [async () => [1, 2], 'returned a promise, which only solveAsync'],
  ])('gets a clear error for a wrong answer: %s', (f, message) => {
    const model = new Model();
    const [cost] = external(f as () => number[], model.vars('x', 2), { outputs: 2, name: 'wing' });
    model.minimize(cost);
    expect(() => model.solve()).toThrow(ModelError);
    expect(() => model.solve()).toThrow(/^The black box "wing" /);
    expect(() => model.solve()).toThrow(message);
  });

  test('gets one for a jacobian of the wrong shape', () => {
    expect(() => minimize(bowl, [0, 0], { jacobian: () => [[1]] })).toThrow('1 row of 2 numbers');
  });
});

describe('refusals', () => {
  const model = new Model();
  const x = model.vars('x', 2, { lower: -5, upper: 5 });
  model.minimize(external(bowl, x));

  test('exact and .nl name the box', () => {
    expect(() => model.solve({ method: 'exact' })).toThrow(
      'exact cannot take the black box "bowl"',
    );
    expect(() => writeNl(model)).toThrow('.nl file cannot take the black box "bowl"');
    expect(model.solve().status).toBe('optimal');
  });

  test('bad arguments', () => {
    expect(() => external(3 as never, x)).toThrow('must be a function');
    expect(() => external(bowl, [])).toThrow('has no inputs');
    expect(() => external(bowl, x, { noise: -1 })).toThrow('noise');
    expect(() => external(bowl, x, { noise: [1, 2] })).toThrow('a list of 1');
    expect(() => external(bowl, x, { output: 2 } as never)).toThrow('no option "output"');
    expect(() => minimize(bowl, [])).toThrow('The start of minimize');
    expect(() => minimize(bowl, [0, 0], { lower: [1] })).toThrow(ModelError);
    expect(() => minimize(bowl, [0, 0], { maxEvaluations: 0 })).toThrow('maxEvaluations');
    expect(() => minimize(bowl, new Array(2000).fill(0))).toThrow(LimitError);
  });
});

describe('limits', () => {
  test.each([1, 2, 7, 40])('maxEvaluations of %s returns the best point', (maxEvaluations) => {
    const f = watched(rosenbrock);
    const result = minimize(f, START, { maxEvaluations });
    expect(result.status).toBe('iteration-limit');
    expect(result.message).toContain('Raise maxEvaluations');
    expect([f.points.length, result.evaluations]).toEqual([maxEvaluations, maxEvaluations]);
    expect(result.objective).toBeCloseTo(lowest(f.points), 2);
    expect(result.objective).toBe(rosenbrock(Float64Array.from(result.x)));
  });

  test('each function has its own allowance', () => {
    const [f, g] = [watched(rosenbrock), watched(bowl)];
    const model = new Model();
    const x = model.vars('x', 2);
    const result = model.minimize(external(f, x).add(external(g, x))).solve({ maxEvaluations: 12 });
    expect(f.points).toHaveLength(12);
    expect(g.points.length).toBeLessThanOrEqual(12);
    expect(result.evaluations).toBe(12 + g.points.length);
  });

  test('an abort takes effect before the next call', () => {
    const controller = new AbortController();
    const f = watched((x) => {
      if (f.points.length === 20) controller.abort();
      return rosenbrock(x);
    });
    const result = minimize(f, START, { signal: controller.signal });
    expect([result.status, result.evaluations]).toEqual(['aborted', 20]);
    expect(result.objective).toBeLessThan(24);
  });
});

describe('under solveAsync', () => {
  const spread = (x: Float64Array) => x.reduce((total, value, j) => total + (value - j) ** 2, 0);

  test.each([
    [undefined, 1],
    [3, 3],
    [100, 6],
  ])(
    'a concurrency of %s runs %s calls together, to the same answer',
    async (concurrency, expected) => {
      let [running, most] = [0, 0];
      const f = async (x: Float64Array) => {
        most = Math.max(most, ++running);
        await sleep(1);
        running--;
        return spread(x);
      };
      const start = new Array(6).fill(7);
      const result = await minimizeAsync(f, start, { concurrency });
      const plain = minimize(spread, start);
      expect(most).toBe(expected);
      expect([result.status, result.x, result.evaluations]).toEqual([
        'optimal',
        plain.x,
        plain.evaluations,
      ]);
    },
  );

  test('a box may state its own concurrency, and its values are read with no call', async () => {
    let [running, most] = [0, 0];
    const shared = [0];
    const model = new Model();
    const f = async (x: Float64Array) => {
      most = Math.max(most, ++running);
      await sleep(1);
      running--;
      shared[0] = spread(x);
      return shared;
    };
    const [cost] = external(f, model.vars('x', 4, { start: 5 }), { outputs: 1, concurrency: 2 });
    const result = await model.minimize(cost).solveAsync();
    expect(most).toBe(2);
    expect(result.value(cost)).toBeLessThan(1e-10);
  });

  test('a rejection is an exception', async () => {
    const error = new Error('503');
    const f = watched(async (x) => (f.points.length > 20 ? Promise.reject(error) : rosenbrock(x)));
    const result = await minimizeAsync(f, START, { concurrency: 2 });
    expect([result.status, result.cause]).toEqual(['evaluation-error', error]);
    expect(result.objective).toBeLessThan(24);
  });

  test('a call that never ends does not outlast an abort or the time limit', async () => {
    const controller = new AbortController();
    const f = watched((x) => {
      if (f.points.length < 20) return rosenbrock(x);
      setTimeout(() => controller.abort());
      return new Promise<number>(() => {});
    });
    const aborted = await minimizeAsync(f, START, { signal: controller.signal });
    expect(aborted.status).toBe('aborted');
    expect(aborted.objective).toBeLessThan(24);
    expect((await minimizeAsync(f, START, { timeLimit: 0.05 })).status).toBe('time-limit');
  });
});
