import { Op, OPERATORS, type Operation } from '../operators/operators.js';
import { Special } from './partials.js';
import type { Node } from './program.js';

/** A node's value from its operands', in plain arithmetic. So it is only for choices. */
export function valueOf(node: Node, values: Float64Array): number {
  const { op, operands } = node;
  if (op === Op.Mul) return values[operands[0]] * values[operands[1]];
  if (op === Op.Sum) {
    let total = node.constant.lower;
    for (let e = 0; e < operands.length; e++) total += node.weights[e].lower * values[operands[e]];
    return total;
  }
  const a = values[operands[0]];
  if (op === Special.Power) return node.constant.lower === 2 ? a * a : a ** node.constant.lower;
  if (op === Special.Entropy) return a === 0 ? 0 : a * Math.log(a);
  const b = operands.length > 1 ? values[operands[1]] : 0;
  return OPERATORS[op as Operation].value(a, b, operands.length > 2 ? values[operands[2]] : 0);
}
