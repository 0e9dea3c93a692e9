import { binary, unary, type Expression, type Operand } from './expression.js';
import { Op, type UnaryOp } from '../operators/operators.js';

// The package exports everything that this file does.

type Elementary = (operand: Operand) => Expression;

function elementary(op: UnaryOp): Elementary {
  return (operand: Operand): Expression => unary(op, operand);
}

/** The square root. */
export const sqrt: Elementary = elementary(Op.Sqrt);
/** eˣ */
export const exp: Elementary = elementary(Op.Exp);
/** eˣ − 1, with every digit for tiny x. */
export const expm1: Elementary = elementary(Op.Expm1);
/** The natural logarithm. */
export const log: Elementary = elementary(Op.Log);
/** log(1 + x), with every digit for tiny x. */
export const log1p: Elementary = elementary(Op.Log1p);
/** The logarithm to base 10. */
export const log10: Elementary = elementary(Op.Log10);
/** The sine of an angle in radians. */
export const sin: Elementary = elementary(Op.Sin);
/** The cosine of an angle in radians. */
export const cos: Elementary = elementary(Op.Cos);
/** The tangent of an angle in radians. */
export const tan: Elementary = elementary(Op.Tan);
/** The inverse sine, in radians. */
export const asin: Elementary = elementary(Op.Asin);
/** The inverse cosine, in radians. */
export const acos: Elementary = elementary(Op.Acos);
/** The inverse tangent, in radians. */
export const atan: Elementary = elementary(Op.Atan);
/** The hyperbolic sine. */
export const sinh: Elementary = elementary(Op.Sinh);
/** The hyperbolic cosine. */
export const cosh: Elementary = elementary(Op.Cosh);
/** The hyperbolic tangent. */
export const tanh: Elementary = elementary(Op.Tanh);
/** The inverse hyperbolic sine. */
export const asinh: Elementary = elementary(Op.Asinh);
/** The inverse hyperbolic cosine. */
export const acosh: Elementary = elementary(Op.Acosh);
/** The inverse hyperbolic tangent. */
export const atanh: Elementary = elementary(Op.Atanh);
/** The error function. */
export const erf: Elementary = elementary(Op.Erf);
/** The absolute value. A solution may lie on its kink. */
export const abs: Elementary = elementary(Op.Abs);
/** 1 / (1 + e⁻ˣ) */
export const sigmoid: Elementary = elementary(Op.Sigmoid);
/** log(1 + eˣ) */
export const softplus: Elementary = elementary(Op.Softplus);

/** The angle of the point (x, y), as `Math.atan2`. */
export function atan2(y: Operand, x: Operand): Expression {
  return binary(Op.Atan2, y, x);
}
