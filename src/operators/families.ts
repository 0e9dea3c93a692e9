import { Op, OPERATORS, type NamedUnaryOp, type Operation } from './operators.js';

export const OPERATIONS: readonly Operation[] = Object.keys(OPERATORS).map(Number);

/** Those that a model can hold, as opposed to its derivatives. */
export const MODEL_OPERATIONS: readonly Operation[] = OPERATIONS.filter((op) => op in Op);

/** The functions of one operand that a formula can call. */
export const NAMED_UNARY_OPS: readonly NamedUnaryOp[] = MODEL_OPERATIONS.filter(
  (op): op is NamedUnaryOp => OPERATORS[op].arity === 1 && op !== Op.Neg && op !== Op.Detach,
);

/** By operation. Flattening asks once for every node. */
const FLAT: Uint8Array = new Uint8Array(Math.max(...OPERATIONS) + 1);
for (const op of OPERATIONS) FLAT[op] = OPERATORS[op].tfjs.gradient === 'zero' ? 1 : 0;

/** Whether the derivative is zero wherever it exists, or is declared to be. */
export function isFlat(op: Operation): boolean {
  return FLAT[op] === 1;
}
