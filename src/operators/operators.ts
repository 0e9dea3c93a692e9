/** Every kind of node. Rule tables are typed over these, so a missing rule fails to compile. */
export enum Op {
  Constant,
  Variable,
  Parameter,
  /** offset + Σ weights[i] · terms[i] */
  Sum,
  /** The second operand where the first is nonzero, otherwise the third. */
  Select,

  Add,
  Sub,
  Mul,
  Div,
  Pow,
  Atan2,
  Min,
  Max,
  /** Comparisons give 1 or 0. */
  Less,
  LessEqual,
  Equal,

  Neg,
  Abs,
  Sqrt,
  Exp,
  Log,
  Log10,
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,
  Sinh,
  Cosh,
  Tanh,
  Asinh,
  Acosh,
  Atanh,
  Erf,
  Sigmoid,
  Softplus,
  Floor,
  /**
   * Its operand's value, with no derivative. Only for a shift that cancels exactly, as in
   * log Σ exp, so that dropping the marker leaves the same function.
   */
  Detach,
}

export type LeafOp = Op.Constant | Op.Variable | Op.Parameter;

export type BinaryOp =
  | Op.Add
  | Op.Sub
  | Op.Mul
  | Op.Div
  | Op.Pow
  | Op.Atan2
  | Op.Min
  | Op.Max
  | Op.Less
  | Op.LessEqual
  | Op.Equal;

export type UnaryOp = Exclude<Op, LeafOp | BinaryOp | Op.Sum | Op.Select>;
