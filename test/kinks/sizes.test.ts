import * as tf from '@tensorflow/tfjs-core';
import { describe, expect, it } from 'vitest';
import { abs, dot, fromTf, Model, sum, sumSquares } from 'sharpopt';
import { assertKkt } from 'sharpopt/testing';
import { seededRandom } from '../../src/problem/random.js';
import { expectNear, LOCAL_METHODS } from '../solve/support.js';

function draws(seed) {
  const random = seededRandom(seed);
  return (count, size = 1) => Array.from({ length: count }, () => size * (2 * random() - 1));
}

/** Builds the model with `abs`, and with a variable and two rows for each, and solves both. */
function solveBothWays(build) {
  return [false, true].map((isByHand) => {
    const model = new Model();
    const byHand = (u) => {
      const t = model.var();
      model.greaterEqual(t, u).greaterEqual(t, u.neg());
      return t;
    };
    build(model, isByHand ? byHand : abs);
    return model.solve();
  });
}

function expectAsGoodAsByHand([written, byHand]) {
  expect([written.status, byHand.status]).toEqual(['optimal', 'optimal']);
  expectNear(written.objective, byHand.objective, 1e-7);
  expect(written.innerIterations).toBeLessThanOrEqual(2 * byHand.innerIterations);
}

it('fits 2,000 rows by least absolute deviations with an L1 penalty', () => {
  const draw = draws(1);
  const truth = draw(20, 5).map((value, j) => (j % 2 ? value : 0));
  const rows = Array.from({ length: 2000 }, () => draw(20));
  const targets = rows.map((row) => row.reduce((y, a, j) => y + a * truth[j], draw(1)[0] ** 3));
  const results = solveBothWays((model, size) => {
    const beta = model.vars('beta', 20);
    const misfit = sum(rows, (row, i) => size(dot(row, beta).sub(targets[i])));
    model.minimize(misfit.add(sum(beta, size).mul(40)));
  });
  expectAsGoodAsByHand(results);
});

it('rebalances 500 assets under turnover costs', () => {
  const draw = draws(2);
  const [returns, risks] = [draw(500, 0.05), draw(500, 0.1).map((value) => 0.25 + value)];
  const factors = Array.from({ length: 5 }, () => draw(500, 0.2));
  const results = solveBothWays((model, size) => {
    const w = model.vars('w', 500, { start: 0.002, lower: 0, upper: 0.02 });
    const variance = sumSquares(factors, (row) => dot(row, w)).add(
      sumSquares(w, (share, j) => share.mul(risks[j])),
    );
    const costs = sum(w, (share) => size(share.sub(0.002))).mul(0.02);
    model.equal(sum(w), 1).maximize(dot(returns, w).sub(variance.mul(5)).sub(costs));
  });
  expectAsGoodAsByHand(results);
});

describe.each(LOCAL_METHODS)('%s', (method) => {
  it.each([1, 2, 3])('minimises ReLU network %i, of 2 × 32 units', (seed) => {
    const draw = draws(seed);
    const layer = (inputs, units) => ({
      weights: Array.from({ length: inputs }, () => draw(units, Math.sqrt(6 / inputs))),
      biases: draw(units, 0.5),
    });
    const [first, second, last] = [layer(6, 32), layer(32, 32), layer(32, 1)];
    const apply = ({ weights, biases }, t) => tf.add(tf.matMul(t, weights), biases);
    const model = new Model();
    const x = model.vars('x', 6, { lower: -2, upper: 2 });
    const [output] = fromTf(
      (t) => apply(last, tf.relu(apply(second, tf.relu(apply(first, tf.expandDims(t)))))),
      x,
    );
    const result = model
      .minimize(output.add(sumSquares(x).mul(0.1 * (seed - 1))))
      .solve({ method });
    expect(result.status, result.message).toBe('optimal');
    assertKkt(model, result);
    const problem = model.compile();
    for (let sample = 0; sample < 2000; sample++) {
      const move = draw(6, 1e-4);
      const point = Float64Array.from(result.x, (v, j) => Math.max(-2, Math.min(2, v + move[j])));
      expect(problem.objective(point)).toBeGreaterThan(result.objective - 1e-10);
    }
  });
});
