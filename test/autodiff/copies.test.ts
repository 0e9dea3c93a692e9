import * as tf from '@tensorflow/tfjs-core';
import { expect, test, vi } from 'vitest';

test('two copies of the library can share one tfjs', async () => {
  const first = await import('sharpopt');
  vi.resetModules();
  const second = await import('sharpopt');
  expect(second.Model).not.toBe(first.Model);
  for (const { Model, fromTf } of [first, second]) {
    const model = new Model();
    const [wave] = fromTf((t) => tf.sin(t), [model.var()]);
    const gradient = new Float64Array(1);
    model.minimize(wave).compile().gradient(Float64Array.of(1), gradient);
    expect(gradient[0]).toBe(Math.cos(1));
  }
});
