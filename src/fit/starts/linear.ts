import type { Expression } from '../../expression/expression.js';
import type { Variable } from '../../expression/symbols.js';
import { topologicalOrder } from '../../expression/traverse.js';
import { Op } from '../../operators/operators.js';

/** As many of the variables as the expression is linear in together. Of a product, the first factor is taken. */
export function linearVariables(root: Expression, variables: readonly Variable[]): Variable[] {
  const nodes = topologicalOrder([root]);
  const linear = new Set<Expression>();
  for (const variable of variables) {
    if (degreeIn(nodes, linear.add(variable)) > 1) linear.delete(variable);
  }
  return variables.filter((variable) => linear.has(variable));
}

/** The polynomial degree of the last node, which is infinite if it is no polynomial. */
function degreeIn(nodes: readonly Expression[], variables: ReadonlySet<Expression>): number {
  const degrees = new Map<Expression, number>();
  let degree = 0;
  for (const node of nodes) {
    const parts = Array.from({ length: node.arity }, (_, k) => degrees.get(node.operand(k)) ?? 0);
    const highest = parts.reduce((most, part) => Math.max(most, part), 0);
    const isLinear =
      [Op.Add, Op.Sub, Op.Sum, Op.Neg].includes(node.op) ||
      (node.op === Op.Div && parts[1] === 0) ||
      (node.op === Op.Select && parts[0] === 0);
    if (variables.has(node)) degree = 1;
    else if (node.op === Op.Mul) degree = parts[0] + parts[1];
    else degree = isLinear || highest === 0 ? highest : Infinity;
    degrees.set(node, degree);
  }
  return degree;
}
