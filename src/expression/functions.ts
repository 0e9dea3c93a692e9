import { wrongValue } from './checks.js';
import { binary, operandAs, Select, unary, type Expression, type Operand } from './expression.js';
import { Op, type BinaryOp, type UnaryOp } from '../operators/operators.js';

type Elementary = (operand: Operand) => Expression;

function elementary(op: UnaryOp): Elementary {
  return (operand: Operand): Expression => unary(op, operand);
}

export const sqrt: Elementary = elementary(Op.Sqrt);
export const exp: Elementary = elementary(Op.Exp);
/** The natural logarithm. */
export const log: Elementary = elementary(Op.Log);
export const log10: Elementary = elementary(Op.Log10);
export const sin: Elementary = elementary(Op.Sin);
export const cos: Elementary = elementary(Op.Cos);
export const tan: Elementary = elementary(Op.Tan);
export const asin: Elementary = elementary(Op.Asin);
export const acos: Elementary = elementary(Op.Acos);
export const atan: Elementary = elementary(Op.Atan);
export const sinh: Elementary = elementary(Op.Sinh);
export const cosh: Elementary = elementary(Op.Cosh);
export const tanh: Elementary = elementary(Op.Tanh);
export const asinh: Elementary = elementary(Op.Asinh);
export const acosh: Elementary = elementary(Op.Acosh);
export const atanh: Elementary = elementary(Op.Atanh);
export const erf: Elementary = elementary(Op.Erf);
export const abs: Elementary = elementary(Op.Abs);
/** 1 / (1 + e⁻ˣ) */
export const sigmoid: Elementary = elementary(Op.Sigmoid);
/** log(1 + eˣ) */
export const softplus: Elementary = elementary(Op.Softplus);

/** The angle of the point (x, y), as `Math.atan2`. */
export function atan2(y: Operand, x: Operand): Expression {
  return binary(Op.Atan2, y, x);
}

export type Comparison = '<' | '<=' | '>' | '>=' | '==' | '!=';

/** A test such as `[x, '<', 0]`. It is not an expression, so it cannot pass for a constraint. */
export type Condition = readonly [Operand, Comparison, Operand];

const COMPARISONS: Readonly<Record<Comparison, BinaryOp>> = {
  '<': Op.Less,
  '<=': Op.LessEqual,
  '>': Op.Less,
  '>=': Op.LessEqual,
  '==': Op.Equal,
  '!=': Op.Equal,
};

/** The branch that is not taken may be undefined: it affects neither value nor derivatives. */
export function ifElse(condition: Condition, whenTrue: Operand, whenFalse: Operand): Expression {
  if (!Array.isArray(condition) || condition.length !== 3 || !isComparison(condition[1])) {
    const expected = `like [x, '<', 0], with one of ${Object.keys(COMPARISONS).join(' ')}`;
    throw wrongValue('The condition of ifElse', expected, condition);
  }
  const [left, symbol, right] = condition as Condition;
  const op = COMPARISONS[symbol];
  const test = symbol[0] === '>' ? binary(op, right, left) : binary(op, left, right);
  const first = operandAs('The first branch of ifElse', whenTrue);
  const second = operandAs('The second branch of ifElse', whenFalse);
  return symbol === '!=' ? new Select(test, second, first) : new Select(test, first, second);
}

export function isComparison(symbol: unknown): symbol is Comparison {
  return typeof symbol === 'string' && Object.hasOwn(COMPARISONS, symbol);
}
