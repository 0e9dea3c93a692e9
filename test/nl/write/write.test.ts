import { describe, expect, test } from 'vitest';
import { ModelError } from '../../../src/errors.js';
import { ModelBuilder } from '../../../src/model/builder.js';
import {
  erf,
  exp,
  expm1,
  ifElse,
  log,
  log1p,
  logSumExp,
  sigmoid,
  sin,
  softplus,
  sum,
} from '../../../src/model/index.js';
import { exportDefinition } from '../../../src/nl/write/write.js';
import { snapshot } from '../evaluate.js';
import { readNl } from '../../../src/nl/browser.js';
import { NAMES, SAMPLE } from '../fixtures.js';

const write = (model) => exportDefinition(model.definition());

function headerOf(nl) {
  return nl.split('\n', 10).map((line) => line.split('\t')[0].trim());
}

/** The written file of an objective in one variable, and its value as read back. */
function written(objective) {
  const model = new ModelBuilder();
  const { nl } = write(model.minimize(objective(model.var())));
  const copy = readNl(nl);
  return { nl, at: (x) => snapshot(copy, [x]).objective };
}

describe('the order that the format demands', () => {
  const model = new ModelBuilder();
  const [linear, goal, row, both] = ['linear', 'goal', 'row', 'both'].map((name, at) =>
    model.var(name, { start: at + 1, lower: -at }),
  );
  const inGoal = exp(goal);
  const inRows = sin(row);
  const inBoth = both.mul(both);
  model
    .maximize(sum([inGoal, inGoal.mul(inBoth), linear.mul(2), 5]))
    .between(1, linear.sub(row.div(4)).add(3), 8, { name: 'flat', multiplier: 2 })
    .equal(inRows.mul(inBoth).add(goal), 1, { name: 'first' })
    .lessEqual(inRows.pow(3), 0, { name: 'second' });
  const files = write(model);

  test('is in the lists and the names', () => {
    expect(files).toMatchObject({
      variableOrder: [3, 2, 1, 0],
      constraintOrder: [1, 2, 0],
      col: 'both\nrow\ngoal\nlinear\n',
      row: 'first\nsecond\nflat\nobjective\n',
    });
  });

  test('is in the header and the column counts', () => {
    expect(headerOf(files.nl).join('; ')).toBe(
      'g3 1 1 0; 4 3 1 1 1; 2 1; 0 0; 2 3 1; 0 0 0 1; 0 0 0 0 0; 6 3; 9 6; 1 1 1 0 0',
    );
    expect(files.nl).toContain('V4 0 0\no2\nv0\nv0\nV5 0 0\no41\nv1\nV6 0 0\no44\nv2\n');
    expect(files.nl).toContain('k3\n1\n4\n5\nJ0 3\n0 0\n1 0\n2 1\n');
  });

  test('leaves the model the same, with constants moved into the limits', () => {
    const [before, after] = [snapshot(model), snapshot(readNl(files.nl, files))];
    expect(after.variables).toEqual(
      before.variables.toReversed().map((each) => ({ ...each, lower: each.lower || 0 })),
    );
    expect(after.objective).toBeCloseTo(before.objective, 12);
    expect(after.sense).toBe('maximize');
    expect(after.constraints).toEqual([
      before.constraints[1],
      before.constraints[2],
      { name: 'flat', body: 0.25, lower: -2, upper: 5, startMultiplier: 2 },
    ]);
  });
});

test('a second round trip changes nothing', () => {
  const first = write(readNl(SAMPLE, NAMES));
  const second = write(readNl(first.nl, first));
  expect(second).toEqual(first);
});

test('parameters take their current values, and leave a row linear', () => {
  const model = new ModelBuilder();
  const x = model.var();
  const p = model.param(1);
  model.between(p.neg(), exp(p).mul(x), p.pow(2));
  p.set(3);
  expect(write(model).nl).toContain(`C0\nn0\nr\n0 -3 9\nb\n3\nk0\nJ0 1\n0 ${Math.exp(3)}\n`);
  p.set(-0.5);
  expect(() => write(model)).toThrow(/limits 0.5 and 0.25 of the constraint "_c0"/);
});

describe('shared and deep expressions', () => {
  const repeat = (count, step) => (x) => Array.from({ length: count }).reduce(step, x);

  test.each([
    ['nonlinear', (e) => e.add(sin(e)).div(2)],
    ['linear', (e) => e.add(e).div(2)],
    ['branching', (e) => ifElse([e, '<', 9], e.add(sin(e)).div(2), 0)],
  ])('a %s doubling stays small', (_, step) => {
    expect(written(repeat(100, step)).nl.length).toBeLessThan(10_000);
    const inBranch = (x) => ifElse([x, '<', 9], repeat(100, step)(x), 0);
    expect(written(inBranch).nl.length).toBeLessThan(50_000);
  });

  test('a long chain is cut into defined variables', () => {
    const { nl, at } = written(repeat(20_000, (e) => sin(e)));
    expect(headerOf(nl)[9]).toBe('0 0 100 0 0');
    expect(at(1)).toBe(repeat(20_000, (value) => Math.sin(value))(1));
  });

  test('a node that only a branch uses is not evaluated outside it', () => {
    const { nl, at } = written((x) => {
      const shared = log(x);
      return ifElse([x, '>', 0], shared.mul(shared), 7);
    });
    expect(nl).not.toContain('\nV');
    expect([at(-1), at(Math.E)]).toEqual([7, 1]);
  });
});

describe('functions without an operator', () => {
  test.each([
    [1e-9, 2e-9 / Math.sqrt(Math.PI)],
    [0.5, 0.5204998778130465],
    [-1, -0.8427007929497149],
    [2, 0.9953222650189527],
    [4, 0.9999999845827421],
    [5.999, 1],
    [-1e300, -1],
  ])('erf(%d)', (x, value) => {
    expect(Math.abs(written(erf).at(x) / value - 1)).toBeLessThan(1e-15);
  });

  test.each([-700, -40, -6.3, -6.1, 0, 3, 800])('sigmoid and softplus at %d', (x) => {
    const expected = Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
    expect(written(softplus).at(x) / expected).toBeCloseTo(1, 12);
    expect(written(sigmoid).at(x) * (1 + Math.exp(-x))).toBeCloseTo(1, 14);
  });

  test.each([1e-300, -1e-12, 1e-5, 0.4, -0.999999, 30, 700])('expm1 and log1p at %d', (x) => {
    expect(written(expm1).at(x) / Math.expm1(x)).toBeCloseTo(1, 14);
    expect(written(log1p).at(x) / Math.log1p(x)).toBeCloseTo(1, 14);
  });

  test('expm1 and log1p keep their limits and domains', () => {
    expect(written(expm1).at(-1e300)).toBe(-1);
    expect([-1, -1.5].map(written(log1p).at)).toEqual([-Infinity, NaN]);
    expect(written(log1p).at(1e308) / Math.log(1e308)).toBeCloseTo(1, 14);
  });

  test('logSumExp keeps its shift', () => {
    expect(written((x) => logSumExp([x, x.neg()])).at(800)).toBe(800);
  });
});

test('every name stays one line, distinct from the others', () => {
  const model = new ModelBuilder();
  for (const name of ['a\nb', 'a\\u000ab', ' ', 'größe']) model.var(name);
  const files = write(model.equal(model.variables[0], 1, { name: 'objective' }).minimize(0));
  expect(files.row).toBe('objective\nobjective_\n');
  const names = readNl(files.nl, files).variables.map(({ name }) => name);
  expect(names).toEqual(['a\\u000ab', 'a\\u000ab_', '\\u0020', 'größe']);
});

test('a model of bounds alone gets a constant objective', () => {
  const model = new ModelBuilder();
  model.var({ lower: 1 });
  expect(snapshot(readNl(write(model).nl)).objective).toBe(0);
});

test('what the format cannot hold is refused', () => {
  expect(() => write(new ModelBuilder())).toThrow(ModelError);
  expect(() => written((x) => x.add(log(-1)))).toThrow(/NaN/);
});
