import { Op, type BinaryOp, type Operation, type UnaryOperation } from '../operators/operators.js';
import { elementary } from './elementary.js';
import { EMPTY, Interval, ONE, ZERO } from './interval.js';
import { power } from './powers.js';
import { libraryDown, libraryUp } from './rounding.js';

export const UNDECIDED: Interval = new Interval(0, 1);

const BINARY_RULES: Readonly<Record<BinaryOp, (a: Interval, b: Interval) => Interval>> = {
  [Op.Add]: (a, b) => a.add(b),
  [Op.Sub]: (a, b) => a.sub(b),
  [Op.Mul]: (a, b) => a.mul(b),
  [Op.Div]: (a, b) => a.div(b),
  [Op.Pow]: power,
  [Op.Atan2]: atan2,
  [Op.Min]: (a, b) => new Interval(Math.min(a.lower, b.lower), Math.min(a.upper, b.upper)),
  [Op.Max]: (a, b) => new Interval(Math.max(a.lower, b.lower), Math.max(a.upper, b.upper)),
  [Op.Less]: (a, b) => verdict(a.upper < b.lower, a.lower >= b.upper),
  [Op.LessEqual]: (a, b) => verdict(a.upper <= b.lower, a.lower > b.upper),
  [Op.Equal]: (a, b) => verdict(a.isPoint && b.isWithin(a), a.intersect(b).isEmpty),
};

/** Encloses an operation over the operands at which it is defined. Any of them may be empty. */
export function enclose(op: Operation, a: Interval, b: Interval = a, c: Interval = a): Interval {
  // An undefined number compares as false.
  if (isComparison(op) && (a.isEmpty || b.isEmpty)) return ZERO;
  if (a.isEmpty) return EMPTY;
  if (op === Op.Select) return a.isZero ? c : a.has(0) ? b.hull(c) : b;
  if (op > Op.Equal) return elementary(op as UnaryOperation, a);
  return b.isEmpty ? EMPTY : BINARY_RULES[op as BinaryOp](a, b);
}

export function isComparison(op: number): boolean {
  return op >= Op.Less && op <= Op.Equal;
}

/** Whether the box of points (x, y) meets the negative x axis or the origin, where the angle jumps. */
export function meetsBranchCut(y: Interval, x: Interval): boolean {
  return y.has(0) && x.lower <= 0;
}

function verdict(isAlways: boolean, isNever: boolean): Interval {
  return isAlways ? ONE : isNever ? ZERO : UNDECIDED;
}

function atan2(y: Interval, x: Interval): Interval {
  if (meetsBranchCut(y, x)) {
    const reach = libraryUp(x.lower === 0 ? Math.PI / 2 : Math.PI);
    return new Interval(y.lower === 0 ? 0 : -reach, reach);
  }
  const corners = [y.lower, y.upper].flatMap((v) => [
    Math.atan2(v, x.lower),
    Math.atan2(v, x.upper),
  ]);
  return new Interval(libraryDown(Math.min(...corners)), libraryUp(Math.max(...corners)));
}
