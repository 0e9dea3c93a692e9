import { expect, test } from 'vitest';
import { compile } from '../../src/compile/compile.js';
import { Instance } from '../../src/expression/instance.js';
import { expr, Model, ModelError, sum } from '../../src/index.js';
import { Evaluation } from '../../src/problem/evaluation.js';
import { expectNear } from '../solve/support.js';

const HUGE = 50_000;

/** Templates with repeated holes, numbers, a parameter, many terms, and a use inside a larger term. */
function modelOf(count) {
  const model = new Model();
  const x = model.vars('x', count, { start: (j) => 0.3 + (j % 7) / 10 });
  const p = model.param('p', 1.5);
  const rows = [0, 1, 2, 3].flatMap((i) => [
    expr`${x[i]}^2 * ${x[i + (i % 2)]} - ${i} * sin(${x[i + 1]}) / ${p}`,
    expr`${x[i]} * ${x[i + 1]} + -${2} * ${x[i + 2]} * exp(${x[i + 3]} - ${x[i + 4]})`
      .pow(2)
      .add(1),
  ]);
  for (const row of rows) model.lessEqual(row, 9);
  return { model: model.minimize(sum(rows)), rows, x };
}

function derivativesOf(model) {
  const problem = compile(model.snapshot());
  const at = new Evaluation(problem, problem.start);
  at.computeValues();
  at.computeDerivatives();
  const multipliers = at.constraints.map((_, i) => i - 2);
  const { starts, columns } = problem.hessianPattern;
  const [entries, hessian] = [new Float64Array(columns.length), new Array(64).fill(0)];
  problem.hessian(at.x, 1, multipliers, entries);
  for (let j = 0; j < 8; j++) {
    for (let e = starts[j]; e < starts[j + 1]; e++) hessian[8 * j + columns[e]] += entries[e];
  }
  return [
    at.objective,
    ...at.constraints,
    ...at.lagrangianGradient(multipliers).slice(0, 8),
    ...hessian,
  ];
}

test("a huge model's templates make no inner nodes, and give the same derivatives and text", () => {
  const [small, huge] = [modelOf(8), modelOf(HUGE)];
  expectNear(derivativesOf(huge.model), derivativesOf(small.model), 1e-13);
  expect(huge.rows[0]).toBeInstanceOf(Instance);
  expect(huge.rows[0].built).toBeUndefined();
  expect(huge.rows.map(String)).toEqual(small.rows.map(String));
});

test('a kink inside a template is still found', () => {
  const { model, x } = modelOf(HUGE);
  expect(compile(model.snapshot()).kinks).toEqual([]);
  model.minimize(expr`abs(${x[0]} - 1) * ${x[1]}`);
  expect(compile(model.snapshot()).kinks.map(({ kind }) => kind)).toEqual(['corner']);
});

test('a variable of another model is named', () => {
  const { model, x } = modelOf(HUGE);
  const attempt = () => model.minimize(expr`${x[0]} * ${new Model().var('stranger')}`);
  expect(attempt).toThrow(ModelError);
  expect(attempt).toThrow('stranger');
});
