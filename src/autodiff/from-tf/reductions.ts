import type { DataType } from '@tensorflow/tfjs-core';
import { decodeEinsumEquation } from '@tensorflow/tfjs-core/dist/backends/einsum_util.js';
import { assertAndGetBroadcastShape } from '@tensorflow/tfjs-core/dist/ops/broadcast_util.js';
import * as util from '@tensorflow/tfjs-core/dist/util_base.js';
import type { _FusedMatMulAttrs, BatchMatMulAttrs } from '@tensorflow/tfjs-core';
import type { CumsumAttrs, EinsumAttrs, MaxAttrs, SumAttrs } from '@tensorflow/tfjs-core';
import type { Operand } from '../../expression/expression.js';
import { Op, type BinaryOp } from '../../operators/operators.js';
import { add, combine, div, combineAll, innerProduct, map, sub, total } from './arithmetic.js';
import { ACTIVATIONS, broadcast } from './elementwise.js';
import { at, axisOf, build, checkTerms, lanes, mapLanes } from './grid.js';
import type { Grid, Inputs, Kernel, Kernels } from './grid.js';

type Reduce = (lane: Operand[]) => Operand;

const largest: Reduce = (lane) => combineAll(Op.Max, lane, -Infinity);

function reduce(x: Grid, { axis, keepDims }: SumAttrs, rule: Reduce, dtype?: DataType): Grid {
  const axes = util.parseAxisParam(axis, x.shape);
  const shape = x.shape.flatMap((size, k) => (!axes.includes(k) ? [size] : keepDims ? [1] : []));
  return { items: lanes(x, axes).map(rule), shape, dtype: dtype ?? x.dtype };
}

function reducing(rule: Reduce, dtype?: DataType): Kernel {
  return ({ x }: Inputs, attributes: SumAttrs): Grid => reduce(x, attributes, rule, dtype);
}

function accumulating(op: BinaryOp, empty: number): Kernel {
  return ({ x }: Inputs, { axis, exclusive, reverse }: CumsumAttrs): Grid =>
    mapLanes(x, axisOf(axis, x.shape), (lane) => {
      const running: Operand[] = [empty];
      for (const item of reverse ? lane.toReversed() : lane) {
        running.push(combine(op, running[running.length - 1], item));
      }
      const kept = exclusive ? running.slice(0, -1) : running.slice(1);
      return reverse ? kept.reverse() : kept;
    });
}

/** The shift keeps exp from overflowing. It cancels, so it needs no derivative. */
function softmax(lane: Operand[]): Operand[] {
  const shift = map(Op.Detach, largest(lane));
  const weights = lane.map((item) => map(Op.Exp, sub(item, shift)));
  const whole = total(weights);
  return weights.map((weight) => div(weight, whole));
}

function matMul({ a, b }: Inputs, { transposeA, transposeB }: BatchMatMulAttrs): Grid {
  const [left, right] = [vectorsOf(a, !transposeA), vectorsOf(b, transposeB)];
  util.assert(
    left.length === right.length && a.shape.length >= 2 && b.shape.length >= 2,
    () => `Error in matMul: the inner sizes of the shapes [${a.shape}] and [${b.shape}] differ.`,
  );
  const batches = assertAndGetBroadcastShape(left.batches, right.batches);
  const shape = [...batches, left.count, right.count];
  checkTerms(util.sizeFromShape(shape) * left.length);
  return build(shape, a.dtype, (index) => {
    const batch = index.slice(0, -2);
    const [row, column] = index.slice(-2);
    return innerProduct(left.get(batch, row), right.get(batch, column));
  });
}

/** The rows, or the columns, of a batch of matrices. */
interface Vectors {
  readonly batches: number[];
  readonly count: number;
  readonly length: number;
  get(batch: number[], which: number): Operand[];
}

function vectorsOf(x: Grid, areRows: boolean): Vectors {
  const last = x.shape.length - 1;
  const [along, across] = areRows ? [last, last - 1] : [last - 1, last];
  const vectors = lanes(x, [along]);
  const shape = x.shape.toSpliced(along, 1);
  const places = { items: vectors.map((_, place) => place), shape, dtype: x.dtype };
  return {
    batches: shape.slice(0, -1),
    count: x.shape[across],
    length: x.shape[along],
    get: (batch, which) => vectors[at(places, [...batch, which]) as number],
  };
}

function fusedMatMul(inputs: Inputs, attributes: _FusedMatMulAttrs): Grid {
  const { bias, preluActivationWeights: alpha } = inputs;
  const product = matMul(inputs, attributes);
  const x = bias ? broadcast([product, bias], add) : product;
  const activate = ACTIVATIONS[attributes.activation ?? 'linear'];
  return activate({ x, alpha }, { alpha: attributes.leakyreluAlpha as number });
}

function einsum(inputs: Inputs, { equation }: EinsumAttrs): Grid {
  const grids = Object.values(inputs);
  // tfjs numbers the result's dimensions first, and then those that are summed.
  const { allDims, summedDims, idDims } = decodeEinsumEquation(equation, grids.length);
  const sizes = allDims.map(() => 0);
  idDims.forEach((dims, k) => dims.forEach((dim, axis) => (sizes[dim] = grids[k].shape[axis])));
  util.assert(
    idDims.every((dims, k) =>
      util.arraysEqual(
        dims.map((dim) => sizes[dim]),
        grids[k].shape,
      ),
    ),
    () => `Error in einsum: the shapes of the tensors do not fit "${equation}".`,
  );
  const products = build(sizes, grids[0].dtype, (index) => {
    const factors = grids.map((grid, k) =>
      at(
        grid,
        idDims[k].map((dim) => index[dim]),
      ),
    );
    return combineAll(Op.Mul, factors, 1);
  });
  return reduce(products, { axis: summedDims, keepDims: false }, total);
}

export const reductionKernels = (): Kernels => ({
  Sum: reducing(total),
  Mean: reducing((lane) => div(total(lane), lane.length), 'float32'),
  Prod: reducing((lane) => combineAll(Op.Mul, lane, 1)),
  Min: reducing((lane) => combineAll(Op.Min, lane, Infinity)),
  Max: ({ x }, { reductionIndices, keepDims }: MaxAttrs) =>
    reduce(x, { axis: reductionIndices, keepDims }, largest),
  All: reducing((lane) => combineAll(Op.Min, lane, 1)),
  Any: reducing((lane) => combineAll(Op.Max, lane, 0)),
  Cumsum: accumulating(Op.Add, 0),
  Cumprod: accumulating(Op.Mul, 1),
  Softmax: ({ logits }) => mapLanes(logits, logits.shape.length - 1, softmax),
  BatchMatMul: matMul,
  _FusedMatMul: fusedMatMul,
  Einsum: einsum,
});
