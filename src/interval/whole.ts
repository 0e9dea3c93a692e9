import { Op } from '../operators/operators.js';
import { Interval, point } from './interval.js';
import { Special } from './partials.js';
import { isWhole } from './powers.js';
import type { Node } from './program.js';

/** A value this near a whole number counts as that, since users' data are rounded. */
export const WHOLE_TOLERANCE = 1e-6;

/** Past this, the sum of two whole numbers may not be exact. */
export const LARGEST_WHOLE = 2 ** 52;
/** A remainder below this share of the largest value is rounding. */
const SLIGHT = 1e-10;
/** Any numbers have a common step that is this much finer than the largest of them. */
const FINEST_STEP = 1e-7;

/** The whole numbers of a range, as one. It is empty if there are none. */
export function wholePart({ lower, upper }: Interval): Interval {
  // Adding 0 turns −0 into 0.
  return new Interval(Math.ceil(lower - WHOLE_TOLERANCE) + 0, Math.floor(upper + WHOLE_TOLERANCE));
}

/** 1 for each node that is whole wherever the `integers` are. */
export function wholeNodes(nodes: readonly Node[], integers: readonly number[]): Uint8Array {
  const flags = new Uint8Array(nodes.length);
  for (const j of integers) flags[j] = 1;
  nodes.forEach(({ op, operands, weights, constant }, k) => {
    const keepsWhole =
      op === Op.Mul ||
      op === Op.Max ||
      op === Op.Abs ||
      (op === Special.Power && isWhole(constant) && constant.lower > 0) ||
      (op === Op.Sum && operands.length > 0 && isWhole(constant) && weights.every(isWhole));
    if (keepsWhole && operands.every((operand) => flags[operand])) flags[k] = 1;
  });
  return flags;
}

/** A whole sum moves in steps of its weights' common divisor, so 2a + 4b is never 7. */
export function reachablePart({ weights, constant }: Node, limit: Interval): Interval {
  const step = point(
    weights.reduce((common, { magnitude }) => commonStep(common, magnitude, 0), 0) || 1,
  );
  const counts = wholePart(limit.sub(constant).div(step));
  return counts.isEmpty ? counts : counts.mul(step).add(constant);
}

/** What all the values are nearly whole multiples of, unless that is too fine to mean anything. It is 0 if they all are. */
export function commonStepOf(values: readonly number[]): number | undefined {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const step = values.reduce(
    (common, value) => commonStep(common, Math.abs(value), SLIGHT * largest),
    0,
  );
  return step >= FINEST_STEP * largest ? step : undefined;
}

/** Euclid's algorithm, with remainders up to `slight` taken for 0. */
function commonStep(first: number, second: number, slight: number): number {
  let [a, b] = [first, second];
  while (b > slight) [a, b] = [b, Math.min(a % b, b - (a % b))];
  return a;
}
