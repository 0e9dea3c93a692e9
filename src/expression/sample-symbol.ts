import { Op } from '../operators/operators.js';
import type { SymbolNode } from './node.js';

/**
 * One symbol under a node, standing for them all: a column if there is one, or else a variable,
 * `undefined` if there is no symbol, and `null` if they come from several models. It tells a model whose expression it
 * is given, and what that depends on, without a traversal.
 */
export type SampleSymbol = SymbolNode | undefined | null;

export function joinSamples(left: SampleSymbol, right: SampleSymbol): SampleSymbol {
  if (left === undefined) return right;
  if (right === undefined) return left;
  if (left === null || right === null || left.owner !== right.owner) return null;
  return left.op === Op.Column || (left.op === Op.Variable && right.op !== Op.Column)
    ? left
    : right;
}
