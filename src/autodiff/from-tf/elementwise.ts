import type { DataType, backend_util } from '@tensorflow/tfjs-core';
import { assertAndGetBroadcastShape } from '@tensorflow/tfjs-core/dist/ops/broadcast_util.js';
import { SELU_SCALE, SELU_SCALEALPHA } from '@tensorflow/tfjs-core/dist/ops/selu_util.js';
import type { CastAttrs, ClipByValueAttrs, FusedBatchNormAttrs } from '@tensorflow/tfjs-core';
import type { Operand } from '../../expression/expression.js';
import { MODEL_OPERATIONS } from '../../operators/families.js';
import { Op, OPERATORS, type BinaryOp, type UnaryOp } from '../../operators/operators.js';
import { add, combine, div, less, map, mul, not, select, sub, total } from './arithmetic.js';
import { at, build, type Grid, type Inputs, type Kernel, type Kernels } from './grid.js';

type Rule = (...operands: Operand[]) => Operand;

const max: Rule = (a, b) => combine(Op.Max, a, b);
const min: Rule = (a, b) => combine(Op.Min, a, b);
const square: Rule = (x) => combine(Op.Pow, x, 2);
const floor: Rule = (x) => map(Op.Floor, x);
const ceil: Rule = (x) => map(Op.Neg, floor(map(Op.Neg, x)));
const truth: Rule = (x) => select(x, 1, 0);
const leaky: Rule = (x, slope) => select(less(0, x), x, mul(slope, x));
const elu: Rule = (x, scale) => select(less(0, x), x, mul(scale, sub(map(Op.Exp, x), 1)));

/** Applies a rule to grids that broadcast together. The type defaults to the last grid's. */
export function broadcast(grids: readonly Grid[], rule: Rule, dtype?: DataType): Grid {
  const shape = grids.map((grid) => grid.shape).reduce((a, b) => assertAndGetBroadcastShape(a, b));
  return build(shape, dtype ?? grids[grids.length - 1].dtype, (index) =>
    rule(...grids.map((grid) => at(grid, index))),
  );
}

function ofOne(rule: Rule, dtype?: DataType): (inputs: Inputs) => Grid {
  return ({ x }: Inputs): Grid => broadcast([x], rule, dtype);
}

function ofTwo(rule: Rule, dtype?: DataType): Kernel {
  return ({ a, b }: Inputs): Grid => broadcast([a, b], rule, dtype);
}

const real = (op: UnaryOp): ((inputs: Inputs) => Grid) => ofOne((x) => map(op, x), 'float32');
const pair = (op: BinaryOp, dtype?: DataType): Kernel => ofTwo((a, b) => combine(op, a, b), dtype);

function cast({ x }: Inputs, { dtype }: CastAttrs): Grid {
  if (dtype === 'bool') return broadcast([x], truth, dtype);
  if (dtype !== 'int32' || x.dtype !== 'float32') return { ...x, dtype };
  return broadcast([x], (item) => select(less(item, 0), ceil(item), floor(item)), dtype);
}

function batchNorm(inputs: Inputs, { varianceEpsilon }: FusedBatchNormAttrs): Grid {
  const { x, mean, variance, scale, offset } = inputs;
  const standard = broadcast([x, mean, variance], (item, centre, spread) =>
    div(sub(item, centre), map(Op.Sqrt, add(spread, varianceEpsilon))),
  );
  const scaled = scale ? broadcast([standard, scale], mul) : standard;
  return offset ? broadcast([scaled, offset], add) : scaled;
}

/** Those that a fused matMul can end with, by its names for them. */
export const ACTIVATIONS = {
  linear: ({ x }: Inputs): Grid => x,
  // With 0 first, the slope at the kink is 0, as in tfjs.
  relu: ofOne((x) => max(0, x)),
  relu6: ofOne((x) => min(6, max(0, x))),
  elu: ofOne((x) => elu(x, 1)),
  sigmoid: real(Op.Sigmoid),
  prelu: ({ x, alpha }: Inputs): Grid => broadcast([x, alpha], leaky),
  leakyrelu: ({ x }: Inputs, { alpha }: { alpha: number }): Grid =>
    broadcast([x], (item) => leaky(item, alpha)),
} satisfies Record<backend_util.Activation, Kernel>;

/** The kernels that are one of our operators. */
function operatorKernels(): Kernels {
  const kernels: Record<string, Kernel> = {};
  for (const op of MODEL_OPERATIONS) {
    const { arity, tfjs } = OPERATORS[op];
    if (tfjs.kernel === undefined || op === Op.Select) continue;
    kernels[tfjs.kernel] = arity === 1 ? real(op as UnaryOp) : pair(op as BinaryOp);
  }
  return kernels;
}

export const elementwiseKernels = (): Kernels => ({
  ...operatorKernels(),
  // Operators too, but their results have other types.
  Neg: ofOne((x) => map(Op.Neg, x)),
  Abs: ofOne((x) => map(Op.Abs, x)),
  Floor: ofOne(floor),
  Less: pair(Op.Less, 'bool'),
  LessEqual: pair(Op.LessEqual, 'bool'),
  Equal: pair(Op.Equal, 'bool'),

  AddN: (inputs) => broadcast(Object.values(inputs), (...terms) => total(terms)),
  SquaredDifference: ofTwo((a, b) => square(sub(a, b))),
  FloorDiv: ofTwo((a, b) => floor(div(a, b)), 'int32'),
  Mod: ofTwo((a, b) => sub(a, mul(b, floor(div(a, b))))),

  Square: ofOne(square),
  Reciprocal: ofOne((x) => div(1, x), 'float32'),
  Rsqrt: ofOne((x) => div(1, map(Op.Sqrt, x)), 'float32'),

  Relu: ACTIVATIONS.relu,
  Relu6: ACTIVATIONS.relu6,
  Elu: ACTIVATIONS.elu,
  Prelu: ACTIVATIONS.prelu,
  LeakyRelu: ACTIVATIONS.leakyrelu,
  Selu: ofOne((x) => mul(SELU_SCALE, elu(x, SELU_SCALEALPHA / SELU_SCALE))),
  ClipByValue: ({ x }, { clipValueMin, clipValueMax }: ClipByValueAttrs) =>
    broadcast([x], (item) => min(max(item, clipValueMin), clipValueMax)),
  FusedBatchNorm: batchNorm,

  Ceil: ofOne(ceil),
  Sign: ofOne((x) => sub(less(0, x), less(x, 0))),
  Step: ({ x }, { alpha }: { alpha: number }) =>
    broadcast([x], (item) => select(less(0, item), 1, alpha)),
  Greater: ofTwo((a, b) => less(b, a), 'bool'),
  GreaterEqual: ofTwo((a, b) => combine(Op.LessEqual, b, a), 'bool'),
  NotEqual: ofTwo((a, b) => not(combine(Op.Equal, a, b)), 'bool'),
  LogicalNot: ofOne(not),
  LogicalAnd: ofTwo((a, b) => select(a, b, 0)),
  LogicalOr: ofTwo((a, b) => select(a, 1, b)),
  Select: ({ condition, t, e }) =>
    broadcast([condition, t, e], select, t.dtype === 'float32' ? t.dtype : e.dtype),
  Cast: cast,
});
