import { Model, OptionError, type Method, type Search } from 'sharpopt';
import { expect, test } from 'vitest';

const STEP = { r: 1e9, t: 1 };
const SUBPROBLEM = { multipliers: new Float64Array(1), ...STEP };

function circle() {
  const model = new Model();
  const [x, y] = model.vars('x', 2, { start: 1 });
  return model.minimize(x.pow(2).add(y.pow(2))).equal(x.add(y), 4);
}

function* stepOnce(search: Search) {
  yield* search.minimize(SUBPROBLEM);
}

const FORGETFUL: Record<string, (search: Search) => unknown> = {
  *'drops the call'(search) {
    search.minimize(SUBPROBLEM);
    yield STEP;
  },
  *'drops the call and returns'(search) {
    yield;
    search.minimize(SUBPROBLEM);
  },
  *'loops until the point moves'(search) {
    while (search.hNorm > 1e-8) search.minimize(SUBPROBLEM);
    yield STEP;
  },
  *'leaves out the star'(search) {
    yield search.minimize(SUBPROBLEM);
  },
  *'leaves out the star before a helper'(search) {
    yield stepOnce(search);
  },
};

test.each(Object.entries(FORGETFUL))('a method that %s is told of yield*', (name, iterate) => {
  const model = circle();
  const solve = () => model.solve({ method: { name, iterate } as Method });
  expect(solve).toThrow(OptionError);
  expect(solve).toThrow('yield*');
  expect(model.solve().status).toBe('optimal');
});

test('an async generator is refused', () => {
  async function* iterate(search: Search) {
    yield* search.minimize(SUBPROBLEM);
  }
  const method = { name: 'async', iterate } as unknown as Method;
  expect(() => circle().solve({ method })).toThrow('not an async one');
});

test('a method may pause between the call and its yield*', () => {
  function* iterate(search: Search) {
    for (;;) {
      const work = search.minimize(SUBPROBLEM);
      yield;
      yield* work;
      yield STEP;
    }
  }
  expect(circle().solve({ method: { name: 'patient', iterate } }).objective).toBeCloseTo(8, 6);
});
