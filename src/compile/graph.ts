import type { Expression } from '../expression/expression.js';

/** Operations that only a flattened graph has. Numbered clear of `Op` and `DerivedOp`. */
export enum GraphOp {
  /** Its one operand to the constant power in `values`. */
  Power = 96,
  /** first·second, where first depends on parameters alone. A zero first silences the second. */
  Scale,
}

/** What a node's value depends on, from least to most. */
export enum Kind {
  Constant,
  /** Known once the parameters are. */
  Parametric,
  /** Depends on variables, but with no derivative. */
  Flat,
  Smooth,
}

/**
 * Expressions as typed arrays, operands before their users, with constants folded. Folding leaves
 * some nodes that no root reaches.
 */
export interface Graph {
  /** The expression that a node came from. For a file's model, the first call makes them all. */
  readonly expressionOf: (node: number) => Expression;
  /** The node with each root's value. */
  readonly roots: Int32Array;
  /** Each root's own node, which differs where it folded into an operand. */
  readonly rootPositions: Int32Array;
  /** An `Op` or a `GraphOp`. */
  readonly ops: Uint8Array;
  readonly kinds: Uint8Array;
  /** A constant's value, a symbol's index, a sum's offset or a power's exponent. */
  readonly values: Float64Array;
  /** Node i has `operands[starts[i]] … operands[starts[i + 1] − 1]`. */
  readonly starts: Int32Array;
  readonly operands: Int32Array;
  /** 1 where a node equals its entry in `values` + Σ weights · operands. */
  readonly linear: Uint8Array;
  readonly weights: Float64Array;
  /** By their ids. A graph that has any is an outline, which only the compiler's own passes can read. */
  readonly forms: ReadonlyMap<number, Graph>;
}
