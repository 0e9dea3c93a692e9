export type { ConstraintOptions } from './constraints.js';
export type { MatrixOptions, VectorOptions } from './declarations.js';
export { Expression, type Operand } from './expression.js';
export {
  abs,
  acos,
  acosh,
  asin,
  asinh,
  atan,
  atan2,
  atanh,
  cos,
  cosh,
  erf,
  exp,
  ifElse,
  log,
  log10,
  sigmoid,
  sin,
  sinh,
  softplus,
  sqrt,
  tan,
  tanh,
  type Condition,
} from './functions.js';
export { logSumExp, max, min, norm, prod, sum, sumSquares } from './reductions.js';
export { Parameter, Variable, type VariableOptions } from './symbols.js';
export { diff, dot, matMul, matVec, quadForm, vecAdd, vecScale, vecSub } from './vectors.js';
export { FormulaError } from './formula/error.js';
export { expr, parse } from './formula/formulas.js';
export type { FormulaValue, Scope } from './formula/run.js';
