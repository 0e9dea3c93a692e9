import { Constant, Sum, unary, type Expression } from '../../expression/expression.js';
import { Total, varyingNodes } from '../../expression/total.js';
import { Op } from '../../operators/operators.js';
import { varyingArguments } from './body.js';

/** More squares than this in one row are no fit, but a shared sum that is being opened without end. */
const MOST_PARTS = 1000;

/**
 * If each row is a weighted sum of squares, the totals of what is squared, with the weights' roots
 * taken in. Absent too if an argument that varies is no plain variable.
 */
export function residualsOf(total: Total): Total[] | undefined {
  const { formula, terms, places } = total;
  if (varyingArguments(total).some((k) => terms[k].op !== Op.Variable)) return undefined;
  const varying = varyingNodes(formula.body);
  const residuals: Total[] = [];
  const pending: [Expression, Expression | undefined][] = [[formula.body, undefined]];
  for (const [node, weight] of pending) {
    const [a, b] = [node.first as Expression, node.second as Expression];
    const times = (factor: Expression): Expression => weight?.mul(factor) ?? factor;
    if (isSquare(node)) {
      const body = weight ? a.mul(unary(Op.Sqrt, weight)) : a;
      residuals.push(new Total({ ...formula, body }, terms, places));
    } else if (node.op === Op.Add) pending.push([a, weight], [b, weight]);
    else if (node.op === Op.Mul && !varying.has(a)) pending.push([b, times(a)]);
    else if (node.op === Op.Mul && !varying.has(b)) pending.push([a, times(b)]);
    else if (node.op === Op.Div && !varying.has(b))
      pending.push([a, times(new Constant(1).div(b))]);
    else if (node instanceof Sum && node.offset === 0) {
      const { weights } = node;
      node.terms.forEach((term, k) =>
        pending.push([term, weights ? times(new Constant(weights[k])) : weight]),
      );
    } else return undefined;
    if (pending.length > MOST_PARTS) return undefined;
  }
  return residuals;
}

function isSquare({ op, first, second }: Expression): boolean {
  if (op === Op.Mul) return first === second;
  return op === Op.Pow && second instanceof Constant && second.value === 2;
}
