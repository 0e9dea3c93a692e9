import { EMPTY, Interval, NON_NEGATIVE, ONE } from './interval.js';
import { libraryDown, libraryUp, multiplyDown, multiplyUp } from './rounding.js';

/** Over the pairs at which the power is defined: a negative base needs a whole exponent. */
export function power(base: Interval, exponent: Interval): Interval {
  if (isWhole(exponent)) return wholePower(base, exponent.lower);
  if (base.lower < 0 && holdsWholeNumber(exponent)) {
    const { upper } = positivePower(base.abs(), exponent);
    return new Interval(-upper, upper);
  }
  const defined = base.intersect(NON_NEGATIVE);
  return defined.isEmpty ? EMPTY : positivePower(defined, exponent);
}

/** The part of `base` whose power lies in `result`. */
export function powerPreimage(result: Interval, exponent: Interval, base: Interval): Interval {
  const rootOf = (values: Interval): Interval => {
    const reachable = values.intersect(NON_NEGATIVE);
    return reachable.isEmpty ? EMPTY : positivePower(reachable, ONE.div(exponent));
  };
  const roots = rootOf(result);
  if (!isWhole(exponent)) return base.intersect(roots);
  const mirrored = exponent.lower % 2 === 0 ? roots : rootOf(result.neg());
  return base.intersect(roots).hull(base.intersect(mirrored.neg()));
}

export function isWhole(exponent: Interval): boolean {
  return exponent.isPoint && Number.isInteger(exponent.lower);
}

export function holdsWholeNumber({ lower, upper }: Interval): boolean {
  return Math.ceil(lower) <= upper;
}

function wholePower(base: Interval, exponent: number): Interval {
  if (exponent < 0) return ONE.div(wholePower(base, -exponent));
  if (exponent === 1) return base;
  const { lower, upper } = exponent % 2 === 0 ? base.abs() : base;
  if (exponent === 2) return new Interval(multiplyDown(lower, lower), multiplyUp(upper, upper));
  return new Interval(
    lower < 0 ? -repeated(-lower, exponent, multiplyUp) : repeated(lower, exponent, multiplyDown),
    upper < 0 ? -repeated(-upper, exponent, multiplyDown) : repeated(upper, exponent, multiplyUp),
  );
}

function repeated(base: number, count: number, multiply: (a: number, b: number) => number): number {
  let result = 1;
  for (let left = count, square = base; left > 0; left = Math.floor(left / 2)) {
    if (left % 2 === 1) result = multiply(result, square);
    if (left > 1) square = multiply(square, square);
  }
  return result;
}

/** The power is monotone in each operand, so its extremes are at the corners. */
function positivePower(base: Interval, exponent: Interval): Interval {
  const a = corner(base.lower, exponent.lower);
  const b = corner(base.upper, exponent.lower);
  const c = exponent.isPoint ? a : corner(base.lower, exponent.upper);
  const d = exponent.isPoint ? b : corner(base.upper, exponent.upper);
  const upper = base.isZero && exponent.lower > 0 ? 0 : libraryUp(Math.max(a, b, c, d));
  return new Interval(Math.max(0, libraryDown(Math.min(a, b, c, d))), upper);
}

function corner(base: number, exponent: number): number {
  // `Math.pow` has 1^∞ undefined, and gives −0 a sign.
  if (base === 1) return 1;
  return exponent === 0.5 ? Math.sqrt(Math.abs(base)) : Math.pow(Math.abs(base), exponent);
}
