import { binary, Constant, Expression, Select, Sum, unary } from '../../expression/expression.js';
import { MODEL_OPERATIONS } from '../../operators/families.js';
import { Op, OPERATORS, type BinaryOp } from '../../operators/operators.js';
import { Opcode } from '../../operators/opcodes.js';
import { ceil, precision, round, truncate, truncateDecimals } from './rounding.js';

/** The arity of an operator whose number of operands stands in the file. */
export const LIST: number = -1;

/** How an AMPL operator becomes an expression. */
export interface AmplOperator {
  readonly arity: number;
  /** Set where one node of this kind does it. */
  readonly op: Op | undefined;
  readonly build: (operands: Expression[]) => Expression;
}

/** By opcode. Those absent are unknown or not continuous. */
export const AMPL_OPERATORS: (AmplOperator | undefined)[] = [];

function define(opcode: Opcode, arity: number, build: AmplOperator['build'], op?: Op): void {
  AMPL_OPERATORS[opcode] = { arity, op, build };
}

function defineDirect(opcode: Opcode, arity: number, op: Op): void {
  define(opcode, arity, ([a, b]) => new Expression(op, a, b), op);
}

for (const op of MODEL_OPERATIONS) {
  const { nl, arity } = OPERATORS[op];
  if (typeof nl === 'number' && op !== Op.Select) defineDirect(nl, arity, op as Op);
}
defineDirect(Opcode.ConstantExponent, 2, Op.Pow);
defineDirect(Opcode.ConstantBase, 2, Op.Pow);
defineDirect(Opcode.Logistic, 1, Op.Sigmoid);
define(Opcode.SignedPower, 2, ([a, b]) => signedPower(a, b));
define(Opcode.Square, 1, ([a]) => a.pow(2));
define(Opcode.SumList, LIST, total);
define(Opcode.MinList, LIST, (operands) => fold(Op.Min, operands));
define(Opcode.MaxList, LIST, (operands) => fold(Op.Max, operands));
define(Opcode.Excess, 2, ([a, b]) => binary(Op.Max, a.sub(b), 0));
define(Opcode.PiecewiseLinear, LIST, piecewiseLinear);

define(Opcode.Ceil, 1, ([a]) => ceil(a));
define(Opcode.Quotient, 2, ([a, b]) => truncate(a.div(b)));
define(Opcode.Remainder, 2, ([a, b]) => a.sub(b.mul(truncate(a.div(b)))));
define(Opcode.Round, 2, ([a, b]) => round(a, b));
define(Opcode.Truncate, 2, ([a, b]) => truncateDecimals(a, b));
define(Opcode.Precision, 2, ([a, b]) => precision(a, b));

define(Opcode.If, 3, ([a, b, c]) => new Select(a, b, c));
define(Opcode.Implies, 3, ([a, b, c]) => new Select(a, b, c));
define(Opcode.Greater, 2, ([a, b]) => binary(Op.Less, b, a));
define(Opcode.GreaterEqual, 2, ([a, b]) => binary(Op.LessEqual, b, a));
define(Opcode.NotEqual, 2, ([a, b]) => not(binary(Op.Equal, a, b)));
define(Opcode.Not, 1, ([a]) => not(a));
define(Opcode.And, 2, every);
define(Opcode.AndList, LIST, every);
define(Opcode.Or, 2, some);
define(Opcode.OrList, LIST, some);
define(Opcode.Iff, 2, ([a, b]) => binary(Op.Equal, not(a), not(b)));

define(Opcode.Count, LIST, count);
define(Opcode.NumberOf, LIST, ([a, ...rest]) => total(rest.map((b) => binary(Op.Equal, a, b))));
defineDirect(Opcode.AtLeast, 2, Op.LessEqual);
defineDirect(Opcode.NotAtMost, 2, Op.Less);
defineDirect(Opcode.Exactly, 2, Op.Equal);
AMPL_OPERATORS[Opcode.AtMost] = AMPL_OPERATORS[Opcode.GreaterEqual];
AMPL_OPERATORS[Opcode.NotAtLeast] = AMPL_OPERATORS[Opcode.Greater];
AMPL_OPERATORS[Opcode.NotExactly] = AMPL_OPERATORS[Opcode.NotEqual];

/** The operators that are refused, by their names in AMPL. */
export const REFUSED_OPERATORS: Readonly<Record<number, string>> = {
  [Opcode.AllDifferent]: 'alldiff',
  [Opcode.SomeSame]: '!alldiff',
  [Opcode.SymbolicIf]: 'if-then-else on strings',
  [Opcode.SymbolicNumberOf]: 'numberof on strings',
};

function total(terms: Expression[]): Expression {
  return terms.length === 0 ? new Constant(0) : new Sum(terms, undefined, 0);
}

function fold(op: BinaryOp, operands: Expression[]): Expression {
  return operands.reduce((left, right) => binary(op, left, right));
}

/** By branches, since a·|a|ᵇ⁻¹ has no value at 0 for b below 1. */
function signedPower(base: Expression, exponent: Expression): Expression {
  const mirrored = base.neg().pow(exponent).neg();
  return new Select(binary(Op.Less, base, 0), mirrored, base.pow(exponent));
}

function not(condition: Expression): Expression {
  return binary(Op.Equal, condition, 0);
}

function count(conditions: Expression[]): Expression {
  return total(conditions.map((condition) => not(not(condition))));
}

function every(conditions: Expression[]): Expression {
  return not(total(conditions.map(not)));
}

function some(conditions: Expression[]): Expression {
  return binary(Op.Less, 0, count(conditions));
}

/**
 * The operands are slope, breakpoint, …, slope, argument, and the function is zero at zero. It is
 * the piece through zero plus a hinge at each breakpoint that opens away from zero.
 */
function piecewiseLinear(operands: Expression[]): Expression {
  const argument = operands[operands.length - 1];
  const numbers = operands.slice(0, -1).map((operand) => (operand as Constant).value);
  const terms = [argument];
  const weights = [numbers[0]];
  for (let at = 1; at < numbers.length; at += 2) {
    const [before, breakpoint, after] = numbers.slice(at - 1, at + 2);
    const isLeft = breakpoint <= 0;
    const distance = argument.sub(breakpoint);
    terms.push(binary(Op.Max, isLeft ? unary(Op.Neg, distance) : distance, 0));
    weights.push(after - before);
    if (isLeft) weights[0] = after;
  }
  return new Sum(terms, weights, 0);
}
