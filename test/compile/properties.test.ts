import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gradientOnCpuBackend } from '../../src/autodiff/cpu-gradient.js';
import { compile } from '../../src/compile/compile.js';
import { evaluateExpressions } from '../../src/compile/evaluate.js';
import { ModelBuilder } from '../../src/model/builder.js';
import { sin, sum } from '../../src/model/index.js';
import { derivativesAt, expectClose, range } from './dense.js';
import { hessianTimes, jacobianTimes } from './products.js';
import { follow, OPERATORS, points, recipes, staysModerate } from './random-expression.js';

const PARAMETERS = Float64Array.of(1.3);
const STEP = 1e-6;

/** Central differences along v. Rejects the case if a kink or jump lies within a step. */
function differences(f: (x: Float64Array) => ArrayLike<number>, x: Float64Array, v: Float64Array) {
  const [ahead, here, behind] = [STEP, 0, -STEP].map((t) => f(x.map((xi, i) => xi + t * v[i])));
  const slopes = Array.from(here, (_, i) => (ahead[i] - behind[i]) / (2 * STEP));
  const bend = (i: number) => Math.abs(ahead[i] - 2 * here[i] + behind[i]) / STEP;
  // Written so that NaN does not reject the case, but fails it.
  fc.pre(!slopes.some((slope, i) => bend(i) > 1e-3 * (1 + Math.abs(slope))));
  return slopes;
}

function checkObjective(recipe: number[][], x: Float64Array) {
  const model = new ModelBuilder();
  const nodes = follow(recipe, [model.param(PARAMETERS[0]), ...model.vars(3)]);
  fc.pre(staysModerate(nodes, x, PARAMETERS));
  const objective = nodes[nodes.length - 1];
  const problem = compile(model.minimize(objective).snapshot());
  const { value, gradient, hessian } = derivativesAt(problem, x);
  const plain = (at: Float64Array) => evaluateExpressions([objective], at, PARAMETERS);
  for (const i of range(3)) {
    const unit = x.map((_, j) => (i === j ? 1 : 0));
    const column = differences((at) => derivativesAt(problem, at).gradient, x, unit);
    expectClose([gradient[i]], differences(plain, x, unit), 1e-6, 1);
    expectClose(hessian[i], column, 1e-6, 1);
  }
  expectClose([value], plain(x), 1e-12, 1);
  expectClose(gradientOnCpuBackend(objective, x, PARAMETERS), gradient, 1e-3, 1);
}

test.each(OPERATORS)('operator %i has the derivatives that differences give', (op) => {
  const property = fc.property(fc.nat(2), fc.nat(3), fc.nat(9), points(3), (a, b, k, x) =>
    checkObjective([[op, a, b, 1, k]], x),
  );
  fc.assert(property, { seed: op, numRuns: 25 });
});

test('random expressions have the derivatives that differences give', () => {
  fc.assert(fc.property(recipes(14), points(3), checkObjective), { seed: 1, numRuns: 200 });
});

test.each([
  { name: 'joined', count: 6, links: false },
  { name: 'linked', count: 600, links: true },
])('random models with $name intermediates agree with differences', ({ count, links }) => {
  const property = fc.property(recipes(50), points(count), points(count), (recipe, x, v) => {
    const model = new ModelBuilder();
    const variables = model.vars(count);
    const wide = sum(variables, (item) => sin(item)).div(count);
    const nodes = follow(recipe, [model.param(PARAMETERS[0]), ...variables.slice(0, 4), wide]);
    fc.pre(staysModerate(nodes, x, PARAMETERS));
    const bodies = nodes.filter((_, i) => i % 7 === 6).map((node) => node.add(variables[0]));
    for (const body of bodies) model.lessEqual(body, 1);
    const objective = nodes[nodes.length - 1].add(wide.pow(2));
    const problem = compile(model.minimize(objective).snapshot());
    expect(problem.linkCount > 0).toBe(links);

    const plain = (at: Float64Array) => evaluateExpressions([...bodies, objective], at, PARAMETERS);
    const derivative = (at: Float64Array, direction: Float64Array) => {
      const gradient = new Float64Array(count);
      problem.gradient(at, gradient);
      const slope = gradient.reduce((total, entry, i) => total + entry * direction[i], 0);
      return [...jacobianTimes(problem, at, direction), slope];
    };
    const weights = [...bodies.map((_, i) => Math.cos(i)), 0.5];
    const other = x.map((_, i) => Math.sin(i + 1));
    const second = differences((at) => derivative(at, other), x, v);
    expectClose(derivative(x, v), differences(plain, x, v), 1e-5, 1);
    const curvature = hessianTimes(problem, x, 0.5, Float64Array.from(weights.slice(0, -1)), v);
    expectClose(
      [curvature.reduce((total, entry, i) => total + entry * other[i], 0)],
      [second.reduce((total, entry, i) => total + entry * weights[i], 0)],
      1e-5,
      1,
    );
    const values = new Float64Array(bodies.length);
    problem.constraints(x, values);
    expectClose([...values, problem.objective(x)], plain(x), 1e-11, 1);
  });
  fc.assert(property, { seed: count, numRuns: 50 });
});
