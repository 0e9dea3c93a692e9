import { Op, OPERATORS, type Operation, type UnaryOperation } from '../operators/operators.js';
import { elementary, elementaryDomain, mayHoldPole } from './elementary.js';
import { EMPTY, Interval, NON_NEGATIVE, point, REALS, ZERO } from './interval.js';
import type { Node } from './program.js';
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

/** x·log x is least at 1/e. */
const ENTROPY_TROUGH: Interval = new Interval(libraryDown(1 / Math.E), libraryUp(1 / Math.E));

export function isCurve({ op }: Node): boolean {
  return op > Op.Equal;
}

export function isSquare({ op, constant }: Node): boolean {
  return op === Special.Power && constant.lower === 2 && constant.upper === 2;
}

/** The closure of the set on which the curve is defined. */
export function domainOf({ op, constant }: Node): Interval {
  if (op === Special.Power) return isWhole(constant) ? REALS : NON_NEGATIVE;
  return op === Special.Entropy ? NON_NEGATIVE : elementaryDomain(op as UnaryOperation);
}

export function curveOver({ op, constant }: Node, x: Interval): Interval {
  if (x.isEmpty) return EMPTY;
  if (op === Special.Power) return power(x, constant);
  return op === Special.Entropy ? entropy(x) : elementary(op as UnaryOperation, x);
}

export function slopeOver({ op, constant }: Node, x: Interval): Interval {
  return partialsOf(op as Operation).first([x, constant])[0];
}

export function curvatureOver({ op, constant }: Node, x: Interval): Interval {
  return partialsOf(op as Operation).second([x, constant])[0];
}

export function regularityOver(curve: Node, x: Interval): Regularity {
  const { op, constant } = curve;
  const domain = domainOf(curve);
  if (!x.isWithin(domain)) return Regularity.Partial;
  if (op === Special.Power) {
    if (constant.lower < 0 && x.has(0)) return Regularity.Partial;
  } else if (op !== Special.Entropy) {
    const { poles, smoothness } = OPERATORS[op as UnaryOperation];
    if (mayHoldPole(x, poles)) return Regularity.Partial;
    if (smoothness === 'jumps' && !curveOver(curve, x).isPoint) return Regularity.Defined;
    if (smoothness === 'kink' && x.has(0)) return Regularity.Continuous;
  }
  const isAtEdge =
    (x.lower === domain.lower && x.lower > -Infinity) ||
    (x.upper === domain.upper && x.upper < Infinity);
  return isAtEdge ? Regularity.Continuous : Regularity.Smooth;
}

/** Holds the part of x that the curve takes into y. Some curves narrow x only to their domain. */
export function preimageOf(curve: Node, y: Interval, x: Interval): Interval {
  const { op, constant } = curve;
  if (op === Special.Power) return powerPreimage(y, constant, x);
  if (op === Special.Entropy) return x.intersect(NON_NEGATIVE);
  if (op === Op.Log10) return x.intersect(power(point(10), y));
  if (op === Op.Floor) return x.intersect(y.add(new Interval(0, 1)));
  const { inverse, monotonicity } = OPERATORS[op as UnaryOperation];
  const defined = x.intersect(domainOf(curve));
  if (inverse === undefined) return defined;
  const undone = elementary(inverse, y);
  const part = defined.intersect(undone);
  const isEven = monotonicity === 'valley' || monotonicity === 'hill';
  return isEven ? part.hull(defined.intersect(undone.neg())) : part;
}

function entropy(given: Interval): Interval {
  const x = given.intersect(NON_NEGATIVE);
  if (x.isEmpty) return EMPTY;
  const at = (value: number): Interval =>
    value === 0 ? ZERO : elementary(Op.Log, point(value)).scale(value);
  const ends = at(x.lower).hull(at(x.upper));
  return x.intersect(ENTROPY_TROUGH).isEmpty ? ends : ends.hull(ENTROPY_TROUGH.neg());
}
