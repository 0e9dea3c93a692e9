import { describe, expect, test } from 'vitest';
import { compile } from '../../src/compile/compile.js';
import { evaluateExpressions } from '../../src/compile/evaluate.js';
import { ModelError } from '../../src/errors.js';
import { ModelBuilder } from '../../src/model/builder.js';
import { takeSnapshot } from '../../src/model/snapshot.js';
import { exp, expr, ifElse, log, sin, sqrt } from '../../src/model/index.js';
import type { Expression } from '../../src/model/index.js';
import { derivativesAt, objectiveOf } from './dense.js';

function withRow(body: Expression, lower: number | Expression, upper: number | Expression) {
  return [{ name: 'row', body, lower, upper, startMultiplier: 0 }];
}

test('a model may be empty', () => {
  const problem = compile(new ModelBuilder().snapshot());
  expect(derivativesAt(problem, [])).toEqual({ value: 0, gradient: [], hessian: [] });
});

test('a maximised objective is given as written', () => {
  const model = new ModelBuilder();
  const problem = compile(model.maximize(model.var().pow(2)).snapshot());
  expect(problem.sense).toBe(-1);
  expect(derivativesAt(problem, [3])).toEqual({ value: 9, gradient: [6], hessian: [[2]] });
});

test('an array reused with new contents is a new point', () => {
  const problem = objectiveOf(2, ([x, y]) => x.mul(y));
  const x = Float64Array.of(2, 3);
  expect(problem.objective(x)).toBe(6);
  x[1] = 5;
  expect(problem.objective(x)).toBe(10);
});

test('load takes the numbers of a snapshot, whatever the model has become since', () => {
  const model = new ModelBuilder();
  const [x, p] = [model.var(), model.param(2)];
  model.minimize(expr`${p}^2 * ${x}^2 + ${p}`).between(p, x, p.mul(3));
  const problem = compile(model.snapshot());
  expect(derivativesAt(problem, [1])).toEqual({ value: 6, gradient: [8], hessian: [[8]] });
  p.set(3);
  const snapshot = model.snapshot();
  p.set(4);
  model.equal(model.var(), model.param(1));
  problem.load(snapshot);
  expect(derivativesAt(problem, [1])).toEqual({ value: 12, gradient: [18], hessian: [[18]] });
  expect([...problem.constraintLower, ...problem.constraintUpper]).toEqual([3, 9]);
});

test.each([-1, 9])('limits that are NaN or cross at p = %i are refused', (value) => {
  const model = new ModelBuilder();
  const [x, p] = [model.var(), model.param(1)];
  const definition = { ...model.definition(), constraints: withRow(x, sqrt(p), 2) };
  const problem = compile(takeSnapshot(definition));
  p.set(value);
  expect(() => problem.load(takeSnapshot(definition))).toThrow(ModelError);
  expect(() => problem.load(takeSnapshot(definition))).toThrow("Constraint 'row'");
});

test("another model's symbols are refused by name and place", () => {
  const [model, other] = [new ModelBuilder(), new ModelBuilder()];
  const [x, y, q] = [model.var('x'), other.var('y'), other.param('q', 1)];
  const attempt = (changes: object) => () =>
    compile(takeSnapshot({ ...model.definition(), ...changes }));
  expect(attempt({ constraints: withRow(x.mul(y).pow(1), 0, 1) })).toThrow(
    "variable 'y' in constraint 'row'",
  );
  expect(attempt({ constraints: withRow(x, 0, 1), objective: q })).toThrow(
    "parameter 'q' in the objective",
  );
  expect(attempt({ constraints: withRow(x, 0, q) })).toThrow("'q' in a limit of constraint 'row'");
  expect(attempt({ constraints: withRow(x, 0, x) })).toThrow('only on parameters');
});

test('plain evaluation does not recurse', () => {
  const model = new ModelBuilder();
  const [x, p] = [model.var(), model.param(0)];
  let deep: Expression = x;
  for (let i = 0; i < 100_000; i++) deep = deep.add(p);
  const values = evaluateExpressions([deep, x], Float64Array.of(1), Float64Array.of(2));
  expect([...values]).toEqual([200_001, 1]);
});

describe('explainUndefined', () => {
  test.each<[(x: Expression) => Expression, number, string | undefined]>([
    [(x) => sin(log(x.sub(1))), -1, "In constraint 'row', log(-2) is NaN."],
    [(x) => expr`1 / ${x}`, 0, "In constraint 'row', 1 / 0 is Infinity."],
    [(x) => x.pow(0.3), -2, "In constraint 'row', (-2) ^ 0.3 is NaN."],
    [exp, 800, "In constraint 'row', exp(800) is Infinity."],
    [(x) => ifElse([x, '>', 0], log(x), sqrt(x)), -1, "In constraint 'row', sqrt(-1) is NaN."],
    [(x) => sin(sqrt(x)), 0, "In constraint 'row', sqrt(0) has no finite derivative."],
    [(x) => x.pow(1.5), 0, "In constraint 'row', 0 ^ 1.5 has no finite second derivative."],
    [(x) => ifElse([x, '>', 0], log(x), x), -1, undefined],
  ])('case %#', (build, value, message) => {
    const model = new ModelBuilder();
    const x = model.var();
    model.equal(x.pow(2), 1).equal(build(x), 0, { name: 'row' });
    expect(compile(model.snapshot()).explainUndefined(Float64Array.of(value))).toBe(message);
  });

  test('names the objective', () => {
    const message = objectiveOf(1, ([x]) => log(x)).explainUndefined(Float64Array.of(0));
    expect(message).toBe('In the objective, log(0) is -Infinity.');
  });
});
