import { point } from '../../../interval/interval.js';
import type { Propagation } from '../../../interval/propagation.js';
import { clamp } from '../../../problem/vectors.js';
import { fractionOf } from '../integer-branching.js';

const PROPAGATION_ROUNDS = 3;
/** An interior-point solve leaves a variable about this far from its bound. */
const NEARLY_WHOLE = 1e-4;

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
  const fix = (group: readonly number[], valueOf: (j: number) => number): boolean => {
    const before = propagation.save();
    const isLeft =
      group.every((j) => propagation.narrow(j, point(valueOf(j)))) &&
      propagation.contract(Infinity, PROPAGATION_ROUNDS);
    if (!isLeft) propagation.restore(before);
    return isLeft;
  };
  // Most are whole already, and one propagation serves them all unless they conflict.
  fix(
    variables.filter((j) => fractionOf(x[j]) < NEARLY_WHOLE),
    (j) => Math.round(x[j]),
  );
  for (const j of variables) {
    if (lows[j] === highs[j]) continue;
    const nearest = clamp(Math.round(x[j]), lows[j], highs[j]);
    const isUp = nearest === lows[j] || (nearest < highs[j] && x[j] > nearest);
    if (!fix([j], () => nearest) && !fix([j], () => nearest + (isUp ? 1 : -1))) return false;
    yield;
  }
  return true;
}
