import { Op, type BinaryOp, type UnaryOp } from './operators.js';

/** How tightly each form binds. The parser and the printer share it, so that they agree. */
export enum Precedence {
  Lowest,
  Sum,
  Product,
  Sign,
  Power,
  Atom,
}

export type NamedUnaryOp = Exclude<UnaryOp, Op.Neg | Op.Detach>;

export const UNARY_NAMES: Readonly<Record<NamedUnaryOp, string>> = {
  [Op.Abs]: 'abs',
  [Op.Sqrt]: 'sqrt',
  [Op.Exp]: 'exp',
  [Op.Log]: 'log',
  [Op.Log10]: 'log10',
  [Op.Sin]: 'sin',
  [Op.Cos]: 'cos',
  [Op.Tan]: 'tan',
  [Op.Asin]: 'asin',
  [Op.Acos]: 'acos',
  [Op.Atan]: 'atan',
  [Op.Sinh]: 'sinh',
  [Op.Cosh]: 'cosh',
  [Op.Tanh]: 'tanh',
  [Op.Asinh]: 'asinh',
  [Op.Acosh]: 'acosh',
  [Op.Atanh]: 'atanh',
  [Op.Erf]: 'erf',
  [Op.Sigmoid]: 'sigmoid',
  [Op.Softplus]: 'softplus',
  [Op.Floor]: 'floor',
};

export const BINARY_NAMES: Readonly<Record<BinaryOp, string>> = {
  [Op.Add]: 'add',
  [Op.Sub]: 'sub',
  [Op.Mul]: 'mul',
  [Op.Div]: 'div',
  [Op.Pow]: 'pow',
  [Op.Atan2]: 'atan2',
  [Op.Min]: 'min',
  [Op.Max]: 'max',
  [Op.Less]: '<',
  [Op.LessEqual]: '<=',
  [Op.Equal]: '==',
};

/** A name that needs no quotes. Bounded, as the engine keeps state for every repeat it matches. */
export const IDENTIFIER: string = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]{0,1000}`;
