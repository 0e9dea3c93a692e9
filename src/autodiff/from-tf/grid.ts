import type { DataType } from '@tensorflow/tfjs-core';
import * as util from '@tensorflow/tfjs-core/dist/util_base.js';
import { LimitError } from '../../errors.js';
import type { Operand } from '../../expression/expression.js';

/** One operation with more elements or products than this would exhaust a default heap. */
const MAXIMUM_TERMS: number = 20_000_000;

/** What a traced tensor holds, in row-major order. */
export interface Grid {
  readonly items: readonly Operand[];
  readonly shape: number[];
  readonly dtype: DataType;
}

/** A kernel's inputs by tfjs's names for them. A list of tensors has the names 0, 1 … */
export type Inputs = Readonly<Record<string, Grid>>;

/** Each kernel declares its own attributes, so a table of them can promise none. */
export type Kernel = (inputs: Inputs, attributes: never) => Grid | Grid[];

export type Kernels = Readonly<Record<string, Kernel>>;

/** `item` must not keep or change its index, which is one array counting up. */
export function build(shape: number[], dtype: DataType, item: (index: number[]) => Operand): Grid {
  const size = util.sizeFromShape(shape);
  checkTerms(size);
  const items = new Array<Operand>(size);
  const index = shape.map(() => 0);
  for (let position = 0; position < size; position++) {
    items[position] = item(index);
    for (let axis = shape.length - 1; axis >= 0 && ++index[axis] === shape[axis]; axis--) {
      index[axis] = 0;
    }
  }
  return { items, shape, dtype };
}

/** Broadcasts: leading entries of the index are ignored, and so are those on an axis of size 1. */
export function at({ items, shape }: Grid, index: readonly number[]): Operand {
  const skipped = index.length - shape.length;
  let position = 0;
  for (let axis = 0; axis < shape.length; axis++) {
    if (shape[axis] !== 1) position = position * shape[axis] + index[skipped + axis];
  }
  return items[position];
}

/** A grid of the given shape, whose every element is the one of `x` that `source` points to. */
export function rearrange(x: Grid, shape: number[], source: (index: number[]) => number[]): Grid {
  return build(shape, x.dtype, (index) => at(x, source(index)));
}

export function transpose(x: Grid, order: readonly number[]): Grid {
  const inverse = x.shape.map((_, axis) => order.indexOf(axis));
  const shape = order.map((axis) => x.shape[axis]);
  return rearrange(x, shape, (index) => inverse.map((axis) => index[axis]));
}

/** The elements along `axes`, as one list for each index of the other axes. */
export function lanes(x: Grid, axes: readonly number[]): Operand[][] {
  const others = x.shape.map((_, axis) => axis).filter((axis) => !axes.includes(axis));
  const { items } = transpose(x, [...others, ...axes]);
  const [count, length] = [others, axes].map((some) =>
    util.sizeFromShape(some.map((axis) => x.shape[axis])),
  );
  return Array.from({ length: count }, (_, lane) =>
    items.slice(lane * length, (lane + 1) * length),
  );
}

/** Replaces each lane along an axis with another of the same length. */
export function mapLanes(x: Grid, axis: number, change: (lane: Operand[]) => Operand[]): Grid {
  const shape = [...x.shape.toSpliced(axis, 1), x.shape[axis]];
  const order = shape.slice(1).map((_, other) => other);
  const changed = { items: lanes(x, [axis]).flatMap(change), shape, dtype: x.dtype };
  return transpose(changed, order.toSpliced(axis, 0, order.length));
}

/** Checks an axis, which may count from the end. */
export function axisOf(axis: number, shape: number[]): number {
  return util.parseAxisParam(axis, shape)[0];
}

export function checkTerms(count: number): void {
  if (count <= MAXIMUM_TERMS) return;
  throw new LimitError(
    `An operation in fromTf has ${count} terms, above the limit of ${MAXIMUM_TERMS}.`,
  );
}
