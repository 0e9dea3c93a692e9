import { binary, Constant, Select, unary, type Expression } from '../../expression/expression.js';
import { Op } from '../../operators/operators.js';

// AMPL's rounding functions, in terms of `floor`.

function floor(value: Expression): Expression {
  return unary(Op.Floor, value);
}

export function ceil(value: Expression): Expression {
  return floor(value.neg()).neg();
}

/** Towards zero. */
export function truncate(value: Expression): Expression {
  return new Select(binary(Op.Less, value, 0), ceil(value), floor(value));
}

/** Ties go to the even neighbour, as in the AMPL Solver Library. */
function nearest(value: Expression): Expression {
  const shifted = value.add(0.5);
  const above = floor(shifted);
  return new Select(binary(Op.Equal, above, shifted), floor(above.div(2)).mul(2), above);
}

function atDecimals(
  rounding: (value: Expression) => Expression,
  value: Expression,
  decimals: Expression,
): Expression {
  if (decimals instanceof Constant && decimals.value === 0) return rounding(value);
  const scale = binary(Op.Pow, 10, truncate(decimals));
  return rounding(value.mul(scale)).div(scale);
}

export function round(value: Expression, decimals: Expression): Expression {
  return atDecimals(nearest, value, decimals);
}

export function truncateDecimals(value: Expression, decimals: Expression): Expression {
  // 0.29 · 100 falls just short of 29, yet 0.29 already has two decimals.
  const isExact = binary(Op.Equal, round(value, decimals), value);
  return new Select(isExact, value, atDecimals(truncate, value, decimals));
}

/** Rounds to a number of significant digits, where 0 means all of them. */
export function precision(value: Expression, digits: Expression): Expression {
  const magnitude = new Select(value, unary(Op.Abs, value), new Constant(1));
  const whole = truncate(digits);
  const rounded = round(value, whole.sub(floor(unary(Op.Log10, magnitude)).add(1)));
  return new Select(whole, rounded, value);
}
