import type { Op } from '../operators/operators.js';

// What can be read of each kind of expression. The classes print themselves and check their
// operands, so the printer and the checks know them only by these.

export interface ExpressionNode {
  readonly op: Op;
  readonly first: ExpressionNode | undefined;
  readonly second: ExpressionNode | undefined;
  operand(position: number): ExpressionNode;
}

export interface ConstantNode extends ExpressionNode {
  readonly value: number;
}

/** A variable, a parameter or a column. */
export interface SymbolNode extends ExpressionNode {
  readonly name: string;
  readonly owner: object;
  /** Printed in place of the name. */
  readonly text?: string;
}

export interface SumNode extends ExpressionNode {
  readonly terms: readonly ExpressionNode[];
  readonly weights: readonly number[] | undefined;
  readonly offset: number;
}

export interface InterpolationNode extends ExpressionNode {
  readonly functionName: string;
  readonly argument: ExpressionNode;
  readonly points: { readonly xs: readonly number[]; readonly ys: readonly number[] };
}

export interface TotalNode extends ExpressionNode {
  readonly formula: { readonly body: ExpressionNode };
}

/** A black box with its inputs as terms, or an output, whose one term is that. */
export interface ExternalNode extends ExpressionNode {
  readonly terms: readonly ExpressionNode[];
  readonly box?: { readonly name: string; readonly outputs: number };
  readonly position?: number;
}

export function isExpressionNode(value: object): value is ExpressionNode {
  return 'sampleSymbol' in value;
}
