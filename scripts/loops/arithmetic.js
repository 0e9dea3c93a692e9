// The binary operators. They work on whole numbers wherever that gives JavaScript's result.
import { FLOAT, INT, truncate, WHOLE, widen } from './values.js';

const ARITHMETIC = { '+': 'add', '-': 'sub', '*': 'mul', '/': 'div' };
const BITWISE = { '&': 'and', '|': 'or', '>>': 'shr_s', '<<': 'shl' };
const COMPARISONS = { '<': 'lt', '<=': 'le', '>': 'gt', '>=': 'ge', '===': 'eq', '!==': 'ne' };

/**
 * Absent for an unknown operator. A whole sum `mayGrow` beyond what a whole variable holds, unless it is a
 * step of 1, of which no loop lives to take enough.
 */
export function calculate(operator, left, right, isIndex = false) {
  const apply = (type, name, result = type) => ({
    code: `(${type}.${name} ${widen(left, type)} ${widen(right, type)})`,
    type: result,
  });
  const areWhole = left.type !== FLOAT && right.type !== FLOAT;
  if (operator in BITWISE) {
    const [a, b] = [left, right].map((value) => `(i32.wrap_i64 ${truncate(value)})`);
    return { code: `(i64.extend_i32_s (i32.${BITWISE[operator]} ${a} ${b}))`, type: WHOLE };
  }
  if (operator in COMPARISONS) {
    const name = COMPARISONS[operator];
    if (!areWhole) return apply(FLOAT, name, INT);
    return apply(WHOLE, /^[lg]/.test(name) ? `${name}_s` : name, INT);
  }
  if (!(operator in ARITHMETIC)) return undefined;
  const name = ARITHMETIC[operator];
  if (operator === '/') return apply(FLOAT, name);
  // A product of whole numbers is a double, since it may be −0 or be rounded.
  if (operator === '*') return { ...apply(FLOAT, name), isProduct: areWhole && isIndex };
  if (areWhole) return { ...apply(WHOLE, name), mayGrow: left.mayGrow || !right.isStep };
  // In an index such as `row * size + column`, the sign of a zero product is lost anyway.
  if (left.type === WHOLE && right.isProduct) return calculate(operator, left, asWhole(right));
  if (left.isProduct && right.type === WHOLE && operator === '+')
    return calculate(operator, asWhole(left), right);
  return apply(FLOAT, name);
}

function asWhole({ code }) {
  return { code: `(call $bounded (i64.trunc_sat_f64_s ${code}))`, type: WHOLE };
}
