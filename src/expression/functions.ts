import { binary, unary, type Expression, type Operand } from './expression.js';
import { Op, type UnaryOp } from '../operators/operators.js';

// The package exports everything that this file does.

type Elementary = (operand: Operand) => Expression;

function elementary(op: UnaryOp): Elementary {
  return (operand: Operand): Expression => unary(op, operand);
}

export const sqrt: Elementary = elementary(Op.Sqrt);
export const exp: Elementary = elementary(Op.Exp);
/** eˣ − 1, with every digit for tiny x. */
export const expm1: Elementary = elementary(Op.Expm1);
/** The natural logarithm. */
export const log: Elementary = elementary(Op.Log);
/** log(1 + x), with every digit for tiny x. */
export const log1p: Elementary = elementary(Op.Log1p);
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
