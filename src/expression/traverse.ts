import type { Expression, Select, Sum } from './expression.js';
import { Op } from '../operators/operators.js';

let nextMark: number = 1;

/**
 * @internal Returns the first of `count` consecutive marks, all above every mark now on a node, so
 * that a traversal never has to clear the marks of an earlier one.
 */
export function reserveMarks(count: number): number {
  const base = nextMark;
  nextMark += count;
  return base;
}

/**
 * @internal Every node under the roots once, operands before their users and one root after
 * another. Until the next traversal, `node.mark - order[0].mark` is a node's position.
 */
export function topologicalOrder(roots: readonly Expression[]): Expression[] {
  const opened = reserveMarks(1);
  const order: Expression[] = [];
  const stack: Expression[] = [];
  try {
    for (let i = 0; i < roots.length; i++) visit(roots[i], opened, stack, order);
  } finally {
    reserveMarks(order.length);
  }
  return order;
}

/** A node goes back on the stack, marked as opened, only if it must wait for an operand. */
function visit(root: Expression, opened: number, stack: Expression[], order: Expression[]): void {
  for (let node: Expression | undefined = root; node !== undefined; node = stack.pop()) {
    const mark: number = node.mark;
    if (mark > opened) continue;
    const op: Op = node.op;
    if (mark < opened && op > Op.Parameter) {
      const height = stack.push(node);
      if (op === Op.Sum) {
        const terms = (node as Sum).terms;
        for (let i = terms.length - 1; i >= 0; i--) {
          if (terms[i].mark < opened) stack.push(terms[i]);
        }
      } else {
        const first = node.first as Expression;
        const second = node.second;
        if (op === Op.Select) stack.push((node as Select).third);
        if (second !== undefined && second.mark < opened) stack.push(second);
        if (first.mark < opened) stack.push(first);
      }
      if (stack.length > height) {
        node.mark = opened;
        continue;
      }
      stack.pop();
    }
    node.mark = opened + order.push(node);
  }
}
