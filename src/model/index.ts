export type { ConstraintOptions } from './constraints.js';
export type { KeyedOptions, MatrixOptions, VectorOptions } from './declarations.js';
export { Trajectory } from './trajectory.js';
export type { ControlOptions, StateOptions, TrajectoryOptions } from './trajectory.js';
export { keyed, type Keyed } from './keys.js';
export { Column } from '../expression/column.js';
export { Expression, type Operand } from '../expression/expression.js';
export { ifElse, type Condition } from '../expression/conditions.js';
export { external, type ExternalFunction, type ExternalOptions } from '../expression/external.js';
export type { Alternative, Requirement } from './choices.js';
export * from '../expression/functions.js';
export { interpolate, type Curve, type InterpolateOptions } from '../expression/interpolate.js';
export { logSumExp, max, min, norm, prod, sum, sumSquares } from '../expression/reductions.js';
export {
  Parameter,
  Variable,
  type VariableKind,
  type VariableOptions,
} from '../expression/symbols.js';
export {
  diff,
  dot,
  matMul,
  matVec,
  quadForm,
  vecAdd,
  vecScale,
  vecSub,
} from '../expression/vectors.js';
export { FormulaError } from '../expression/formula/error.js';
export { expr, parse } from '../expression/formula/formulas.js';
export type { FormulaValue, Scope } from '../expression/formula/run.js';
