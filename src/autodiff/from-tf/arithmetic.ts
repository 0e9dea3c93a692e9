import { ModelError } from '../../errors.js';
import { binary, Select, toExpression, unary, type Operand } from '../../expression/expression.js';
import { fold, type Constants } from '../../operators/fold.js';
import { Op, type BinaryOp, type UnaryOp } from '../../operators/operators.js';
import { dot } from '../../expression/vectors.js';

// Arithmetic on the elements of traced tensors. What is known stays a number, so that it can serve
// as a weight or an index.

const NUMBERS: Constants<Operand> = {
  knownValue: (operand) => (isNumber(operand) ? operand : undefined),
  constant: (value) => value,
};

export function map(op: UnaryOp, a: Operand): Operand {
  return fold(NUMBERS, op, a) ?? unary(op, a);
}

export function combine(op: BinaryOp, a: Operand, b: Operand): Operand {
  return fold(NUMBERS, op, a, b) ?? shortcut(op, a, b) ?? binary(op, finite(a), finite(b));
}

export const add = (a: Operand, b: Operand): Operand => combine(Op.Add, a, b);
export const sub = (a: Operand, b: Operand): Operand => combine(Op.Sub, a, b);
export const mul = (a: Operand, b: Operand): Operand => combine(Op.Mul, a, b);
export const div = (a: Operand, b: Operand): Operand => combine(Op.Div, a, b);
export const less = (a: Operand, b: Operand): Operand => combine(Op.Less, a, b);
export const not = (a: Operand): Operand => combine(Op.Equal, a, 0);

export function select(condition: Operand, whenTrue: Operand, whenFalse: Operand): Operand {
  return (
    fold(NUMBERS, Op.Select, condition, whenTrue, whenFalse) ??
    new Select(
      toExpression(condition),
      toExpression(finite(whenTrue)),
      toExpression(finite(whenFalse)),
    )
  );
}

export function innerProduct(left: readonly Operand[], right: readonly Operand[]): Operand {
  if (left.every(isNumber) && right.every(isNumber)) {
    return left.reduce((total, factor, i) => total + factor * right[i], 0);
  }
  return dot(left.map(finite), right.map(finite));
}

export function total(terms: readonly Operand[]): Operand {
  return terms.length === 1 ? terms[0] : innerProduct(new Array(terms.length).fill(1), terms);
}

/** Pairs halves, so that the tree is shallow. */
export function combineAll(op: BinaryOp, operands: readonly Operand[], empty: number): Operand {
  if (operands.length <= 1) return operands[0] ?? empty;
  const half = operands.length >> 1;
  const [left, right] = [operands.slice(0, half), operands.slice(half)];
  return combine(op, combineAll(op, left, empty), combineAll(op, right, empty));
}

export function finite(operand: Operand): Operand {
  if (typeof operand !== 'number' || Number.isFinite(operand)) return operand;
  throw new ModelError(
    `The function given to fromTf puts the constant ${operand} into an expression. ` +
      'Check the tensors that it closes over, such as weights after training that diverged.',
  );
}

function isNumber(operand: Operand): operand is number {
  return typeof operand === 'number';
}

/** Drops what changes nothing, and lets an infinite mask or limit act without entering the graph. */
function shortcut(op: BinaryOp, a: Operand, b: Operand): Operand | undefined {
  switch (op) {
    case Op.Add:
      if (a === 0 || isInfinite(b)) return b;
      return b === 0 || isInfinite(a) ? a : undefined;
    case Op.Sub:
      if (isInfinite(b)) return -(b as number);
      return b === 0 || isInfinite(a) ? a : undefined;
    case Op.Mul:
      return a === 1 ? b : b === 1 ? a : undefined;
    case Op.Min:
      return a === Infinity ? b : b === Infinity ? a : undefined;
    case Op.Max:
      return a === -Infinity ? b : b === -Infinity ? a : undefined;
    case Op.Pow:
      // tf.norm squares absolute values, which would put a needless kink in the graph.
      return !isNumber(a) && a.op === Op.Abs && b === 2 ? a.operand(0).pow(2) : undefined;
    default:
      return undefined;
  }
}

function isInfinite(operand: Operand): boolean {
  return operand === Infinity || operand === -Infinity;
}
