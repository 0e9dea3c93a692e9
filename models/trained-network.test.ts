import * as tf from '@tensorflow/tfjs-core';
import { assertDerivatives, assertKkt, assertSolution } from 'sharpopt/testing';
import { expect, test } from 'vitest';
import { design, train } from './trained-network.js';

const network = train();
const { model } = design(network, 0.75);

test('the network itself confirms the yield, and has no cheaper point on a grid', () => {
  assertDerivatives(model);
  const result = model.solve();
  assertKkt(model, result);
  expect(network(tf.tensor2d([result.x])).dataSync()[0]).toBeCloseTo(0.75, 5);

  const grid = Array.from({ length: 101 * 101 }, (_, k) => [
    (k % 101) / 100,
    Math.floor(k / 101) / 100,
  ]);
  const yields = network(tf.tensor2d(grid)).dataSync();
  const costs = grid
    .filter((_, k) => yields[k] >= 0.75)
    .map(([heat, time]) => heat ** 2 + time ** 2);
  expect(result.objective).toBeLessThanOrEqual(Math.min(...costs));
});

test('the settings are near the best for the true process', () => {
  // The true yield is 0.75 on the line heat + 2·time = log 4.
  const setting = [Math.log(4) / 5, (2 * Math.log(4)) / 5];
  assertSolution(model.solve(), { values: { setting }, tolerance: 0.03 });
});
