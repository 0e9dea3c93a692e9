import { engine, Tensor as TensorClass } from '@tensorflow/tfjs-core';
import { ModelError } from '../../errors.js';
import { describe, wrongValue } from '../../expression/checks.js';
import { toExpression, type Expression, type Operand } from '../../expression/expression.js';
import { collect, type List } from '../../expression/lists.js';
import { withBackend } from '../engine.js';
import { finite } from './arithmetic.js';
import { BACKEND_NAME, ExpressionBackend, gridOf, isTraced } from './backend.js';
import { registerKernels, tensorInfoOf } from './backend.js';
import type { Tensor, Tensor1D } from './host-types.js';

/**
 * Runs tfjs code once on expressions, and returns the elements of its result in row-major order.
 * Tensors that `fn` closes over become constants, with the values they have now.
 */
export function fromTf(
  fn: (x: Tensor1D) => Tensor | readonly Tensor[],
  inputs: List<Operand>,
): Expression[] {
  if (typeof fn !== 'function') {
    throw wrongValue('The first argument of fromTf', 'a function of a tensor', fn);
  }
  const items = collect('fromTf', inputs);
  registerKernels();
  const backend = new ExpressionBackend();
  return withBackend(BACKEND_NAME, backend, [], () => {
    const info = tensorInfoOf({ items, shape: [items.length], dtype: 'float32' });
    const x = engine().makeTensorFromTensorInfo(info, backend) as Tensor1D;
    const result = guarded(() => backend.literals.watch(() => fn(x)));
    // An async function's own failure is superseded by the refusal below.
    if (result instanceof Promise) result.catch(() => undefined);
    if (backend.refusal) throw backend.refusal;
    return [result].flat().flatMap(elementsOf);
  });
}

function elementsOf(tensor: unknown): Expression[] {
  if (tensor instanceof TensorClass)
    return gridOf(tensor).items.map((item) => toExpression(finite(item)));
  const found = tensor instanceof Promise ? 'a promise' : describe(tensor);
  throw new ModelError(`The function given to fromTf must return a tensor, but returns ${found}.`);
}

/** Refuses, before any harm is done, whatever would leave expressions in the host's own tensors. */
function guarded<T>(work: () => T): T {
  const host = engine();
  const { disposeTensor, makeVariable } = host;
  host.makeVariable = (): never => {
    throw new ModelError(
      'The function given to fromTf creates a tfjs variable. Create variables, and build layers, beforehand.',
    );
  };
  host.disposeTensor = (tensor: Tensor): void => {
    if (isTraced(tensor)) return disposeTensor.call(host, tensor);
    throw new ModelError(
      'The function given to fromTf calls assign or dispose on a tensor from outside, which it may only read.',
    );
  };
  try {
    return work();
  } catch (error) {
    throw missingKernel(error) ?? error;
  } finally {
    Object.assign(host, { disposeTensor, makeVariable });
  }
}

function missingKernel(cause: unknown): ModelError | undefined {
  const pattern = new RegExp(`^Kernel '(.+)' not registered for backend '${BACKEND_NAME}'`);
  const name = cause instanceof Error ? pattern.exec(cause.message)?.[1] : undefined;
  if (name === undefined) return undefined;
  return new ModelError(
    `fromTf does not support the tfjs kernel ${name}. If it does not depend on the inputs, ` +
      'compute it outside the function.',
  );
}
