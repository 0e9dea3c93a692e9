import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { compile } from '../../../src/compile/compile.js';
import { clearShapeCache } from '../../../src/compile/terms/shape.js';
import { ModelBuilder } from '../../../src/model/builder.js';
import { sin, sum } from '../../../src/model/index.js';
import { derivativesAt } from '../dense.js';
import { follow, points, recipes } from '../random-expression.js';

afterEach(() => vi.unstubAllGlobals());

test("users' names stay out of generated code", () => {
  const generate = vi.fn(function (...parts: string[]) {
    return new (test.constructor as FunctionConstructor)(...parts);
  });
  vi.stubGlobal('Function', generate);
  const model = new ModelBuilder();
  const term = sin(model.var('needle').mul(model.param('needle2', 2)));
  derivativesAt(compile(model.equal(term, 0, { name: 'needle3' }).snapshot()), Float64Array.of(1));
  expect(generate).toHaveBeenCalled();
  expect(generate.mock.calls.join()).not.toContain('needle');
});

test('where code generation is refused, the plain evaluator gives the same numbers', () => {
  const cases = fc.sample(fc.tuple(recipes(20), points(3)), { seed: 3, numRuns: 60 });
  const evaluateAll = () =>
    cases.map(([recipe, x]) => {
      const model = new ModelBuilder();
      const nodes = follow(recipe, [model.param(1.3), ...model.vars(3)]);
      return derivativesAt(compile(model.minimize(sum(nodes.slice(-3))).snapshot()), x);
    });
  const generated = evaluateAll();

  clearShapeCache();
  const refuse = vi.fn(function () {
    throw new EvalError('Code generation from strings disallowed for this context');
  });
  vi.stubGlobal('Function', refuse);
  const interpreted = evaluateAll();
  vi.unstubAllGlobals();
  expect(refuse).toHaveBeenCalledTimes(1);
  expect(interpreted).toEqual(generated);
});
