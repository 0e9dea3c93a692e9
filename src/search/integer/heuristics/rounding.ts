import { point } from '../../../interval/interval.js';
import type { Propagation } from '../../../interval/propagation.js';
import { clamp } from '../../../problem/vectors.js';

const PROPAGATION_ROUNDS = 3;

/**
 * Fixes these variables in turn at the whole numbers nearest to x that propagation allows. Returns
 * false, with the earlier ones still fixed, if one fits neither of its neighbours.
 */
export function* fixInTurn(
  propagation: Propagation,
  variables: readonly number[],
  x: ArrayLike<number>,
): Generator<undefined, boolean> {
  const { lows, highs } = propagation;
  for (const j of variables) {
    if (lows[j] === highs[j]) continue;
    const nearest = clamp(Math.round(x[j]), lows[j], highs[j]);
    const isUp = nearest === lows[j] || (nearest < highs[j] && x[j] > nearest);
    const before = propagation.save();
    const isFixed = [nearest, nearest + (isUp ? 1 : -1)].some((value) => {
      if (propagation.narrow(j, point(value)) && propagation.contract(Infinity, PROPAGATION_ROUNDS))
        return true;
      propagation.restore(before);
      return false;
    });
    if (!isFixed) return false;
    yield;
  }
  return true;
}
