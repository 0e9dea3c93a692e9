import type { backend_util, DataType, KernelFunc, Tensor, TensorInfo } from '@tensorflow/tfjs-core';
import { KernelBackend } from '@tensorflow/tfjs-core/dist/backends/backend.js';
import { ModelError } from '../../errors.js';
import type { Operand } from '../../expression/expression.js';
import { privateBackendName } from '../engine.js';
import { provideKernels } from '../host.js';
import { elementwiseKernels } from './elementwise.js';
import type { Grid, Kernel } from './grid.js';
import { Literals } from './literals.js';
import { reductionKernels } from './reductions.js';
import { shapeKernels } from './shapes.js';

export const BACKEND_NAME: string = privateBackendName('expressions');

/** A traced tensor's data, which is also its id, so the garbage collector frees it. */
class Contents {
  constructor(readonly items: readonly Operand[]) {}
}

/** A tfjs backend whose tensors hold expressions and doubles. */
export class ExpressionBackend extends KernelBackend {
  readonly literals: Literals = new Literals();
  /** Set by an asynchronous read, which has no way to throw to the caller of `fromTf`. */
  refusal: ModelError | undefined;

  override write(values: backend_util.BackendValues, _: number[], dtype: DataType): Contents {
    checkType(dtype);
    return new Contents(this.literals.restore(values as Float32Array));
  }

  override readSync(): never {
    throw refuseReading('dataSync, arraySync or print');
  }

  override read(): Promise<never> {
    this.refusal ??= refuseReading('data or array');
    return new Promise<never>(() => undefined);
  }

  override floatPrecision(): 32 {
    return 32;
  }

  override disposeData(): boolean {
    return false;
  }

  override incRef(): void {}

  override numDataIds(): number {
    return 0;
  }
}

export function isTraced(tensor: TensorInfo): boolean {
  return tensor.dataId instanceof Contents;
}

/** A tensor from outside is read where it lies, and neither moved nor shared. */
export function gridOf(tensor: Tensor): Grid {
  const { dataId, shape, dtype } = tensor;
  if (dataId instanceof Contents) return { items: dataId.items, shape, dtype };
  checkType(dtype);
  if (tensor.isDisposed) {
    throw new ModelError(
      `The function given to fromTf uses a disposed tensor of shape [${shape}].`,
    );
  }
  return { items: Array.from(tensor.dataSync()), shape, dtype };
}

export function tensorInfoOf({ items, shape, dtype }: Grid): TensorInfo {
  return { dataId: new Contents(items), shape, dtype };
}

/** Registers the kernels once. Nothing can select them, since the backend is never registered. */
export function registerKernels(): void {
  provideKernels(BACKEND_NAME, () => {
    // The tables are made only now, so that bundlers can leave them out.
    const kernels = Object.entries({
      ...elementwiseKernels(),
      ...reductionKernels(),
      ...shapeKernels(),
    });
    return Object.fromEntries(
      kernels.map(([name, kernel]): [string, KernelFunc] => [
        name,
        ({ inputs, attrs }): ReturnType<KernelFunc> => run(kernel, inputs, attrs),
      ]),
    );
  });
}

function run(kernel: Kernel, inputs: object, attributes: unknown): TensorInfo | TensorInfo[] {
  const grids: Record<string, Grid> = {};
  for (const [name, tensor] of Object.entries(inputs)) if (tensor) grids[name] = gridOf(tensor);
  const result = kernel(grids, attributes as never);
  return Array.isArray(result) ? result.map(tensorInfoOf) : tensorInfoOf(result);
}

function checkType(dtype: DataType): void {
  if (dtype === 'string' || dtype === 'complex64') {
    throw new ModelError(`fromTf does not support tensors of type ${dtype}.`);
  }
}

function refuseReading(calls: string): ModelError {
  return new ModelError(
    `The function given to fromTf reads a tensor's values (with ${calls}), but it runs on ` +
      'expressions, which have none yet. To choose by value, use tf.where.',
  );
}
