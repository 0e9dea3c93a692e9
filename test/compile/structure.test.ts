import { expect, test } from 'vitest';
import { compile } from '../../src/compile/compile.js';
import { evaluateExpressions } from '../../src/compile/evaluate.js';
import { flatten } from '../../src/compile/flatten.js';
import { splitIntoRows } from '../../src/compile/terms/rows.js';
import { ModelBuilder } from '../../src/model/builder.js';
import { cos, dot, exp, logSumExp, prod, sin, sum, tanh } from '../../src/model/index.js';
import type { Expression } from '../../src/model/index.js';
import type { Problem } from '../../src/problem/problem.js';
import { derivativesAt, expectClose, objectiveOf, range } from './dense.js';
import { hessianTimes, jacobianTimes } from './products.js';

const NONE = new Float64Array(0);
const wave = (count: number, phase = 0) =>
  Float64Array.from(range(count), (i) => Math.sin(i * i + phase));
const total = (values: ArrayLike<number>) => Array.from(values).reduce((a, b) => a + b, 0);
const entries = (p: Problem) => p.jacobianPattern.columns.length + p.hessianPattern.columns.length;

function gradientAt(problem: Problem, x: Float64Array) {
  const gradient = new Float64Array(x.length);
  problem.gradient(x, gradient);
  return gradient;
}

test('(Σx)² over 10,000 variables is one link', () => {
  const problem = objectiveOf(10_000, (x) => sum(x).pow(2));
  const [x, v] = [wave(10_000), wave(10_000, 1)];
  expect([problem.linkCount, entries(problem)]).toEqual([1, 10_001]);
  expectClose(gradientAt(problem, x), x.slice().fill(2 * total(x)), 1e-12);
  expectClose(hessianTimes(problem, x, 1, NONE, v), x.slice().fill(2 * total(v)), 1e-12);
});

test('(Σx)² over 300 variables is dense, with no link', () => {
  const { hessian } = derivativesAt(
    objectiveOf(300, (x) => sum(x).pow(2)),
    wave(300),
  );
  expect(new Set(hessian.flat())).toEqual(new Set([2]));
});

test.each([
  { rows: 2, links: 0 },
  { rows: 2000, links: 1 },
])('a wide sum in $rows rows makes $links links', ({ rows, links }) => {
  const model = new ModelBuilder();
  const x = model.vars(2000);
  const shared = sum(x);
  for (const i of range(rows)) model.equal(shared.add(x[i]), 1);
  const problem = compile(model.snapshot());
  const v = wave(2000);
  const all = total(v);
  expect(problem.linkCount).toBe(links);
  expectClose(
    jacobianTimes(problem, v, v),
    v.slice(0, rows).map((entry) => all + entry),
    1e-12,
  );
});

test.each([false, true])(
  'a linear chain 50,000 deep stays sparse (constrained: %s)',
  (constrain) => {
    const count = 50_000;
    const problem = objectiveOf(count, (x, model) =>
      x.slice(1).reduce<Expression>((previous, next) => {
        const link = next.sub(previous);
        if (constrain) model.lessEqual(link, 1);
        return link;
      }, x[0]),
    );
    const signs = Float64Array.from(range(count), (i) => (i % 2 ? 1 : -1));
    expect(problem.objective(signs)).toBe(count);
    expectClose(gradientAt(problem, signs), signs, 0);
    expect(entries(problem)).toBeLessThan(20 * count);
    const expected = range(problem.constraintCount).map((i) => (i % 2 ? -1 : 1) * (i + 2));
    expectClose(jacobianTimes(problem, signs, signs), expected, 0);
  },
);

test('a graph that is exponential as a tree is compiled as a graph', () => {
  const problem = objectiveOf(1, ([x]) =>
    range(5000).reduce<Expression>((e) => sin(e).add(e).mul(0.5), x),
  );
  let [value, slope, curvature] = [1, 1, 0];
  for (let i = 0; i < 5000; i++) {
    curvature = (curvature * (Math.cos(value) + 1) - Math.sin(value) * slope ** 2) / 2;
    slope *= (Math.cos(value) + 1) / 2;
    value = (Math.sin(value) + value) / 2;
  }
  const found = derivativesAt(problem, [1]);
  expectClose(
    [found.value, found.gradient[0], found.hessian[0][0]],
    [value, slope, curvature],
    1e-11,
  );
});

test('a product of 10,000 variables stays sparse', () => {
  const problem = objectiveOf(10_000, (x) => prod(x));
  const [x, v] = [wave(10_000).map((w) => 1 + w / 100), wave(10_000, 1)];
  const product = x.reduce((a, b) => a * b);
  const relative = total(v.map((vi, i) => vi / x[i]));
  // Triangles as wide as a joined intermediate and one more term.
  expect(entries(problem)).toBeLessThan(((48 + 20) / 2) * 10_000);
  const expected = x.map((xi, i) => (product / xi) * (relative - v[i] / xi));
  expectClose(hessianTimes(problem, x, 1, NONE, v), expected, 1e-10);
});

test('logSumExp over 5,000 variables is a diagonal and one link', () => {
  const problem = objectiveOf(5000, (x) => logSumExp(x));
  const [x, v] = [wave(5000), wave(5000, 1)];
  const scale = total(x.map(Math.exp));
  const shares = x.map((xi) => Math.exp(xi) / scale);
  const mean = total(v.map((vi, i) => vi * shares[i]));
  expect([problem.linkCount, entries(problem)]).toEqual([1, 10_001]);
  const expected = shares.map((share, i) => share * (v[i] - mean));
  expectClose(hessianTimes(problem, x, 1, NONE, v), expected, 1e-12, 1e-4);
});

test('dense least squares has the Hessian 2AᵀA', () => {
  const matrix = range(80).map((row) => wave(30, row * row));
  const problem = objectiveOf(30, (x) => sum(matrix, (row) => dot(row, x).sub(1).pow(2)));
  const expected = range(900).map(
    (k) => 2 * total(matrix.map((a) => a[k % 30] * a[Math.floor(k / 30)])),
  );
  expectClose(derivativesAt(problem, wave(30)).hessian.flat(), expected, 1e-13, 10);
});

test('a 10-64-64-1 network has a handful of shapes, and the right derivatives', () => {
  const model = new ModelBuilder();
  const layer = (inputs: Expression[], width: number) =>
    range(width).map((i) =>
      tanh(
        dot(
          wave(inputs.length, i * i).map((w) => w / 4),
          inputs,
        ).add(0.1),
      ),
    );
  const [output] = layer(layer(layer(model.vars(10), 64), 64), 1);
  expect(splitIntoRows(flatten([output]), 10).groups.sort().length).toBeLessThan(4);
  const problem = compile(model.minimize(output).snapshot());
  const x = wave(10);
  const { gradient, hessian } = derivativesAt(problem, x);
  for (const i of range(10)) {
    const [ahead, behind] = [1e-5, -1e-5].map((h) => derivativesAt(problem, x.with(i, x[i] + h)));
    expectClose([gradient[i]], [(ahead.value - behind.value) / 2e-5], 1e-8, 1);
    expectClose(
      hessian[i],
      ahead.gradient.map((g, j) => (g - behind.gradient[j]) / 2e-5),
      1e-8,
      1,
    );
  }
});

test('thousands of different terms are cut down to few shapes', () => {
  const model = new ModelBuilder();
  const x = model.vars(3);
  const steps = [sin, cos, tanh, (e: Expression) => e.mul(x[1]), (e: Expression) => e.add(x[2])];
  const terms = range(3000).map((code) =>
    exp(range(6).reduce<Expression>((e, i) => steps[Math.floor(code / 5 ** i) % 5](e), x[0])),
  );
  const objective = sum(terms);
  expect(splitIntoRows(flatten([objective]), 3).groups.sort().length).toBeLessThan(100);
  const problem = compile(model.minimize(objective).snapshot());
  const point = wave(3, 1);
  const valueAt = (at: Float64Array) => evaluateExpressions([objective], at, NONE)[0];
  const slopes = point.map(
    (v, i) => (valueAt(point.with(i, v + 1e-5)) - valueAt(point.with(i, v - 1e-5))) / 2e-5,
  );
  expectClose(gradientAt(problem, point), slopes, 1e-7);
});
