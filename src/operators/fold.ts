import { Op, OPERATORS, type Operation } from './operators.js';

/**
 * Constant folding, for nodes of any kind: the branch that a known condition takes, or the constant
 * that known operands give. Undefined if too little is known, or if `constant` declines the value.
 */
export function fold<Node>(
  op: Operation,
  operands: readonly Node[],
  knownValue: (node: Node) => number | undefined,
  constant: (value: number) => Node | undefined,
): Node | undefined {
  const a = knownValue(operands[0]);
  if (a === undefined) return undefined;
  if (op === Op.Select) return operands[a !== 0 ? 1 : 2];
  const b = operands.length > 1 ? knownValue(operands[1]) : a;
  return b === undefined ? undefined : constant(OPERATORS[op].value(a, b, 0));
}
