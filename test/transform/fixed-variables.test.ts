import { expect, it } from 'vitest';
import { expr, joint, Model, sqrt, sum } from 'sharpopt';
import { FixedVariableRemoval } from '../../src/transform/fixed-variables.js';
import { expectNear, LOCAL_METHODS } from '../solve/support.js';

/** With b fixed at p: a = c = (6 − p)/2, λ = p − 6, and b's bound takes 6 − 3p. */
function example(p) {
  const model = new Model();
  const [a, b, c] = model.vars('x', 3);
  b.set({ lower: p, upper: p });
  model.minimize(expr`${a}^2 + ${b}^2 + ${c}^2`).equal(sum([a, b, c]), 6);
  return { model, a, b };
}

it('leaves the solver the free variables alone', () => {
  const { problem } = new FixedVariableRemoval(example(4).model.compile());
  expect([0, 1].map((j) => problem.variableName(j))).toEqual(['x[0]', 'x[2]']);
  expect([...problem.jacobianPattern.columns].sort()).toEqual([0, 1]);
  expect([...problem.hessianPattern.starts]).toEqual([0, 1, 2]);
  expect(problem.objective(Float64Array.of(1, 2))).toBe(21);
});

it.each(LOCAL_METHODS)("%s answers in the user's own variables", (method) => {
  const reports = [];
  const onIteration = (iteration) => reports.push(iteration);
  const result = example(4).model.solve({ method, onIteration, starts: 2 });
  expectNear(result.x, [1, 4, 1], 1e-8);
  expectNear(result.multipliers, [-2], 1e-8);
  expectNear(result.boundMultipliers, [0, -6, 0], 1e-8);
  expectNear(result.optima[0].x, [1, 4, 1], 1e-8);
  expectNear(result.history.at(-1).x, [1, 4, 1], 1e-6);
  expect(reports).toEqual(result.history);
});

it('follows variables as they are moved, freed and fixed between warm starts', () => {
  const { model, a, b } = example(4);
  let result = model.solve();
  for (const [change, x] of [
    [() => b.set({ lower: 0, upper: 0 }), [3, 0, 3]],
    [() => b.set({ lower: -Infinity, upper: Infinity }), [2, 2, 2]],
    [() => a.set({ lower: 5, upper: 5 }), [5, 0.5, 0.5]],
    [() => (a.set({ upper: 9 }), b.set({ lower: 3, upper: 3 })), [5, 3, -2]],
  ]) {
    change();
    result = model.solve({ warmStart: result });
    expectNear(result.x, x, 1e-7);
  }
});

it('carries links through', () => {
  const model = new Model();
  const x = model.vars('x', 1000);
  x[7].set({ lower: 1000, upper: 1000 });
  model.minimize(
    sum(x)
      .pow(2)
      .add(sum(x, (v) => v.pow(2))),
  );
  expect(model.compile().linkCount).toBeGreaterThan(0);
  const result = model.solve();
  expectNear(result.x.slice(6, 9), [-1, 1000, -1], 1e-8);
  expectNear(result.boundMultipliers[7], -2002, 1e-8);
});

it('takes a model that has no free variable, and an infinite slope in a fixed one', () => {
  const model = new Model();
  const x = model.var({ lower: 0, upper: 0 });
  expect(model.minimize(sqrt(x).add(3)).solve()).toMatchObject({ status: 'optimal', objective: 3 });
  expect(model.equal(x, 1).solve().status).toBe('infeasible');
});

it("shows a method of the user's own every variable", () => {
  const seen = [];
  const method = {
    ...joint(),
    *iterate(search) {
      seen.push(search.problem.variableCount, search.x[1]);
      yield* joint().iterate(search);
    },
  };
  expectNear(example(4).model.solve({ method }).x, [1, 4, 1], 1e-8);
  expect(seen).toEqual([3, 4]);
});
