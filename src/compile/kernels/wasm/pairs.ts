import { Op, OPERATORS, type Operation } from '../../../operators/operators.js';
import {
  bytesOf,
  get,
  set,
  Type,
  unsigned,
  whole,
  type Code,
  type ModuleWriter,
} from './encoding.js';

// Operations on two doubles at once. Rows spend most of their time in exp, log, sin and cos, so those
// are polynomials here, within a few roundings of Math's. Any other function is called for each lane.

const simd = (code: number, ...immediates: number[]): Code => [0xfd, unsigned(code), immediates];
const instruction =
  (code: number) =>
  (...operands: Code[]): Code => [operands, simd(code)];

export const pair = (value: number): Code => [simd(0x0c), bytesOf(value), bytesOf(value)];
export const loadBoth = (address: Code): Code => [address, simd(0x0a, 3, 0)];
export const loadSecond = (address: Code, first: Code): Code => [
  address,
  first,
  simd(0x57, 3, 0, 1),
];
export const storeLane = (address: Code, value: Code, lane: number): Code => [
  address,
  value,
  simd(0x5b, 3, 0, lane),
];
export const laneOf = (value: Code, lane: number): Code => [value, simd(0x21, lane)];
export const pairOf = (first: Code, second: Code): Code => [
  first,
  simd(0x14),
  second,
  simd(0x22, 1),
];

export const add = instruction(0xf0);
export const and = instruction(0x4e);
export const less = instruction(0x49);
const [sub, mul, div, min, max] = [0xf1, 0xf2, 0xf3, 0xf4, 0xf5].map(instruction);
const [abs, neg, sqrt, floor, nearest] = [0xec, 0xed, 0xef, 0x75, 0x94].map(instruction);
const [equal, unequal, atMost, or, xor, pick, areAll] = [
  0x47, 0x48, 0x4b, 0x50, 0x51, 0x52, 0xc3,
].map(instruction);
const [shiftUp, shiftDown] = [0xcb, 0xcd].map((code) => (value: Code, bits: number): Code => [
  value,
  whole(bits),
  simd(code),
]);

const INSTRUCTIONS: Partial<Record<Operation, (...operands: Code[]) => Code>> = {
  [Op.Add]: add,
  [Op.Sub]: sub,
  [Op.Mul]: mul,
  [Op.Div]: div,
  [Op.Min]: min,
  [Op.Max]: max,
  [Op.Abs]: abs,
  [Op.Neg]: neg,
  [Op.Floor]: floor,
  [Op.Sqrt]: sqrt,
  [Op.Detach]: (a) => a,
  [Op.Equal]: (a, b) => and(equal(a, b), pair(1)),
  [Op.Less]: (a, b) => and(less(a, b), pair(1)),
  [Op.LessEqual]: (a, b) => and(atMost(a, b), pair(1)),
  [Op.Select]: (test, a, b) => pick(a, b, unequal(test, pair(0))),
};

const FRACTION_BITS = 52;
const EXPONENT_BIAS = 1023;
/** Adding this leaves a whole number in a double's lowest bits. */
const TO_BITS = 2 ** 52 + 2 ** 51;
/** Constants are split into parts this short, so that multiples of all but the last are exact. */
const SHORT = 2 ** 30;
/** What ln 2 and π have beyond their doubles. */
const LN2_PARTS = split(Math.LN2, 2.3190468138462996e-17);
const PI_PARTS = split(Math.PI, 1.2246467991473532e-16);
/** Beyond these, exp is 0 or infinite anyway, and the multiples of π's parts are not exact. */
const LARGEST_EXPONENT = 750;
const LARGEST_ANGLE = 1e6;

/** Taylor's coefficients, as many as bring the next term below 1e-17 within the reduced range. */
const EXP_SERIES = Array.from({ length: 14 }, (_, k) => 1 / factorial(k));
const SINE_SERIES = Array.from({ length: 11 }, (_, k) => (-1) ** k / factorial(2 * k + 1));
const ATANH_SERIES = Array.from({ length: 11 }, (_, k) => 2 / (2 * k + 1));

/** Writes operations as code. Operands must be cheap to read twice. */
export class Pairs {
  constructor(private readonly writer: ModuleWriter) {}

  apply(op: Operation, operands: readonly Code[]): Code {
    const [x] = operands;
    if (op === Op.Exp) return this.exp(x);
    if (op === Op.Log) {
      const isNormal = and(
        less(pair(2 ** (1 - EXPONENT_BIAS)), x),
        less(x, pair(2 ** EXPONENT_BIAS)),
      );
      return this.unless(isNormal, this.log(x), op, x);
    }
    if (op === Op.Sin || op === Op.Cos) {
      return this.unless(
        less(abs(x), pair(LARGEST_ANGLE)),
        this.wave(x, op === Op.Cos ? 0.5 : 0),
        op,
        x,
      );
    }
    return INSTRUCTIONS[op]?.(...operands) ?? this.byLanes(op, operands);
  }

  /** The power of 2 goes on in two halves, so that it overflows and underflows as it should. */
  private exp(given: Code): Code {
    const power = (k: Code): Code => shiftUp(add(k, pair(TO_BITS + EXPONENT_BIAS)), FRACTION_BITS);
    return this.keep(max(min(given, pair(LARGEST_EXPONENT)), pair(-LARGEST_EXPONENT)), (x) =>
      this.keep(nearest(mul(x, pair(Math.LOG2E))), (k) =>
        this.keep(floor(mul(k, pair(0.5))), (half) =>
          mul(
            mul(this.series(EXP_SERIES, reduce(x, k, LN2_PARTS)), power(half)),
            power(sub(k, half)),
          ),
        ),
      ),
    );
  }

  /** x is 2ᵏ·m with m near 1, and log m = 2·atanh((m − 1)/(m + 1)). */
  private log(x: Code): Code {
    const biased = or(shiftDown(mul(x, pair(Math.SQRT2)), FRACTION_BITS), pair(2 ** FRACTION_BITS));
    return this.keep(sub(biased, pair(2 ** FRACTION_BITS + EXPONENT_BIAS)), (k) =>
      this.keep(div(x, shiftUp(add(k, pair(TO_BITS + EXPONENT_BIAS)), FRACTION_BITS)), (m) =>
        this.keep(div(sub(m, pair(1)), add(m, pair(1))), (s) =>
          reduce(mul(s, this.series(ATANH_SERIES, mul(s, s))), neg(k), LN2_PARTS.toReversed()),
        ),
      ),
    );
  }

  /** sin(x + phase·π), from the nearest of its zeros. */
  private wave(x: Code, phase: number): Code {
    return this.keep(nearest(add(mul(x, pair(1 / Math.PI)), pair(phase))), (k) =>
      this.keep(reduce(x, sub(k, pair(phase)), PI_PARTS), (r) =>
        xor(mul(r, this.series(SINE_SERIES, mul(r, r))), shiftUp(add(k, pair(TO_BITS)), 63)),
      ),
    );
  }

  private series(coefficients: readonly number[], argument: Code): Code {
    return this.keep(argument, (x) =>
      coefficients.map(pair).reduceRight((rest, coefficient) => add(mul(rest, x), coefficient)),
    );
  }

  private unless(isUsual: Code, usual: Code, op: Operation, x: Code): Code {
    const [open, otherwise, end] = [0x04, 0x05, 0x0b];
    return [areAll(isUsual), open, Type.Pair, usual, otherwise, this.byLanes(op, [x]), end];
  }

  private byLanes(op: Operation, operands: readonly Code[]): Code {
    const inLane = (lane: number): Code =>
      this.writer.call(
        OPERATORS[op].value,
        operands.map((operand) => laneOf(operand, lane)),
      );
    return pairOf(inLane(0), inLane(1));
  }

  private keep(value: Code, use: (kept: Code) => Code): Code {
    const local = this.writer.local(Type.Pair);
    return [set(local, value), use(get(local))];
  }
}

/** x − k·(the sum of the parts) */
function reduce(x: Code, k: Code, parts: readonly number[]): Code {
  return parts.reduce((rest: Code, part) => sub(rest, mul(k, pair(part))), x);
}

function split(value: number, rest: number): number[] {
  const head = Math.round(value * SHORT) / SHORT;
  return [head, value - head, rest];
}

function factorial(k: number): number {
  return k < 2 ? 1 : k * factorial(k - 1);
}
