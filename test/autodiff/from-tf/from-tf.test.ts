import '@tensorflow/tfjs-backend-cpu';
import * as tf from '@tensorflow/tfjs-core';
import { fromTf, LimitError, Model, ModelError, sin, sum, sumSquares } from 'sharpopt';
import { assertDerivatives } from 'sharpopt/testing';
import { describe, expect, test } from 'vitest';
import { evaluateExpressions } from '../../../src/compile/evaluate.js';
import type { Expression } from '../../../src/expression/expression.js';
import { seededRandom } from '../../../src/problem/random.js';

Object.assign(tf.backend(), { firstUse: false });

type Traceable = (x: tf.Tensor1D) => tf.Tensor | tf.Tensor[];

const SIZE = 12;
const matrix = (x: tf.Tensor) => tf.reshape<tf.Rank.R2>(x, [3, 4]);
const cube = (x: tf.Tensor) => tf.reshape<tf.Rank.R3>(x, [2, -1, 2]);
const head = (x: tf.Tensor, count: number) => tf.slice(x, 0, count) as tf.Tensor1D;
const weights = tf.randomNormal<tf.Rank.R2>([4, 2], 0, 1, 'float32', 1);
const bias = tf.variable(tf.tensor1d([0.3, -0.2]));
const activations = ['linear', 'relu', 'relu6', 'elu', 'sigmoid', 'prelu', 'leakyrelu'] as const;

const CASES: Record<string, Traceable> = {
  arithmetic: (x) =>
    [tf.add, tf.sub, tf.mul, tf.div, tf.atan2, tf.minimum, tf.maximum, tf.squaredDifference].map(
      (op) => op(x, tf.reverse(x)),
    ),
  powers: (x) => [tf.pow(x, 3), tf.pow(2, x), tf.pow(tf.exp(x), tf.reverse(x)), tf.square(x)],
  broadcasting: (x) => [
    tf.mul(matrix(x), head(x, 4)),
    tf.sub(tf.reshape(head(x, 3), [3, 1]), tf.reshape(x, [2, 1, 6])),
    tf.addN([x, x, tf.sin(x)]),
    tf.broadcastTo(head(x, 2), [2, 3, 2]),
  ],
  elementary: (x) =>
    [tf.neg, tf.abs, tf.exp, tf.expm1, tf.log1p, tf.sin, tf.cos, tf.tan, tf.asin, tf.acos, tf.atan]
      .concat([tf.sinh, tf.cosh, tf.tanh, tf.asinh, tf.atanh, tf.erf, tf.reciprocal])
      .map((op) => op(x)),
  positive: (x) => [tf.sqrt, tf.rsqrt, tf.log, tf.acosh].map((op) => op(tf.add(x, 3))),
  activations: (x) =>
    [tf.sigmoid, tf.softplus, tf.logSigmoid, tf.relu, tf.relu6, tf.elu, tf.selu, tf.leakyRelu]
      .map((op) => op(tf.mul(x, 8)))
      .concat(tf.prelu(matrix(x), head(x, 4)), tf.clipByValue(x, -0.3, Infinity)),
  steps: (x) => {
    const wide = tf.mul(x, 3);
    const whole = [tf.floor(wide), tf.ceil(wide), tf.sign(x), tf.step(x, 0.5), tf.mod(wide, 2)];
    return [...whole, tf.cast(wide, 'int32'), tf.floorDiv(wide, 2), tf.cast(tf.relu(x), 'bool')];
  },
  choices: (x) => [
    tf.where(tf.greater(x, 0), tf.sqrt(x), tf.square(x)),
    tf.where(tf.logicalXor(tf.less(x, 0.3), tf.greaterEqual(x, -0.3)), x, 2),
    tf.where([true, false, false, true], matrix(x), 0),
    tf.mul(x, tf.cast(tf.logicalNot(tf.lessEqual(x, 0)), 'float32')),
    tf.sum(tf.notEqual(tf.relu(x), 0)),
    tf.all(tf.less(matrix(x), 0.5), 1),
    tf.any(tf.greater(matrix(x), 0.5), 0),
    tf.divNoNan(x, tf.add(x, 2)),
  ],
  reductions: (x) =>
    [tf.sum, tf.mean, tf.prod, tf.min, tf.max, tf.logSumExp].flatMap((op) => [
      op(x),
      op(matrix(x), 0),
      op(matrix(x), -1, true),
      op(cube(x), [0, 2]),
      op(cube(x), 1, true),
    ]),
  statistics: (x) => [
    ...Object.values(tf.moments(matrix(x), 1)),
    ...[2, 1, Infinity].map((order) => tf.norm(x, order)),
    tf.norm(matrix(x), 'fro', [0, 1]),
    tf.norm(matrix(x), 'euclidean', 0, true),
    tf.losses.meanSquaredError(x, tf.reverse(x)),
    tf.batchNorm(matrix(x), head(x, 4), tf.exp(head(x, 4)), [1, 2, 3, 4], [4, 3, 2, 1]),
  ],
  accumulations: (x) => [
    tf.cumsum(x),
    tf.cumsum(cube(x), 1, true, true),
    tf.cumprod(matrix(x), 0, true),
    tf.cumprod(matrix(x), 1, false, true),
  ],
  softmax: (x) => [
    tf.softmax(x),
    tf.softmax(cube(x)),
    tf.logSoftmax(matrix(x)),
    tf.softmax(tf.add(matrix(x), [0, -Infinity, 0, 0])),
  ],
  products: (x) => [
    tf.matMul(matrix(x), weights),
    tf.matMul(matrix(x), matrix(x), true, false),
    tf.matMul(matrix(x), matrix(x), false, true),
    tf.matMul(weights, matrix(x), true, true),
    tf.matMul(cube(x), cube(x), false, true),
    tf.matMul(cube(x), weights, false, true),
    tf.matMul(tf.reshape(x, [1, 3, 2, 2]), tf.reshape(x, [3, 2, 2])),
    tf.dot(x, x),
    tf.dot(matrix(x), head(x, 4)),
    tf.outerProduct(head(x, 2), head(x, 3)),
    tf.einsum('ij,jk->ki', matrix(x), weights),
    tf.einsum('i,j->ij', head(x, 2), head(x, 3)),
  ],
  fused: (x) =>
    activations.map((activation) =>
      tf.fused.matMul({ a: matrix(x), b: weights, bias, activation, preluActivationWeights: bias }),
    ),
  reshaping: (x) => [
    tf.transpose(matrix(x)),
    tf.transpose(cube(x), [1, 2, 0]),
    tf.squeeze(tf.expandDims(tf.expandDims(matrix(x), -1), 1)),
    tf.expandDims(x, -2),
    tf.reverse(cube(x), [0, -1]),
    tf.tile(matrix(x), [2, 3]),
    tf.pad(
      matrix(x),
      [
        [1, 0],
        [0, 2],
      ],
      0.5,
    ),
    tf.diag(head(x, 3)),
    tf.clone(x),
  ],
  slicing: (x) => [
    tf.slice(cube(x), [1, 1], [1, -1]),
    tf.slice(x, 3, 0),
    tf.stridedSlice(x, [10], [2], [-3]),
    tf.stridedSlice(matrix(x), [1, 0], [2, 4], [1, 2], 1, 1),
    ...tf.split(matrix(x), 2, 1),
    ...tf.split(x, [2, -1, 3]),
    ...tf.unstack(cube(x), -2),
    ...tf.unstack(head(x, 2)),
  ],
  joining: (x) => [
    tf.concat([x, head(x, 2), tf.tensor1d([7])]),
    tf.concat([matrix(x), tf.zeros([3, 1])], -1),
    tf.concat(tf.split(x, 12).reverse()),
    tf.stack([matrix(x), tf.square(matrix(x))], 1),
    tf.stack([x, tf.neg(x)], -1),
    tf.stack([tf.sum(x), tf.max(x)]),
  ],
  gathering: (x) => [
    tf.gather(x, [3, 0, 3]),
    tf.gather(x, 5),
    tf.gather(cube(x), tf.tensor2d([2, 0, 1, 1], [2, 2], 'int32'), 1),
    tf.gather(matrix(x), tf.tensor2d([3, 0, 1], [3, 1], 'int32'), 1, 1),
    tf.gather(x, tf.range(1, 9, 3, 'int32')),
  ],
  constants: (x) => [
    tf.mul(x, tf.linspace(0, 1, SIZE)),
    tf.add(tf.onesLike(x), tf.zerosLike(x)),
    tf.matMul(tf.eye(3), matrix(x)),
    tf.fill([2], 0.25),
    tf.range(3, 0),
    tf.oneHot([2, 0], 3),
    weights,
  ],
};

const valuesOf = (outputs: Expression[], x: number[] = []) =>
  Array.from(evaluateExpressions(outputs, Float64Array.from(x), new Float64Array(0)));

describe.each(Object.entries(CASES))('%s', (_, fn) => {
  test.each([1, 2])('agrees with the CPU backend and with differences, seed %i', (seed) => {
    const random = seededRandom(seed);
    const point = Array.from({ length: SIZE }, () => Math.fround(1.8 * random() - 0.9));
    const reference = [fn(tf.tensor1d(point))].flat();
    const model = new Model();
    let shapes: number[][] = [];
    const outputs = fromTf((x) => {
      const tensors = [fn(x)].flat();
      shapes = tensors.map(({ shape }) => shape);
      return tensors;
    }, model.vars(SIZE));
    expect(shapes).toEqual(reference.map(({ shape }) => shape));

    const expected = reference.flatMap((tensor) => Array.from(tensor.dataSync()));
    for (const values of [valuesOf(outputs, point), valuesOf(fromTf(fn, point))]) {
      expect(values).toHaveLength(expected.length);
      const errors = values.map((v, i) => Math.abs(v - expected[i]) / (1 + Math.abs(v)));
      expect(Math.max(...errors)).toBeLessThan(1e-5);
    }

    model.minimize(sum(outputs, (output) => output.mul(random())));
    expect(assertDerivatives(model, { at: point, tfjs: false }).differences).toBe(SIZE);
  });
});

// The CPU backend is no reference for these, as it gets them wrong.
test('a strided slice takes an ellipsis or drops an axis, and matMul broadcasts both operands', () => {
  const counting = Array.from({ length: SIZE }, (_, i) => i);
  const odd: Traceable = (x) =>
    tf.stridedSlice(cube(x), [0, 0, 1], [0, 0, 2], [1, 1, 1], 0, 0, 1, 2);
  expect(valuesOf(fromTf(odd, counting))).toEqual([1, 3, 5, 7, 9, 11]);
  const row: Traceable = (x) => tf.stridedSlice(matrix(x), [1, 0], [2, 4], [1, 2], 0, 0, 0, 0, 1);
  expect(valuesOf(fromTf(row, counting))).toEqual([4, 6]);
  const pairs: Traceable = (x) =>
    tf.matMul(tf.reshape(x, [2, 1, 1, 1]), tf.reshape([1, 2, 3], [3, 1, 1]));
  expect(valuesOf(fromTf(pairs, [1, 10]))).toEqual([1, 2, 3, 10, 20, 30]);
});

describe('precision', () => {
  const at = (fn: Traceable, value: number) => valuesOf(fromTf(fn, new Model().vars(1)), [value]);

  test('literals inside the function keep every digit', () => {
    expect(at((x) => tf.mul(x, 0.1), 1)).toEqual([0.1]);
    expect(at((x) => tf.mul(tf.scalar(Math.PI), x), 1)).toEqual([Math.PI]);
    expect(at((x) => tf.mul(x, [[0.1], [1e-60], [1e60]]), 1)).toEqual([0.1, 1e-60, 1e60]);
    expect(at((x) => tf.mul(x, tf.tensor2d([0.1, 1 / 3], [1, 2])), 1)).toEqual([0.1, 1 / 3]);
    expect(at((x) => tf.mul(x, tf.div(1, 3)), 1)).toEqual([1 / 3]);
  });

  test('what was already float32 keeps that value', () => {
    const outside = tf.scalar(0.1);
    const fn: Traceable = (x) => [
      tf.mul(x, 0.1),
      tf.mul(x, Float32Array.of(0.1)),
      tf.mul(x, outside),
    ];
    expect(at(fn, 1)).toEqual([0.1, Math.fround(0.1), Math.fround(0.1)]);
  });

  test('small and large arguments survive', () => {
    expect(at(tf.expm1, 1e-12)[0] / Math.expm1(1e-12)).toBeCloseTo(1, 14);
    expect(at(tf.log1p, 1e-12)[0] / Math.log1p(1e-12)).toBeCloseTo(1, 14);
    expect(at((x) => tf.softmax(tf.concat([x, tf.neg(x)])), 800)).toEqual([1, 0]);
  });
});

test('inputs may be expressions, parameters and numbers', () => {
  const model = new Model();
  const [x, p] = [model.var('x'), model.param('p', 2)];
  const [product] = fromTf(tf.prod, [x.add(1), p, 0.1]);
  model.equal(product, 1);
  expect(model.solve().value(x)).toBeCloseTo(4, 7);
  p.set(5);
  expect(model.solve().value(x)).toBeCloseTo(1, 7);
});

test('a 10-64-64-1 network has exact derivatives, and can be optimised over', () => {
  const layers = [
    [10, 64],
    [64, 64],
    [64, 1],
  ].map((shape, k) => tf.randomNormal(shape, 0, 0.2, 'float32', k + 1));
  const network = (x: tf.Tensor) =>
    layers.reduce((h, w) => tf.tanh(tf.matMul(h, w)), tf.expandDims(x));
  const model = new Model();
  const x = model.vars(10, { start: 0.1 });
  model.minimize(sumSquares(x)).equal(fromTf(network, x)[0], 0.5);
  assertDerivatives(model, { tfjs: false });
  const result = model.solve();
  expect(result.status).toBe('optimal');
  expect(network(tf.tensor1d(result.x)).dataSync()[0]).toBeCloseTo(0.5, 5);
});

describe("the host's tfjs", () => {
  function expectUntouched(work: () => void) {
    const [memory, backend, { platform }] = [tf.memory(), tf.backend(), tf.env()];
    work();
    expect(tf.memory()).toEqual(memory);
    expect(tf.backend()).toBe(backend);
    expect(tf.env().platform).toBe(platform);
    expect(tf.tidy(() => tf.mul(bias, 10).arraySync())).toEqual([3, -2]);
  }

  test('keeps its tensors, even those that pass through unchanged', () => {
    const outside = tf.tensor1d([1, 2]);
    expectUntouched(() => {
      fromTf(
        (x) =>
          tf.tidy(() =>
            tf.add(
              tf.reshape(
                tf.tidy(() => outside),
                [2, 1],
              ),
              tf.mul(x, bias),
            ),
          ),
        [1, 2],
      );
    });
    expect(outside.arraySync()).toEqual([1, 2]);
  });

  test('a variable counts with the value that it had', () => {
    const factor = tf.variable(tf.scalar(2));
    const outputs = fromTf((x) => tf.mul(x, factor), new Model().vars(1));
    factor.assign(tf.scalar(5));
    factor.dispose();
    expect(valuesOf(outputs, [3])).toEqual([6]);
  });

  test('calls nest', () => {
    const [x] = new Model().vars(1);
    let inner: Expression[] = [];
    const outer = fromTf((t) => ((inner = fromTf(tf.neg, [sin(x)])), tf.mul(t, 0.1)), [x]);
    expect(valuesOf([...inner, ...outer], [1])).toEqual([-Math.sin(1), 0.1]);
  });

  const disposed = tf.scalar(1);
  disposed.dispose();
  test.each<[RegExp, (x: tf.Tensor1D) => unknown]>([
    [/kernel TopK/, (x) => tf.topk(x).values],
    [/kernel Conv2D/, (x) => tf.conv1d(tf.reshape<tf.Rank.R2>(x, [2, 1]), [[[1]]], 1, 'same')],
    [/dataSync/, (x) => tf.scalar(x.dataSync()[0])],
    [/data or array/, (x) => (x.data(), x)],
    [/data or array/, async (x) => tf.tensor(await x.array())],
    [/returns a promise/, async (x) => x],
    [/returns undefined/, () => undefined],
    [/indices of gather/, (x) => tf.gather(x, tf.cast(x, 'int32'))],
    [/assign or dispose/, (x) => bias.assign(x)],
    [/assign or dispose/, () => bias.dispose()],
    [/creates a tfjs variable/, (x) => tf.variable(x)],
    [/disposed tensor/, (x) => tf.add(x, disposed)],
    [/constant NaN/, (x) => tf.dot(x, [1, NaN])],
    [/type string/, () => tf.scalar('a')],
  ])('is untouched by the refusal %s', (message, fn) => {
    const call = () => fromTf(fn as Traceable, new Model().vars(2));
    expectUntouched(() => {
      expect(call).toThrow(ModelError);
      expect(call).toThrow(message);
    });
  });

  test("is untouched by the function's own errors, which pass through", () => {
    const x = new Model().vars(SIZE);
    expectUntouched(() => {
      expect(() => fromTf((t) => tf.add(t, [1, 2]), x)).toThrow(/broadcast/);
      expect(() => fromTf((t) => tf.matMul(matrix(t), matrix(t)), x)).toThrow(/inner sizes/);
      expect(() => fromTf((t) => tf.gather(t, [SIZE]), x)).toThrow(/index 12/);
      expect(() => fromTf((t) => tf.slice(t, 10, 3), x)).toThrow(/overflow/);
      expect(() => fromTf((t) => tf.tile(t, [1e8]), x)).toThrow(LimitError);
    });
  });
});

test('bad arguments are refused', () => {
  expect(() => fromTf(undefined as never, [1])).toThrow(/first argument of fromTf/);
  expect(() => fromTf(tf.sum, [1, NaN])).toThrow(/Item 1 of fromTf/);
  expect(() => fromTf(tf.sum, new Model().var() as never)).toThrow(/must be an array/);
});
