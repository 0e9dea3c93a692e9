import type { GradConfig, Tensor } from '@tensorflow/tfjs-core';
import { mul } from '@tensorflow/tfjs-core/dist/ops/mul.js';
import { OPERATIONS } from '../operators/families.js';
import { OPERATORS, type Operation } from '../operators/operators.js';
import type { Algebra } from '../operators/record.js';
import type { TracingBackend } from './backend.js';
import { engine } from './host.js';
import { runKernel, tracedKernel } from './kernels.js';

const TRACED_TENSORS: Algebra<Operation, Tensor> = {
  constant(value: number): Tensor {
    const backend = engine().backend as TracingBackend<unknown>;
    return backend.tensor([backend.algebra.constant(value)], []);
  },
  apply: (op, ...operands) => runKernel(tracedKernel(op), ...operands),
};

/** The records' own slopes, as rules for tfjs's tape. */
export const CUSTOM_RULES: readonly GradConfig[] = OPERATIONS.flatMap((op): GradConfig[] => {
  const { gradient } = OPERATORS[op].tfjs;
  if (typeof gradient !== 'function') return [];
  const gradFunc: GradConfig['gradFunc'] = (dy, [x]) => ({
    x: () => mul(dy as Tensor, gradient(TRACED_TENSORS, x)),
  });
  return [{ kernelName: tracedKernel(op), inputsToSave: ['x'], gradFunc }];
});
