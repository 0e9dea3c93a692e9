import { Op, type LeafOp } from '../operators/operators.js';
import { erf } from './erf.js';

/** Operations that arise only in derivatives. Numbered clear of `Op`. */
export enum DerivedOp {
  /** 1/cosh², the derivative of tanh. */
  TanhSlope = 64,
}

/** A function of one, two or three numbers. */
export type Operation = Exclude<Op, LeafOp | Op.Sum> | DerivedOp;

export type ScalarFunction = (a: number, b: number, c: number) => number;

/** What each operation means, in double precision. */
export const SCALAR_FUNCTIONS: Readonly<Record<Operation, ScalarFunction>> = {
  [Op.Select]: (a, b, c) => (a !== 0 ? b : c),
  [Op.Add]: (a, b) => a + b,
  [Op.Sub]: (a, b) => a - b,
  [Op.Mul]: (a, b) => a * b,
  [Op.Div]: (a, b) => a / b,
  [Op.Pow]: Math.pow,
  [Op.Atan2]: Math.atan2,
  [Op.Min]: (a, b) => Math.min(a, b),
  [Op.Max]: (a, b) => Math.max(a, b),
  [Op.Less]: (a, b) => (a < b ? 1 : 0),
  [Op.LessEqual]: (a, b) => (a <= b ? 1 : 0),
  [Op.Equal]: (a, b) => (a === b ? 1 : 0),
  [Op.Neg]: (a) => -a,
  [Op.Abs]: Math.abs,
  [Op.Sqrt]: Math.sqrt,
  [Op.Exp]: Math.exp,
  [Op.Log]: Math.log,
  [Op.Log10]: Math.log10,
  [Op.Sin]: Math.sin,
  [Op.Cos]: Math.cos,
  [Op.Tan]: Math.tan,
  [Op.Asin]: Math.asin,
  [Op.Acos]: Math.acos,
  [Op.Atan]: Math.atan,
  [Op.Sinh]: Math.sinh,
  [Op.Cosh]: Math.cosh,
  [Op.Tanh]: Math.tanh,
  [Op.Asinh]: Math.asinh,
  [Op.Acosh]: Math.acosh,
  [Op.Atanh]: Math.atanh,
  [Op.Erf]: erf,
  [Op.Sigmoid]: (a) => 1 / (1 + Math.exp(-a)),
  [Op.Softplus]: (a) => Math.max(a, 0) + Math.log1p(Math.exp(-Math.abs(a))),
  [Op.Floor]: Math.floor,
  [Op.Detach]: (a) => a,
  [DerivedOp.TanhSlope]: (a) => {
    const secant = 1 / Math.cosh(a);
    return secant * secant;
  },
};

/** Operations whose derivative is zero wherever it exists, or is declared to be. */
export type FlatOp = Op.Less | Op.LessEqual | Op.Equal | Op.Floor | Op.Detach;

export function isFlat(op: number): op is FlatOp {
  return (op >= Op.Less && op <= Op.Equal) || op === Op.Floor || op === Op.Detach;
}

export function arityOf(op: Operation): number {
  if (op === Op.Select) return 3;
  return op <= Op.Equal ? 2 : 1;
}
