import { Expression, Select, Sum } from './expression.js';
import { Call, Output } from './external.js';
import { Op } from '../operators/operators.js';
import type { Parameter, Variable } from './symbols.js';
import { Total } from './total.js';
import { Positions, topologicalOrder } from './traverse.js';

/**
 * The roots with each symbol replaced by what `replace` gives for it. A node with no replaced
 * symbol under it is returned itself, not copied.
 */
export function substitute(
  roots: readonly Expression[],
  replace: (symbol: Variable | Parameter) => Expression,
): Expression[] {
  return rewrite(roots, (node) =>
    node.op === Op.Variable || node.op === Op.Parameter
      ? replace(node as Variable | Parameter)
      : undefined,
  );
}

/** What became of a node that was met earlier. */
export type ImageOf = (node: Expression) => Expression;

/** Like `substitute`, for any node. `replace` meets operands first, and must start no traversal. */
export function rewrite(
  roots: readonly Expression[],
  replace: (node: Expression, imageOf: ImageOf) => Expression | undefined,
): Expression[] {
  const order = topologicalOrder(roots);
  const positions = new Positions(order);
  const images: Expression[] = [];
  const imageOf: ImageOf = (node) => images[positions.of(node)];
  for (const node of order) images.push(replace(node, imageOf) ?? rebuild(node, imageOf));
  return roots.map(imageOf);
}

export function rebuild(node: Expression, imageOf: ImageOf): Expression {
  const { arity } = node;
  let same = 0;
  while (same < arity && imageOf(node.operand(same)) === node.operand(same)) same++;
  if (same === arity) return node;
  if (node instanceof Sum) return new Sum(node.terms.map(imageOf), node.weights, node.offset);
  if (node instanceof Total) return new Total(node.formula, node.terms.map(imageOf), node.places);
  if (node instanceof Call) return new Call(node.box, node.terms.map(imageOf));
  const first = imageOf(node.operand(0));
  if (node instanceof Output) return new Output(first as Call, node.position);
  const second = node.second && imageOf(node.second);
  return node instanceof Select
    ? new Select(first, second as Expression, imageOf(node.third))
    : new Expression(node.op, first, second);
}
