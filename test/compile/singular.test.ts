import { describe, expect, test } from 'vitest';
import { compile } from '../../src/compile/compile.js';
import { ModelBuilder } from '../../src/model/builder.js';
import { Constant, unary } from '../../src/expression/expression.js';
import { abs, ifElse, log, max, min, norm, sin, sqrt, sum } from '../../src/model/index.js';
import type { Expression } from '../../src/model/index.js';
import { Op } from '../../src/operators/operators.js';
import { derivativesAt, objectiveOf, range } from './dense.js';
import { hessianTimes, jacobianTimes } from './products.js';

type Build = (x: Expression, model: ModelBuilder) => Expression;

/** The value, slope and curvature of a function of one variable. */
function at(t: number, build: Build) {
  const problem = objectiveOf(1, ([x], model) => build(x, model));
  const { value, gradient, hessian } = derivativesAt(problem, [t]);
  return [value, gradient[0], hessian[0][0]];
}

/** Large enough to be cut into intermediates. */
const deepen = (e: Expression) => range(45).reduce((inner) => sin(inner), e);

test.each<[string, Build, number, number[]]>([
  ['a constant √0', (x) => x.div(sqrt(0).add(1)), 2, [2, 1, 0]],
  ['√p at p = 0', (x, model) => x.add(sqrt(model.param(0))).pow(2), 3, [9, 6, 2]],
  ['0·√x', (x) => sqrt(x).mul(0), 0, [0, 0, 0]],
  ['p·log x at p = 0', (x, model) => log(x).mul(model.param(0)), 0, [0, 0, 0]],
  ['√(p·x) at p = 0', (x, model) => sqrt(x.mul(model.param(0))), 1, [0, 0, 0]],
  ['x⁰', (x) => x.pow(0), 0, [1, 0, 0]],
  ['x¹', (x) => x.pow(1), 0, [0, 1, 0]],
  ['x² below zero', (x) => x.pow(2), -3, [9, -6, 2]],
  ['xᵖ at p = 0', (x, model) => x.pow(model.param(0)), 0, [1, 0, 0]],
  ['xᵖ at p = 1', (x, model) => x.pow(model.param(1)), 0, [0, 1, 0]],
  ['xᵖ below zero', (x, model) => x.pow(model.param(3)), -2, [-8, 12, -12]],
  ['0ˣ', (x) => new Constant(0).pow(x), 2, [0, 0, 0]],
  ['a squared norm', (x) => norm([x, x.mul(2)]).pow(2), 0, [0, 0, 10]],
  ['a norm times itself', (x) => [norm([x])].map((r) => r.mul(r))[0], 0, [0, 0, 2]],
  ['|x| at its kink', abs, 0, [0, -1, 0]],
  ['max at its kink', (x) => max(x, x.mul(2)), 0, [0, 1, 0]],
  ['min at its kink', (x) => min(x, x.mul(2)), 0, [0, 1, 0]],
  ['floor', (x) => unary(Op.Floor, sqrt(x)).mul(x), 0, [0, 0, 0]],
])('%s has finite derivatives', (_, build, t, expected) => {
  expect(at(t, build)).toEqual(expected);
});

test('(√x)² keeps its domain', () => {
  expect(at(-1, (x) => sqrt(x).pow(2))[0]).toBeNaN();
});

test('an unknown 0·∞ across an intermediate is not passed off as a zero slope', () => {
  expect(at(0, (x) => deepen(sqrt(x)).pow(2))[1]).toBeNaN();
});

describe.each([
  ['within a term', (e: Expression) => e],
  ['across intermediates', deepen],
])('an unused branch %s', (_, wrap) => {
  test('of ifElse does not leak', () => {
    expect(at(-2, (x) => ifElse([x, '>', 0], wrap(sqrt(x)), x.pow(3)))).toEqual([-8, 12, -12]);
  });

  test('of min or max does not leak', () => {
    expect(at(0, (x) => max(wrap(sqrt(x)), x.add(2).pow(2)))).toEqual([4, 4, 2]);
    expect(at(0, (x) => min(x.add(2).pow(2).neg(), wrap(sqrt(x))))).toEqual([-4, -4, -2]);
  });

  test('that two conditions share does not leak', () => {
    const build: Build = (x) => {
      const root = wrap(sqrt(x));
      const inner = ifElse([x, '>', 2], root, x);
      return ifElse([x, '>', 1], root, x).mul(ifElse([x, '<', 0], inner, 1));
    };
    expect(at(-3, build)).toEqual([9, -6, 2]);
  });
});

test('a link in an unused branch does not leak', () => {
  const model = new ModelBuilder();
  const x = model.vars(1000);
  const body = ifElse([x[0], '>', 0], sum(x, (v) => sqrt(v)).pow(2), x[0].pow(2));
  const problem = compile(model.equal(body, 1).snapshot());
  const point = new Float64Array(1000).fill(-1);
  expect(problem.linkCount).toBe(1);
  expect([...jacobianTimes(problem, point, point)]).toEqual([2]);
  const product = hessianTimes(problem, point, 1, Float64Array.of(1), point);
  expect(Array.from(product, (v) => v + 0)).toEqual(range(1000).map((i) => (i === 0 ? -2 : 0)));
});

test.each([(e: Expression) => e, deepen])('a zero multiplier silences its row', (wrap) => {
  const problem = objectiveOf(1, ([x], model) => {
    model.lessEqual(wrap(sqrt(x)), 1);
    return x.pow(2);
  });
  expect(derivativesAt(problem, [0]).hessian).toEqual([[2]]);
});

test.each([(e: Expression) => e, deepen])('an infinite slope spares other variables', (wrap) => {
  const problem = objectiveOf(2, ([x, y]) => x.add(wrap(sqrt(y))).pow(2));
  const { gradient, hessian } = derivativesAt(problem, [3, 0]);
  expect(gradient).toEqual([6, Infinity]);
  expect(hessian[0][0]).toBe(2);
});

test('a detached operand adds no entries', () => {
  const model = new ModelBuilder();
  const x = model.vars(500);
  model.equal(
    x[0]
      .sub(
        unary(
          Op.Detach,
          max(x, (v) => v.pow(2)),
        ),
      )
      .pow(2),
    1,
  );
  const problem = compile(model.snapshot());
  expect([...problem.jacobianPattern.columns]).toEqual([0]);
  expect([...problem.hessianPattern.columns]).toEqual([0]);
});
