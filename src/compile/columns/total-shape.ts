import type { Total } from '../../expression/total.js';
import type { Kernel } from '../kernels/kernel.js';
import type { Shape } from '../terms/shape.js';
import { RowLoop } from './loop.js';

/** With up to this many variables, the derivatives cost little more than the value's own functions. */
const FEW_VARIABLES = 8;

type Order = 0 | 1 | 2;

/** The numbers of the snapshot last loaded, which hold the columns. */
export interface Data {
  readonly parameters: Float64Array;
}

/** A total as one term. As a rule, a single pass over the rows serves its value and derivatives. */
export function totalShape(total: Total, varying: readonly number[], data: Data): Shape {
  const loop = new RowLoop(total, varying, 0);
  const { hessianPairs } = loop.program.curvature;
  const sums = loop.allocate(1 + varying.length + hessianPairs.length);
  const inputCount = total.terms.length;
  const isFused = varying.length <= FEW_VARIABLES;
  let knownOrder = -1;
  /** The highest order asked for at the last point, which the next is likely to need too. */
  let lastOrder = 2;
  let knownData: Float64Array | undefined;

  const kernelOf =
    (order: Order, first: number, count: number): Kernel =>
    (_from, _to, inputs, slots, scales, positions, target): void => {
      if (scales[0] === 0) return;
      if (knownData !== data.parameters) {
        loop.load((knownData = data.parameters));
        knownOrder = -1;
      }
      for (let k = 0; k < inputCount; k++)
        if (loop.setArgument(k, slots[inputs[k]])) knownOrder = -1;
      if (knownOrder < order) {
        const isNewPoint = knownOrder < 0;
        knownOrder = isNewPoint && isFused ? Math.max(order, lastOrder, 1) : order;
        loop.sum(knownOrder as Order, sums);
        if (isNewPoint) lastOrder = order;
      }
      lastOrder = Math.max(lastOrder, order);
      for (let j = 0; j < count; j++) target[positions[j]] += scales[0] * sums[first + j];
    };
  return {
    inputCount,
    hessianPairs,
    value: kernelOf(0, 0, 1),
    gradient: kernelOf(1, 1, varying.length),
    hessian: kernelOf(2, 1 + varying.length, hessianPairs.length),
  };
}
