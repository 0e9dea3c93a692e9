import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Interval, otherFactor, point, REALS } from '../../src/interval/interval.js';
import { enclose } from '../../src/interval/operations.js';
import { DerivedOp, Op, OPERATORS } from '../../src/operators/operators.js';
import { BINARY_OPS, UNARY_OPS } from './random-models.js';

const number = fc
  .oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer({ min: -1e9, max: 1e9 }).map((k) => k / 1.234567e8),
    fc.integer({ min: -6, max: 6 }).map((k) => k / 2),
    fc.integer({ min: -1e6, max: 1e6 }).map((k) => (k * Math.PI) / 2),
  )
  .map((value) => value + 0);

/** An interval and a number in it. */
const member = fc.tuple(number, number, number, fc.nat(7)).map(([a, b, c, shape]) => {
  const [low, value, high] = [a, b, c].sort((p, q) => p - q);
  const lower = [low, value, -Infinity, low][shape & 3];
  const upper = shape === 7 ? Infinity : shape & 4 ? value : high;
  return { range: new Interval(lower, upper), value };
});

/** A double as a whole multiple of 2⁻¹⁰⁷⁴. */
function exactly(value) {
  const [bits] = new BigUint64Array(Float64Array.of(Math.abs(value)).buffer);
  const [exponent, fraction] = [bits >> 52n, bits & (2n ** 52n - 1n)];
  const size = exponent === 0n ? fraction : (fraction + 2n ** 52n) << (exponent - 1n);
  return value < 0 ? -size : size;
}

function holdsRatio({ lower, upper }, numerator, denominator) {
  if (denominator < 0n) return holdsRatio({ lower, upper }, -numerator, -denominator);
  return (
    (lower === -Infinity || exactly(lower) * denominator <= numerator) &&
    (upper === Infinity || numerator <= exactly(upper) * denominator)
  );
}

test('arithmetic holds the exact result, not merely the rounded one', () => {
  const unit = 2n ** 1074n;
  fc.assert(
    fc.property(member, member, (a, b) => {
      const [p, q] = [exactly(a.value), exactly(b.value)];
      expect(holdsRatio(a.range.add(b.range), p + q, 1n)).toBe(true);
      expect(holdsRatio(a.range.sub(b.range), p - q, 1n)).toBe(true);
      expect(holdsRatio(a.range.mul(b.range), p * q, unit)).toBe(true);
      expect(holdsRatio(enclose(Op.Pow, a.range, point(3)), p ** 3n, unit ** 2n)).toBe(true);
      if (q !== 0n) expect(holdsRatio(a.range.div(b.range), p * unit, q)).toBe(true);
      const product = point(a.value).mul(point(b.value));
      expect(otherFactor(product, b.range, a.range).has(a.value)).toBe(true);
    }),
    { seed: 1, numRuns: 3000 },
  );
});

const everyOperation = [Op.Select, ...BINARY_OPS, ...UNARY_OPS, DerivedOp.TanhSlope];
test.each(everyOperation.map((op) => [Op[op] ?? DerivedOp[op], op]))(
  'the enclosure of %s holds every sampled value',
  (_, op) => {
    fc.assert(
      fc.property(member, member, member, (a, b, c) => {
        const value = OPERATORS[op].value(a.value, b.value, c.value);
        return !Number.isFinite(value) || enclose(op, a.range, b.range, c.range).has(value);
      }),
      { seed: 2, numRuns: 1500 },
    );
  },
);

describe('domains and poles', () => {
  const over = (op, lower, upper, second) => enclose(op, new Interval(lower, upper), second);

  test('a function is enclosed where it is defined', () => {
    expect(over(Op.Sqrt, -4, 4).lower).toBe(0);
    expect(over(Op.Sqrt, -4, 4).upper).toBeCloseTo(2, 12);
    expect(over(Op.Log, -1, 1).lower).toBe(-Infinity);
    expect(over(Op.Log, -2, -1).isEmpty).toBe(true);
    expect(over(Op.Log1p, -2, 1).lower).toBe(-Infinity);
    expect(over(Op.Log1p, -3, -2).isEmpty).toBe(true);
    expect(over(Op.Asin, 1.5, 2).isEmpty).toBe(true);
    expect(over(Op.Pow, -8, -1, point(1 / 3)).isEmpty).toBe(true);
  });

  test('a pole inside gives all the reals, and one at an end gives a half line', () => {
    expect(over(Op.Tan, 1, 2)).toEqual(REALS);
    expect(over(Op.Pow, -1, 1, point(-1))).toEqual(REALS);
    expect(over(Op.Pow, 0, 2, point(-1))).toEqual(new Interval(0.5, Infinity));
    expect(over(Op.Pow, -1, 2, point(-2))).toEqual(new Interval(0.25, Infinity));
  });

  test('enclosures are tight', () => {
    expect(over(Op.Sin, 0.5, 2).upper).toBe(1);
    expect(over(Op.Sin, 0.5, 2).lower).toBeCloseTo(Math.sin(0.5), 12);
    expect(over(Op.Pow, -2, 3, point(2))).toEqual(new Interval(0, 9));
    expect(over(Op.Exp, 1, 1).width).toBeLessThan(1e-13);
    expect(over(Op.Expm1, -Infinity, 0).lower).toBe(-1);
    expect(over(Op.Expm1, 1e-20, 1e-20).width).toBeLessThan(1e-33);
    expect(over(Op.Log1p, 1e-20, 1e-20).width).toBeLessThan(1e-33);
  });
});
