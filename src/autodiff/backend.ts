import type { backend_util, DataType, Tensor, TensorInfo } from '@tensorflow/tfjs-core';
import { KernelBackend } from '@tensorflow/tfjs-core/dist/backends/backend.js';
import type { Operation } from '../operators/operators.js';
import type { Algebra } from '../operators/record.js';
import { engine } from './host.js';

/** A tensor's data: a node for each element in row-major order, or one node for them all. */
interface Contents<Node> {
  readonly nodes: readonly Node[];
}

/**
 * A tfjs backend whose tensors hold nodes instead of numbers, and whose kernels make more nodes.
 * The data is its own id, so the garbage collector frees it.
 */
export class TracingBackend<Node> extends KernelBackend {
  constructor(readonly algebra: Algebra<Operation, Node>) {
    super();
  }

  nodesOf(tensor: TensorInfo): readonly Node[] {
    return (tensor.dataId as Contents<Node>).nodes;
  }

  /** A kernel's result. */
  output(nodes: readonly Node[], shape: number[], dtype: DataType): TensorInfo {
    return { dataId: { nodes }, shape, dtype };
  }

  /** Unlike `tf.tensor`, this does not round constants to float32. */
  tensor(nodes: readonly Node[], shape: number[], dtype: DataType = 'float32'): Tensor {
    return engine().makeTensorFromTensorInfo(this.output(nodes, shape, dtype), this);
  }

  override write(values: backend_util.BackendValues): Contents<Node> {
    return { nodes: Array.from(values as Float32Array, (value) => this.algebra.constant(value)) };
  }

  override disposeData(): boolean {
    return false;
  }

  override incRef(): void {}

  override numDataIds(): number {
    return 0;
  }
}
