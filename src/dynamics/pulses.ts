import type { Expression } from '../expression/expression.js';
import { Op } from '../operators/operators.js';

/** A pulse that is wider than this share of the duration cannot fall between the points of a first mesh. */
const WIDEST = 1 / 16;
/** Each break lies this many times nearer to the centre than the last, down to about 1e-8 of the duration. */
const GRADING = 4;
const MOST_GRADES = 12;
/** A function is resolved at the distance within which it makes less than this share of its change. */
const MOST_OF_CHANGE = 0.75;

/** A function of the time alone, by the share of the duration. */
export type OfShare = (share: number) => number;

/**
 * Breaks that close in on each smooth pulse or step, such as exp(−((t − 7) / 0.01)²). Its centre is where some
 * function inside it changes sign. `nodes` are smooth functions of the time alone, each after its operands.
 */
export function pulseBreaks(
  nodes: readonly Expression[],
  functionOf: (node: Expression) => OfShare,
): number[] {
  const centres = new Map<Expression, number[]>();
  return nodes.flatMap((node) => {
    const valueAt = functionOf(node);
    const operands = Array.from({ length: node.arity }, (_, k) => node.operand(k));
    const inner = [...new Set(operands.flatMap((operand) => centres.get(operand) ?? []))];
    const sideAt: OfShare = (share) => Number(valueAt(share) > 0);
    centres.set(node, sideAt(0) === sideAt(1) ? inner : [...inner, changeOf(sideAt, 0, 1)]);
    // A sum has no pulse that its terms lack.
    if (node.op === Op.Sum || node.op === Op.Add || node.op === Op.Sub) return [];
    return inner.flatMap((centre) => breaksAround(centre, valueAt));
  });
}

/** Where a function that differs at two shares leaves its first value, by bisection. */
export function changeOf(pieceAt: OfShare, low: number, high: number): number {
  const piece = pieceAt(low);
  while (high - low > Number.EPSILON) {
    if (pieceAt((low + high) / 2) === piece) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return high;
}

function breaksAround(centre: number, valueAt: OfShare): number[] {
  const breaks = [-WIDEST, WIDEST].flatMap((reach) => {
    const changeAt = (distance: number): number =>
      Math.abs(valueAt(centre + distance) - valueAt(centre));
    const distances = Array.from({ length: MOST_GRADES }, (_, k) => reach / GRADING ** (k + 1));
    const resolved = distances.findIndex(
      (distance) => !(changeAt(distance) > MOST_OF_CHANGE * changeAt(reach)),
    );
    return distances.slice(0, resolved).map((distance) => centre + distance);
  });
  return breaks.length > 0 ? [centre, ...breaks] : [];
}
