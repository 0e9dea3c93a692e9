import type {
  DataType,
  KernelFunc,
  NamedAttrMap,
  NamedTensorMap,
  Tensor,
  TensorInfo,
} from '@tensorflow/tfjs-core';
import { isFlat, OPERATIONS } from '../operators/families.js';
import { Op, OPERATORS, type Operation } from '../operators/operators.js';
import type { Algebra } from '../operators/record.js';
import type { TracingBackend } from './backend.js';
import { privateBackendName } from './engine.js';
import { engine, provideKernels } from './host.js';

export const BACKEND_NAME: string = privateBackendName('trace');

/** What tfjs calls a kernel's inputs, by their number. */
const INPUT_NAMES: readonly (readonly string[])[] = [
  [],
  ['x'],
  ['a', 'b'],
  ['condition', 't', 'e'],
];

type ElementRule = <Node>(
  algebra: Algebra<Operation, Node>,
  operands: Node[],
  attrs: NamedAttrMap,
) => Node;

type Kernel = <Node>(
  backend: TracingBackend<Node>,
  inputs: TensorInfo[],
  attrs: NamedAttrMap,
) => TensorInfo;

/** The kernel that puts an operation on the tape. One with a slope of our own has its own name. */
export function tracedKernel(op: Operation): string {
  const { name, tfjs } = OPERATORS[op];
  return tfjs.gradient === 'tfjs' ? tfjs.kernel : `Sharpopt-${name}`;
}

export function runKernel(name: string, ...operands: Tensor[]): Tensor {
  const inputs: NamedTensorMap = {};
  INPUT_NAMES[operands.length].forEach((input, i) => (inputs[input] = operands[i]));
  return engine().runKernel(name, inputs);
}

/** Registers the kernels once. Nothing can select them, since the backend is never registered. */
export function registerKernels(): void {
  provideKernels(BACKEND_NAME, () => {
    const traced = OPERATIONS.filter((op) => !isFlat(op));
    const kernels = traced.map((op) => [
      tracedKernel(op),
      taking(OPERATORS[op].arity, elementwise(applying(op))),
    ]);
    return { ...Object.fromEntries(kernels), ...ruleKernels() };
  });
}

/** The further kernels that tfjs's gradient rules call. */
function ruleKernels(): Record<string, KernelFunc> {
  return {
    Identity: taking(1, (_, [x]) => ({ dataId: x.dataId, shape: x.shape, dtype: x.dtype })),
    Reshape: taking(1, (_, [x], { shape }) => ({
      dataId: x.dataId,
      shape: shape as number[],
      dtype: x.dtype,
    })),
    Cast: taking(1, (backend, [x], attrs) =>
      x.dtype === 'bool'
        ? elementwise(mask)(backend, [x], attrs)
        : { dataId: x.dataId, shape: x.shape, dtype: attrs.dtype as DataType },
    ),
    ZerosLike: taking(1, elementwise(zero)),
    Square: taking(1, elementwise(square)),
    Step: taking(1, elementwise(step)),
    Sigmoid: taking(1, elementwise(applying(Op.Sigmoid))),
    Less: taking(2, elementwise(applying(Op.Less), 'bool')),
    LessEqual: taking(2, elementwise(applying(Op.LessEqual), 'bool')),
    Greater: taking(2, elementwise(swapping(Op.Less), 'bool')),
    GreaterEqual: taking(2, elementwise(swapping(Op.LessEqual), 'bool')),
    LogicalNot: taking(1, elementwise(not, 'bool')),
  };
}

const zero: ElementRule = (algebra) => algebra.constant(0);
const square: ElementRule = (algebra, [x]) => algebra.apply(Op.Pow, x, algebra.constant(2));
const not: ElementRule = (algebra, [x]) => algebra.apply(Op.Equal, x, algebra.constant(0));
const mask: ElementRule = (algebra, [x]) =>
  algebra.apply(Op.Select, x, algebra.constant(1), algebra.constant(0));
const step: ElementRule = (algebra, [x], { alpha }) => {
  const positive = algebra.apply(Op.Less, algebra.constant(0), x);
  return algebra.apply(Op.Select, positive, algebra.constant(1), algebra.constant(alpha as number));
};

function applying(op: Operation): ElementRule {
  return (algebra, operands) => algebra.apply(op, ...operands);
}

function swapping(op: Operation): ElementRule {
  return (algebra, [a, b]) => algebra.apply(op, b, a);
}

/** For inputs that are scalars or share one shape. */
function elementwise(rule: ElementRule, dtype: DataType = 'float32'): Kernel {
  return <Node>(backend: TracingBackend<Node>, inputs: TensorInfo[], attrs: NamedAttrMap) => {
    const contents = inputs.map((input) => backend.nodesOf(input));
    const count = Math.max(...contents.map((nodes) => nodes.length));
    const result: Node[] = [];
    for (let i = 0; i < count; i++) {
      const operands = contents.map((nodes) => nodes[nodes.length === 1 ? 0 : i]);
      result.push(rule(backend.algebra, operands, attrs));
    }
    const { shape } = inputs.find((input) => input.shape.length > 0) ?? inputs[0];
    return backend.output(result, shape, dtype);
  };
}

function taking(arity: number, kernel: Kernel): KernelFunc {
  return ({ inputs, backend, attrs }) =>
    kernel(
      backend as TracingBackend<unknown>,
      INPUT_NAMES[arity].map((name) => inputs[name] as TensorInfo),
      attrs ?? {},
    );
}
