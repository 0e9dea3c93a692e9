import { Op } from '../operators/operators.js';
import type { SymbolNode } from './node.js';

/**
 * One symbol under a node, standing for them all: a variable if there is one, `undefined` if there
 * is no symbol, and `null` if they come from several models. It tells a model whose expression it
 * is given, and whether that depends on variables, without a traversal.
 */
export type SampleSymbol = SymbolNode | undefined | null;

export function joinSamples(left: SampleSymbol, right: SampleSymbol): SampleSymbol {
  if (left === undefined) return right;
  if (right === undefined) return left;
  if (left === null || right === null || left.owner !== right.owner) return null;
  return left.op === Op.Variable ? left : right;
}
