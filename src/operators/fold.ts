import { Op, OPERATORS, type Operation } from './operators.js';

/** How to read and make the constants among nodes of some kind. */
export interface Constants<Node> {
  knownValue(node: Node): number | undefined;
  /** May decline a value. */
  constant(value: number): Node | undefined;
}

/** The branch that a known condition takes, or the constant that known operands give, if any. */
export function fold<Node>(
  constants: Constants<Node>,
  op: Operation,
  first: Node,
  second: Node = first,
  third: Node = first,
): Node | undefined {
  const a = constants.knownValue(first);
  if (a === undefined) return undefined;
  if (op === Op.Select) return a !== 0 ? second : third;
  const b = constants.knownValue(second);
  return b === undefined ? undefined : constants.constant(OPERATORS[op].value(a, b, 0));
}
