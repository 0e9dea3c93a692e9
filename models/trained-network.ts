// Trains a small network on tfjs's CPU backend to imitate a process, then finds the cheapest
// settings at which the network predicts a required yield.
import '@tensorflow/tfjs-backend-cpu';
import * as tf from '@tensorflow/tfjs-core';
import { fromTf, Model, sumSquares, type Parameter, type Variable } from 'sharpopt';

/** Predicts a yield for each row of settings. */
export type Network = (settings: tf.Tensor2D) => tf.Tensor;

export interface Design {
  readonly model: Model;
  readonly settings: Variable[];
  readonly required: Parameter;
}

const HIDDEN_UNITS = 8;
const SAMPLES = 100;
const EPOCHS = 500;

/** Stands in for experiments. Both settings run from 0 to 1. */
export function trueYield(heat: number, time: number): number {
  return 1 - Math.exp(-heat - 2 * time);
}

/** The seed fixes the samples and the first weights. */
export function train(seed: number = 1): Network {
  // Otherwise the CPU backend prints an advertisement in Node.
  tf.enableProdMode();
  const inputs = tf.randomUniform<tf.Rank.R2>([SAMPLES, 2], 0, 1, 'float32', seed);
  const targets = tf.tensor2d(inputs.arraySync().map(([heat, time]) => [trueYield(heat, time)]));
  const weights = [[2, HIDDEN_UNITS], [HIDDEN_UNITS], [HIDDEN_UNITS, 1], [1]].map((shape, k) =>
    tf.tidy(() => tf.variable(tf.randomNormal(shape, 0, 0.5, 'float32', seed + k + 1))),
  );
  const [w1, b1, w2, b2] = weights;
  const hidden = (x: tf.Tensor): tf.Tensor => tf.tanh(tf.add(tf.matMul(x, w1), b1));
  const output = (h: tf.Tensor): tf.Tensor => tf.add(tf.matMul(h, w2), b2);

  // tfjs-core alone registers no gradients, so this propagates the squared error back itself. With
  // the full @tensorflow/tfjs, call optimizer.minimize, or fit a tf.layers model.
  const optimizer = tf.train.adam(0.03);
  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    tf.tidy(() => {
      const h = hidden(inputs);
      const outer = tf.div(tf.sub(output(h), targets), SAMPLES);
      const inner = tf.mul(tf.matMul(outer, w2, false, true), tf.sub(1, tf.square(h)));
      optimizer.applyGradients([
        { name: w1.name, tensor: tf.matMul(inputs, inner, true) },
        { name: b1.name, tensor: tf.sum(inner, 0) },
        { name: w2.name, tensor: tf.matMul(h, outer, true) },
        { name: b2.name, tensor: tf.sum(outer, 0) },
      ]);
    });
  }
  optimizer.dispose();
  tf.dispose([inputs, targets]);
  return (settings) => output(hidden(settings));
}

export function design(network: Network, requiredYield: number): Design {
  const model = new Model();
  // The bounds keep the network where it has seen data.
  const settings = model.vars('setting', 2, { start: 0.5, lower: 0, upper: 1 });
  const required = model.param('required', requiredYield);
  const [predicted] = fromTf((x) => network(tf.expandDims(x)), settings);
  model.minimize(sumSquares(settings)).greaterEqual(predicted, required, { name: 'yield' });
  return { model, settings, required };
}

export default (): Model => design(train(), 0.75).model;
