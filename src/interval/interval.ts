import { addDown, addUp, divideDown, divideUp, multiplyDown, multiplyUp } from './rounding.js';

/**
 * The real numbers from `lower` to `upper`. Each operation's result holds every true value, and
 * takes operands that are not empty.
 */
export class Interval {
  constructor(
    readonly lower: number,
    readonly upper: number,
  ) {}

  get isEmpty(): boolean {
    return this.lower > this.upper;
  }

  get isPoint(): boolean {
    return this.lower === this.upper;
  }

  get isZero(): boolean {
    return this.lower === 0 && this.upper === 0;
  }

  get isBounded(): boolean {
    return Number.isFinite(this.upper - this.lower);
  }

  /** Not rounded outward, so only for choices. */
  get width(): number {
    return this.upper - this.lower;
  }

  /** A number inside, if the interval is bounded. */
  get middle(): number {
    return Math.min(this.lower + 0.5 * (this.upper - this.lower), this.upper);
  }

  /** At least the distance from `middle` to either end. */
  get radius(): number {
    const { middle } = this;
    return Math.max(addUp(this.upper, -middle), addUp(middle, -this.lower));
  }

  get magnitude(): number {
    return Math.max(-this.lower, this.upper);
  }

  has(value: number): boolean {
    return this.lower <= value && value <= this.upper;
  }

  isWithin(other: Interval): boolean {
    return other.lower <= this.lower && this.upper <= other.upper;
  }

  intersect(other: Interval): Interval {
    if (this.isWithin(other)) return this;
    const lower = Math.max(this.lower, other.lower);
    const upper = Math.min(this.upper, other.upper);
    return lower > upper ? EMPTY : new Interval(lower, upper);
  }

  /** The least interval that holds both. Either may be `EMPTY`. */
  hull(other: Interval): Interval {
    return new Interval(Math.min(this.lower, other.lower), Math.max(this.upper, other.upper));
  }

  neg(): Interval {
    return new Interval(-this.upper, -this.lower);
  }

  abs(): Interval {
    return this.lower >= 0 ? this : new Interval(Math.max(0, -this.upper), this.magnitude);
  }

  add(other: Interval): Interval {
    return new Interval(addDown(this.lower, other.lower), addUp(this.upper, other.upper));
  }

  sub(other: Interval): Interval {
    return new Interval(addDown(this.lower, -other.upper), addUp(this.upper, -other.lower));
  }

  scale(factor: number): Interval {
    if (factor === 1) return this;
    return factor >= 0
      ? new Interval(multiplyDown(this.lower, factor), multiplyUp(this.upper, factor))
      : new Interval(multiplyDown(this.upper, factor), multiplyUp(this.lower, factor));
  }

  mul(other: Interval): Interval {
    const { lower: a, upper: b } = this;
    const { lower: c, upper: d } = other;
    if (a === b) return other.scale(a);
    if (c === d) return this.scale(c);
    if (a >= 0) return new Interval(multiplyDown(c < 0 ? b : a, c), multiplyUp(d < 0 ? a : b, d));
    if (b <= 0) return new Interval(multiplyDown(d < 0 ? b : a, d), multiplyUp(c < 0 ? a : b, c));
    return new Interval(
      Math.min(multiplyDown(a, d), multiplyDown(b, c)),
      Math.max(multiplyUp(a, c), multiplyUp(b, d)),
    );
  }

  /** Over the divisors other than 0. */
  div(other: Interval): Interval {
    const { lower: a, upper: b } = this;
    const { lower: c, upper: d } = other;
    if (other.isZero || (c < 0 && d > 0)) return this.isZero ? ZERO : REALS;
    if (c < 0) return this.neg().div(other.neg());
    return new Interval(divideDown(a, a < 0 ? c : d), divideUp(b, b < 0 ? d : c));
  }
}

export function point(value: number): Interval {
  return new Interval(value, value);
}

export const EMPTY: Interval = new Interval(Infinity, -Infinity);
export const REALS: Interval = new Interval(-Infinity, Infinity);
export const NON_NEGATIVE: Interval = new Interval(0, Infinity);
export const ZERO: Interval = point(0);
export const ONE: Interval = point(1);

/** The part of `range` whose product with some number in `factor` lies in `product`. */
export function otherFactor(product: Interval, factor: Interval, range: Interval): Interval {
  if (factor.has(0) && product.has(0)) return range;
  const within = (divisor: Interval): Interval => range.intersect(product.div(divisor));
  if (factor.lower >= 0 || factor.upper <= 0) return within(factor);
  return within(new Interval(factor.lower, 0)).hull(within(new Interval(0, factor.upper)));
}
