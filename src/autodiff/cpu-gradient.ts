import * as tf from '@tensorflow/tfjs-core';
import { MathBackendCPU } from '@tensorflow/tfjs-backend-cpu';
import { erfGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Erf_grad.js';
import { sigmoidGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Sigmoid_grad.js';
import { tanhGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Tanh_grad.js';
import type { Constant, Expression, Sum } from '../expression/expression.js';
import {
  Op,
  OPERATORS,
  type Operation,
  type TfjsRules,
  type UnaryOp,
} from '../operators/operators.js';
import type { Parameter, Variable } from '../expression/symbols.js';
import { topologicalOrder } from '../expression/traverse.js';
import { withBackend } from './engine.js';
import { runKernel } from './kernels.js';
import { TFJS_RULES } from './tfjs-rules.js';

/** The kernels whose rules tracing replaces with a slope of our own. */
type ReplacedKernel = Exclude<
  TfjsRules[Operation],
  { gradient: string } | { kernel: undefined }
>['kernel'];

const REPLACED_RULES: Readonly<Record<ReplacedKernel, tf.GradConfig>> = {
  Erf: erfGradConfig,
  Sigmoid: sigmoidGradConfig,
  Tanh: tanhGradConfig,
};

const RULES = [...TFJS_RULES, ...Object.values(REPLACED_RULES)];

const read = (tensor: tf.Tensor): number => tensor.dataSync()[0];

type TensorFunction = (...operands: tf.Tensor[]) => tf.Tensor;

/** The operators that have a derivative but no kernel. */
type KernelLess = {
  [Code in UnaryOp]: TfjsRules[Code] extends { kernel: undefined; gradient: object } ? Code : never;
}[UnaryOp];

/** Branches are taken by value, so that NaN in the other one stays off the path to the result. */
const COMPOSITES: Record<KernelLess, TensorFunction> & Partial<Record<Operation, TensorFunction>> =
  {
    [Op.Select]: (a, b, c) => (read(a) !== 0 ? b : c),
    [Op.Min]: (a, b) => (read(a) <= read(b) ? a : b),
    [Op.Max]: (a, b) => (read(a) >= read(b) ? a : b),
    [Op.Log10]: (a) => tf.mul(tf.log(a), Math.LOG10E),
  };

/**
 * The gradient in x by ordinary tfjs operations on its CPU backend, so in float32. It neither
 * traces nor compiles, which makes it a check on both.
 */
export function gradientOnCpuBackend(
  expression: Expression,
  x: Float64Array,
  parameters: Float64Array,
): Float64Array {
  const gradient = new Float64Array(x.length);
  const order = topologicalOrder([expression]);
  const variables = order.filter((node): node is Variable => node.op === Op.Variable);
  if (variables.length === 0) return gradient;
  // `firstUse` would print an advertisement for the native backend.
  const backend = Object.assign(new MathBackendCPU(), { firstUse: false });
  withBackend('cpu', backend, RULES, () => {
    const sources = variables.map((variable) => tf.scalar(x[variable.index]));
    const tensors = new Map<Expression, tf.Tensor>(variables.map((v, i) => [v, sources[i]]));
    const forward = (): tf.Tensor => {
      for (const node of order) {
        if (node.op !== Op.Variable) tensors.set(node, evaluate(node, tensors, parameters));
      }
      return tensors.get(expression) as tf.Tensor;
    };
    const { grads } = tf.engine().gradients(forward, sources, undefined, true);
    variables.forEach(({ index }, i) => (gradient[index] = grads[i] ? read(grads[i]) : 0));
  });
  return gradient;
}

function evaluate(
  node: Expression,
  tensors: ReadonlyMap<Expression, tf.Tensor>,
  parameters: Float64Array,
): tf.Tensor {
  if (node.op === Op.Constant) return tf.scalar((node as Constant).value);
  if (node.op === Op.Parameter) return tf.scalar(parameters[(node as Parameter).index]);
  const operands = Array.from(
    { length: node.arity },
    (_, i) => tensors.get(node.operand(i)) as tf.Tensor,
  );
  if (node.op !== Op.Sum) return apply(node.op as Operation, operands);
  const { weights, offset } = node as Sum;
  return operands.reduce(
    (total, term, i) => tf.add(total, weights ? tf.mul(term, weights[i]) : term),
    tf.scalar(offset),
  );
}

function apply(op: Operation, operands: tf.Tensor[]): tf.Tensor {
  const { value, tfjs } = OPERATORS[op];
  if (tfjs.gradient !== 'zero') {
    return COMPOSITES[op]?.(...operands) ?? runKernel(tfjs.kernel as string, ...operands);
  }
  const [a, b, c] = operands.map(read);
  return tf.scalar(value(a, b, c));
}
