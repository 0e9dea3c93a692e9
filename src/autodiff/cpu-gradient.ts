import * as tf from '@tensorflow/tfjs-core';
import { MathBackendCPU } from '@tensorflow/tfjs-backend-cpu';
import { erfGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Erf_grad.js';
import { sigmoidGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Sigmoid_grad.js';
import { tanhGradConfig } from '@tensorflow/tfjs-core/dist/gradients/Tanh_grad.js';
import type { Constant, Expression, Sum } from '../expression/expression.js';
import { Op, type LeafOp } from '../operators/operators.js';
import type { Parameter, Variable } from '../expression/symbols.js';
import { topologicalOrder } from '../expression/traverse.js';
import { withBackend } from './engine.js';
import { TFJS_RULES } from './tfjs-rules.js';

const RULES = [...TFJS_RULES, erfGradConfig, sigmoidGradConfig, tanhGradConfig];

const read = (tensor: tf.Tensor): number => tensor.dataSync()[0];
const truth = (holds: boolean): tf.Tensor => tf.scalar(holds ? 1 : 0);

type TensorFunction = (...operands: tf.Tensor[]) => tf.Tensor;

/** Branches are taken by value, so that NaN in the other one stays off the path to the result. */
const TENSOR_FUNCTIONS: Readonly<Record<Exclude<Op, LeafOp | Op.Sum>, TensorFunction>> = {
  [Op.Select]: (a, b, c) => (read(a) !== 0 ? b : c),
  [Op.Min]: (a, b) => (read(a) <= read(b) ? a : b),
  [Op.Max]: (a, b) => (read(a) >= read(b) ? a : b),
  [Op.Less]: (a, b) => truth(read(a) < read(b)),
  [Op.LessEqual]: (a, b) => truth(read(a) <= read(b)),
  [Op.Equal]: (a, b) => truth(read(a) === read(b)),
  [Op.Floor]: (a) => tf.scalar(Math.floor(read(a))),
  [Op.Detach]: (a) => tf.scalar(read(a)),
  [Op.Add]: tf.add,
  [Op.Sub]: tf.sub,
  [Op.Mul]: tf.mul,
  [Op.Div]: tf.div,
  [Op.Pow]: tf.pow,
  [Op.Atan2]: tf.atan2,
  [Op.Neg]: tf.neg,
  [Op.Abs]: tf.abs,
  [Op.Sqrt]: tf.sqrt,
  [Op.Exp]: tf.exp,
  [Op.Log]: tf.log,
  [Op.Log10]: (a) => tf.mul(tf.log(a), Math.LOG10E),
  [Op.Sin]: tf.sin,
  [Op.Cos]: tf.cos,
  [Op.Tan]: tf.tan,
  [Op.Asin]: tf.asin,
  [Op.Acos]: tf.acos,
  [Op.Atan]: tf.atan,
  [Op.Sinh]: tf.sinh,
  [Op.Cosh]: tf.cosh,
  [Op.Tanh]: tf.tanh,
  [Op.Asinh]: tf.asinh,
  [Op.Acosh]: tf.acosh,
  [Op.Atanh]: tf.atanh,
  [Op.Erf]: tf.erf,
  [Op.Sigmoid]: tf.sigmoid,
  [Op.Softplus]: tf.softplus,
};

/**
 * The gradient in x by ordinary tfjs operations on its CPU backend, so in float32. It shares
 * nothing with tracing and compiling, which makes it a check on both.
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
  if (node.op !== Op.Sum) {
    return TENSOR_FUNCTIONS[node.op as keyof typeof TENSOR_FUNCTIONS](...operands);
  }
  const { weights, offset } = node as Sum;
  return operands.reduce(
    (total, term, i) => tf.add(total, weights ? tf.mul(term, weights[i]) : term),
    tf.scalar(offset),
  );
}
