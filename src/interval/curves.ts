import type { Operation } from '../autodiff/operations.js';
import { Op } from '../operators/operators.js';
import { DOMAINS, elementary, holdsPoleOfTan, type ElementaryOp } from './elementary.js';
import { EMPTY, Interval, NON_NEGATIVE, point, REALS, ZERO } from './interval.js';
import type { Node } from './network.js';
import { partialsOf, Special } from './partials.js';
import { isWhole, power, powerPreimage } from './powers.js';
import { libraryDown, libraryUp } from './rounding.js';

// A curve is a node with one operand that is not a sum.

/** How a function behaves throughout a box, from best to worst. */
export enum Regularity {
  /** Twice differentiable. */
  Smooth,
  /** May have a kink, or touch its domain's edge. */
  Continuous,
  /** May jump. */
  Defined,
  /** May be undefined. */
  Partial,
}

const INVERSES: Readonly<Partial<Record<Node['op'], ElementaryOp>>> = {
  [Op.Exp]: Op.Log,
  [Op.Log]: Op.Exp,
  [Op.Sinh]: Op.Asinh,
  [Op.Asinh]: Op.Sinh,
  [Op.Tanh]: Op.Atanh,
  [Op.Atanh]: Op.Tanh,
  [Op.Asin]: Op.Sin,
  [Op.Acos]: Op.Cos,
  [Op.Acosh]: Op.Cosh,
  [Op.Atan]: Op.Tan,
};
/** x·log x is least at 1/e. */
const ENTROPY_TROUGH: Interval = new Interval(libraryDown(1 / Math.E), libraryUp(1 / Math.E));

export function isCurve({ op }: Node): boolean {
  return op > Op.Equal;
}

/** The closure of the set on which the curve is defined. */
export function domainOf({ op, constant }: Node): Interval {
  if (op === Special.Power) return isWhole(constant) ? REALS : NON_NEGATIVE;
  return op === Special.Entropy ? NON_NEGATIVE : (DOMAINS[op as ElementaryOp] ?? REALS);
}

export function curveOver({ op, constant }: Node, x: Interval): Interval {
  if (x.isEmpty) return EMPTY;
  if (op === Special.Power) return power(x, constant);
  return op === Special.Entropy ? entropy(x) : elementary(op as ElementaryOp, x);
}

export function slopeOver({ op, constant }: Node, x: Interval): Interval {
  return partialsOf(op as Operation).first([x, constant])[0];
}

export function bendOver({ op, constant }: Node, x: Interval): Interval {
  return partialsOf(op as Operation).second([x, constant])[0];
}

export function regularityOver(curve: Node, x: Interval): Regularity {
  const { op, constant } = curve;
  const domain = domainOf(curve);
  if (!x.isWithin(domain)) return Regularity.Partial;
  if (op === Op.Floor) return curveOver(curve, x).isPoint ? Regularity.Smooth : Regularity.Defined;
  if (op === Op.Abs) return x.has(0) ? Regularity.Continuous : Regularity.Smooth;
  if (op === Op.Tan && holdsPoleOfTan(x)) return Regularity.Partial;
  if (op === Special.Power && constant.lower < 0 && x.has(0)) return Regularity.Partial;
  const isAtEdge =
    (x.lower === domain.lower && x.lower > -Infinity) ||
    (x.upper === domain.upper && x.upper < Infinity);
  if (!isAtEdge) return Regularity.Smooth;
  const hasPoleAtEdge = op === Op.Log || op === Op.Log10 || op === Op.Atanh;
  return hasPoleAtEdge ? Regularity.Partial : Regularity.Continuous;
}

/** Holds the part of x that the curve takes into y. Some curves narrow x only to their domain. */
export function preimageOf(curve: Node, y: Interval, x: Interval): Interval {
  const { op, constant } = curve;
  if (op === Special.Power) return powerPreimage(y, constant, x);
  if (op === Op.Abs || op === Op.Cosh) {
    const sizes = op === Op.Abs ? y : elementary(Op.Acosh, y);
    return x.intersect(sizes).hull(x.intersect(sizes.neg()));
  }
  if (op === Op.Log10) return x.intersect(power(point(10), y));
  if (op === Op.Floor) return x.intersect(y.add(new Interval(0, 1)));
  const inverse = INVERSES[op];
  return x.intersect(domainOf(curve)).intersect(inverse ? elementary(inverse, y) : REALS);
}

function entropy(given: Interval): Interval {
  const x = given.intersect(NON_NEGATIVE);
  if (x.isEmpty) return EMPTY;
  const at = (value: number): Interval =>
    value === 0 ? ZERO : elementary(Op.Log, point(value)).scale(value);
  const ends = at(x.lower).hull(at(x.upper));
  return x.intersect(ENTROPY_TROUGH).isEmpty ? ends : ends.hull(ENTROPY_TROUGH.neg());
}
