import type { TensorInfo } from '@tensorflow/tfjs-core';
import { assertParamsConsistent } from '@tensorflow/tfjs-core/dist/ops/concat_util.js';
import { prepareSplitSize } from '@tensorflow/tfjs-core/dist/ops/split_util.js';
import * as segment_util from '@tensorflow/tfjs-core/dist/ops/segment_util.js';
import * as slice_util from '@tensorflow/tfjs-core/dist/ops/slice_util.js';
import * as util from '@tensorflow/tfjs-core/dist/util_base.js';
import type * as tf from '@tensorflow/tfjs-core';
import { ModelError } from '../../errors.js';
import type { Operand } from '../../expression/expression.js';
import { at, axisOf, build, rearrange, transpose } from './grid.js';
import type { Grid, Inputs, Kernels } from './grid.js';

function reshape(x: Grid, wanted: number[]): Grid {
  const shape = util.inferFromImplicitShape(wanted, x.items.length);
  util.assert(
    util.sizeFromShape(shape) === x.items.length,
    () => `Error in reshape: the shape [${x.shape}] cannot become [${wanted}].`,
  );
  return { ...x, shape };
}

function expand(x: Grid, axis: number): Grid {
  return { ...x, shape: x.shape.toSpliced(axisOf(axis, [...x.shape, 1]), 0, 1) };
}

function slice({ x }: Inputs, attributes: tf.SliceAttrs): Grid {
  const [begin, size] = slice_util.parseSliceParams(infoOf(x), attributes.begin, attributes.size);
  slice_util.assertParamsValid(infoOf(x), begin, size);
  return rearrange(x, size, (index) => index.map((i, axis) => begin[axis] + i));
}

function stridedSlice({ x }: Inputs, attributes: tf.StridedSliceAttrs): Grid {
  const { begin, end, strides, finalShape } = slice_util.sliceInfo(
    x.shape,
    attributes.begin,
    attributes.end,
    attributes.strides ?? attributes.begin.map(() => 1),
    attributes.beginMask,
    attributes.endMask,
    attributes.ellipsisMask,
    attributes.newAxisMask,
    attributes.shrinkAxisMask,
  );
  const shape = strides.map((step, axis) =>
    Math.max(0, Math.ceil((end[axis] - begin[axis]) / step)),
  );
  const taken = rearrange(x, shape, (index) =>
    index.map((i, axis) => begin[axis] + i * strides[axis]),
  );
  return reshape(taken, finalShape);
}

function split(x: Grid, sizes: readonly number[], axis: number): Grid[] {
  let end = 0;
  return sizes.map((size) => {
    const start = (end += size) - size;
    return rearrange(x, x.shape.with(axis, size), (index) => index.with(axis, start + index[axis]));
  });
}

function unstack({ value }: Inputs, attributes: tf.UnpackAttrs): Grid[] {
  const axis = axisOf(attributes.axis, value.shape);
  const parts = split(value, new Array<number>(value.shape[axis]).fill(1), axis);
  return parts.map((part) => ({ ...part, shape: value.shape.toSpliced(axis, 1) }));
}

function concat(parts: readonly Grid[], givenAxis: number): Grid {
  const axis = axisOf(givenAxis, parts[0].shape);
  const shapes = parts.map((part) => part.shape);
  assertParamsConsistent(shapes, axis);
  const sources = parts.flatMap((part) =>
    Array.from({ length: part.shape[axis] }, (_, place) => ({ part, place })),
  );
  const { dtype } = parts.find((part) => part.dtype === 'float32') ?? parts[0];
  return build(shapes[0].with(axis, sources.length), dtype, (index) => {
    const { part, place } = sources[index[axis]];
    return at(part, index.with(axis, place));
  });
}

function gather({ x, indices }: Inputs, attributes: tf.GatherV2Attrs): Grid {
  const axis = axisOf(attributes.axis ?? 0, x.shape);
  const batchRank = attributes.batchDims ?? 0;
  const { outputShape } = segment_util.collectGatherOpShapeInfo(
    infoOf(x),
    infoOf(indices),
    axis,
    batchRank,
  );
  const end = axis + indices.shape.length - batchRank;
  return rearrange(x, outputShape, (index) => {
    const chosen = at(indices, [...index.slice(0, batchRank), ...index.slice(axis, end)]);
    const place = knownIndex('gather', chosen);
    util.assert(
      place >= 0 && place < x.shape[axis],
      () => `Error in gather: the index ${place} is not in [0, ${x.shape[axis] - 1}].`,
    );
    return index.toSpliced(axis, end - axis, place);
  });
}

function pad({ x }: Inputs, { paddings, constantValue }: tf.PadV2Attrs): Grid {
  const shape = x.shape.map((size, axis) => paddings[axis][0] + size + paddings[axis][1]);
  return build(shape, x.dtype, (index) => {
    const source = index.map((i, axis) => i - paddings[axis][0]);
    return source.every((i, axis) => i >= 0 && i < x.shape[axis]) ? at(x, source) : constantValue;
  });
}

function reverse({ x }: Inputs, { dims }: tf.ReverseAttrs): Grid {
  const axes = util.parseAxisParam(dims, x.shape);
  return rearrange(x, x.shape, (index) =>
    index.map((i, axis) => (axes.includes(axis) ? x.shape[axis] - 1 - i : i)),
  );
}

function tile({ x }: Inputs, { reps }: tf.TileAttrs): Grid {
  const shape = x.shape.map((size, axis) => size * reps[axis]);
  return rearrange(x, shape, (index) => index.map((i, axis) => i % x.shape[axis]));
}

function diagonal({ x }: Inputs): Grid {
  const size = x.items.length;
  const square = build([size, size], x.dtype, ([i, j]) => (i === j ? x.items[i] : 0));
  return { ...square, shape: [...x.shape, ...x.shape] };
}

function range(_: Inputs, { start, stop, step, dtype }: tf.RangeAttrs): Grid {
  // As in tfjs, the default step also counts down.
  const stride = stop < start && step === 1 ? -1 : step;
  const count = stop < start && step > 1 ? 0 : Math.max(0, Math.ceil((stop - start) / stride));
  return build([count], dtype, ([i]) => start + i * stride);
}

function oneHot({ indices }: Inputs, { depth, onValue, offValue, dtype }: tf.OneHotAttrs): Grid {
  return build([...indices.shape, depth], dtype, (index) =>
    knownIndex('oneHot', at(indices, index.slice(0, -1))) === index.at(-1) ? onValue : offValue,
  );
}

function knownIndex(call: string, index: Operand): number {
  if (typeof index === 'number') return index;
  throw new ModelError(`In fromTf, the indices of ${call} cannot depend on the inputs.`);
}

/** tfjs's helpers for shapes ask for a tensor, but read no data. */
function infoOf({ shape, dtype }: Grid): TensorInfo {
  return { dataId: {}, shape, dtype };
}

/** Kernels that move elements or make constants, and compute nothing from the inputs. */
export const shapeKernels = (): Kernels => ({
  Identity: ({ x }) => x,
  Reshape: ({ x }, { shape }: tf.ReshapeAttrs) => reshape(x, shape),
  ExpandDims: ({ input }, { dim }: tf.ExpandDimsAttrs) => expand(input, dim),
  Transpose: ({ x }, { perm }: tf.TransposeAttrs) => transpose(x, perm),
  Slice: slice,
  StridedSlice: stridedSlice,
  SplitV: ({ x }, attributes: tf.SplitVAttrs): Grid[] => {
    const axis = axisOf(attributes.axis, x.shape);
    return split(x, prepareSplitSize(infoOf(x), attributes.numOrSizeSplits, axis), axis);
  },
  Unpack: unstack,
  Concat: (parts, { axis }: tf.ConcatAttrs) => concat(Object.values(parts), axis),
  Pack: (parts, { axis }: tf.PackAttrs) =>
    concat(
      Object.values(parts).map((part) => expand(part, axis)),
      axis,
    ),
  GatherV2: gather,
  PadV2: pad,
  Reverse: reverse,
  Tile: tile,
  Diag: diagonal,

  Fill: (_, { shape, value, dtype }: tf.FillAttrs) => build(shape, dtype, () => Number(value)),
  ZerosLike: ({ x }) => build(x.shape, x.dtype, () => 0),
  OnesLike: ({ x }) => build(x.shape, x.dtype, () => 1),
  Range: range,
  LinSpace: (_, { start, stop, num }: tf.LinSpaceAttrs) =>
    build([num], 'float32', ([i]) => start + (i * (stop - start)) / Math.max(1, num - 1)),
  OneHot: oneHot,
});
