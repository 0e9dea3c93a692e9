import { Op } from '../operators/operators.js';
import type { Parameter, Variable } from './symbols.js';

/**
 * One symbol under a node, standing for them all: a variable if there is one, `undefined` if there
 * is no symbol, and `null` if they come from several models. It tells a model whose expression it
 * is given, and whether that depends on variables, without a traversal.
 */
export type Witness = Variable | Parameter | undefined | null;

export function joinWitnesses(left: Witness, right: Witness): Witness {
  if (left === undefined) return right;
  if (right === undefined) return left;
  if (left === null || right === null || left.owner !== right.owner) return null;
  return left.op === Op.Variable ? left : right;
}
