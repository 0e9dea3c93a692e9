import type { Constant } from '../expression.js';
import type { BinaryOp } from '../../operators/operators.js';
import type { Callee } from './calls.js';

export enum Action {
  Literal,
  Hole,
  Name,
  Negate,
  Binary,
  /** Arithmetic inside a subscript, done on numbers at once. */
  IndexArithmetic,
  Index,
  List,
  Call,
}

interface StepOf<Kind extends Action, Argument> {
  readonly action: Kind;
  readonly argument: Argument;
  /** The token that an error points at. */
  readonly offset: number;
}

export type Step =
  | StepOf<Action.Literal, Constant>
  | StepOf<Action.Hole, number>
  | StepOf<Action.Name, string>
  | StepOf<Action.Negate | Action.Index, undefined>
  | StepOf<Action.Binary | Action.IndexArithmetic, BinaryOp>
  | StepOf<Action.List, number>
  | StepOf<Action.Call, { readonly callee: Callee; readonly count: number }>;

/** A formula in postfix order, which builds its expression on a stack without recursion. */
export interface Program {
  readonly formula: string;
  readonly steps: readonly Step[];
}
