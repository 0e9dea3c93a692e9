import { wrongValue } from './checks.js';
import { binary, operandAs, Select, type Expression, type Operand } from './expression.js';
import { Op, type BinaryOp } from '../operators/operators.js';

export type Comparison = '<' | '<=' | '>' | '>=' | '==' | '!=';

/** A test such as `[x, '<', 0]`. It is not an expression, so it cannot pass for a constraint. */
export type Condition = readonly [Operand, Comparison, Operand];

const COMPARISONS: Readonly<Record<Comparison, BinaryOp>> = {
  '<': Op.Less,
  '<=': Op.LessEqual,
  '>': Op.Less,
  '>=': Op.LessEqual,
  '==': Op.Equal,
  '!=': Op.Equal,
};

/** Chooses by a comparison. The branch that is not taken may be undefined: it affects neither value nor derivatives. */
export function ifElse(condition: Condition, whenTrue: Operand, whenFalse: Operand): Expression {
  if (!Array.isArray(condition) || condition.length !== 3 || !isComparison(condition[1])) {
    const expected = `like [x, '<', 0], with one of ${Object.keys(COMPARISONS).join(' ')}`;
    throw wrongValue('The condition of ifElse', expected, condition);
  }
  const [left, symbol, right] = condition as Condition;
  const op = COMPARISONS[symbol];
  const test = symbol[0] === '>' ? binary(op, right, left) : binary(op, left, right);
  const first = operandAs('The first branch of ifElse', whenTrue);
  const second = operandAs('The second branch of ifElse', whenFalse);
  return symbol === '!=' ? new Select(test, second, first) : new Select(test, first, second);
}

export function isComparison(symbol: unknown): symbol is Comparison {
  return typeof symbol === 'string' && Object.hasOwn(COMPARISONS, symbol);
}
