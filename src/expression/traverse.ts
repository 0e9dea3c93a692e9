import type { Expression, Select, Sum } from './expression.js';
import { Instance } from './instance.js';
import { Op } from '../operators/operators.js';

// Only this file reads or writes `Expression.mark`.

/** Above every mark now on a node, so that a traversal never has to clear an earlier one's. */
let nextMark: number = 1;

/**
 * @internal Every node under the roots once, operands before their users and one root after another.
 * An outline passes from each instance straight to its terms.
 */
export function topologicalOrder(
  roots: readonly Expression[],
  isOutline: boolean = false,
): Expression[] {
  const opened = nextMark;
  const order: Expression[] = [];
  const stack: Expression[] = [];
  try {
    for (let i = 0; i < roots.length; i++) visit(roots[i], opened, stack, order, isOutline);
  } finally {
    nextMark = opened + order.length + 1;
  }
  return order;
}

/** @internal Where each node stands in a `topologicalOrder`, until another traversal meets it. */
export class Positions {
  private readonly firstMark: number;

  constructor(order: readonly Expression[]) {
    this.firstMark = order.length > 0 ? order[0].mark : 0;
  }

  of(node: Expression): number {
    return node.mark - this.firstMark;
  }
}

/** A node goes back on the stack, marked as opened, only if it must wait for an operand. */
function visit(
  root: Expression,
  opened: number,
  stack: Expression[],
  order: Expression[],
  isOutline: boolean,
): void {
  for (let node: Expression | undefined = root; node !== undefined; node = stack.pop()) {
    const mark: number = node.mark;
    if (mark > opened) continue;
    const op: Op = node.op;
    if (mark < opened && op > Op.Parameter) {
      const height = stack.push(node);
      if (op <= Op.Total || (isOutline && node instanceof Instance)) {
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
