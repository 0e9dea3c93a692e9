import * as tf from '@tensorflow/tfjs-core';
import { MathBackendCPU } from '@tensorflow/tfjs-backend-cpu';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { gradientOnCpuBackend } from '../../src/autodiff/cpu-gradient.js';
import { clearShapeCache } from '../../src/compile/terms/shape.js';
import { ModelBuilder } from '../../src/model/builder.js';
import { sin } from '../../src/model/index.js';
import { derivativesAt, objectiveOf } from '../compile/dense.js';

const quietBackend = () => Object.assign(new MathBackendCPU(), { firstUse: false });

function slopeOfSine() {
  clearShapeCache();
  return derivativesAt(
    objectiveOf(1, ([x]) => sin(x)),
    [1],
  ).gradient[0];
}

/** Uses tfjs in both of the ways that the library does, and checks that nothing is printed. */
function useTfjs() {
  const spies = (['log', 'warn', 'error'] as const).map((level) => vi.spyOn(console, level));
  expect(slopeOfSine()).toBe(Math.cos(1));
  const x = new ModelBuilder().var();
  const [slope] = gradientOnCpuBackend(sin(x), Float64Array.of(1), new Float64Array(0));
  expect(slope).toBe(Math.fround(Math.cos(1)));
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
}

beforeEach(() => tf.engine().reset());
afterEach(() => vi.restoreAllMocks());

test('a host with no backend yet still has none', () => {
  const names = tf.engine().backendNames();
  useTfjs();
  expect(tf.getBackend()).toBeNull();
  expect(tf.engine().backendNames()).toEqual(names);
  expect(tf.getGradient('Sin')).toBeUndefined();
});

test("the host's backend and tensors are as they were", async () => {
  await tf.setBackend('cpu');
  const backend = Object.assign(tf.backend(), { firstUse: false });
  const tensor = tf.tensor1d([1, 2]);
  const before = tf.memory();
  useTfjs();
  expect(tf.backend()).toBe(backend);
  expect(tf.memory()).toEqual(before);
  expect(tf.add(tensor, 1).arraySync()).toEqual([2, 3]);
});

test('a backend that is still starting goes on to start', async () => {
  const backend = quietBackend();
  tf.registerBackend('slow', async () => backend);
  const starting = tf.setBackend('slow');
  useTfjs();
  expect(await starting).toBe(true);
  expect(tf.backend()).toBe(backend);
  tf.removeBackend('slow');
});

test("the host's open tape and scope are undisturbed", async () => {
  await tf.setBackend('cpu');
  Object.assign(tf.backend(), { firstUse: false });
  const squareGradConfig = {
    kernelName: 'Square',
    inputsToSave: ['x'],
    gradFunc: (dy, [x]) => ({ x: () => tf.mul(dy, tf.mul(x, 2)) }),
  };
  tf.registerGradient(squareGradConfig);
  const slope = tf.tidy(() =>
    tf
      .grad((x) => {
        const square = tf.square(x);
        useTfjs();
        return tf.square(square);
      })(tf.scalar(2))
      .arraySync(),
  );
  expect(slope).toBe(32);
  expect(tf.memory().numTensors).toBe(0);
  expect(tf.getGradient('Square')).toBe(squareGradConfig);
  tf.unregisterGradient('Square');
});

test("tfjs's debug mode does not log our kernels", () => {
  tf.env().setFlags({ DEBUG: true });
  useTfjs();
});

test("derivatives come from tfjs's registry of gradients", () => {
  tf.registerGradient({
    kernelName: 'Sin',
    gradFunc: (dy) => ({ x: () => tf.mul(dy as tf.Tensor, 42) }),
  });
  try {
    expect(slopeOfSine()).toBe(42);
  } finally {
    tf.unregisterGradient('Sin');
  }
  expect(slopeOfSine()).toBe(Math.cos(1));
});
