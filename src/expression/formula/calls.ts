import { binary, Constant, Expression, isOperand, unary, type Operand } from '../expression.js';
import { isPerRow } from '../column.js';
import { ifElse, type Comparison } from '../conditions.js';
import { CURVE_NAMES, interpolate, type Curve } from '../interpolate.js';
import { Op, OPERATORS } from '../../operators/operators.js';
import { logSumExp, max, min, norm, prod, sum, sumSquares, type Reduction } from '../reductions.js';
import { NAMED_UNARY_OPS } from '../../operators/families.js';
import { diff, dot, matMul, matVec, quadForm, vecAdd, vecScale, vecSub } from '../vectors.js';

/** A function of the grammar. Each checks the kinds of its own arguments. */
export interface Callee {
  /** Absent where any number will do. */
  readonly arity?: number;
  apply(values: unknown[]): unknown;
}

function reducing(reduction: Reduction): Callee {
  return {
    apply: (values: unknown[]): unknown =>
      reduction(
        (values.length === 1 && (!isOperand(values[0]) || isPerRow(values[0]))
          ? values[0]
          : values) as Operand[],
      ),
  };
}

function pairing<Left, Right>(apply: (left: Left, right: Right) => unknown): Callee {
  return {
    arity: 2,
    apply: ([left, right]: unknown[]): unknown => apply(left as Left, right as Right),
  };
}

/** The numbers of a formula arrive as constants, and the negative ones as their negations. Anything else is for the callee to refuse. */
function toNumbers(list: unknown): number[] {
  const toNumber = (item: unknown): unknown => {
    if (item instanceof Constant) return item.value;
    const isNegated = item instanceof Expression && item.op === Op.Neg;
    return isNegated && item.first instanceof Constant ? -item.first.value : item;
  };
  return (Array.isArray(list) ? list.map(toNumber) : list) as number[];
}

export const CALLEES: ReadonlyMap<string, Callee> = new Map([
  ...NAMED_UNARY_OPS.map((op): [string, Callee] => [
    OPERATORS[op].name,
    { arity: 1, apply: (values: unknown[]): unknown => unary(op, values[0] as Operand) },
  ]),
  ...Object.entries({ min, max, sum, sumSquares, prod, norm, logSumExp }).map(
    ([name, reduction]): [string, Callee] => [name, reducing(reduction)],
  ),
  ...Object.entries(CURVE_NAMES).map(([curve, name]): [string, Callee] => [
    name,
    {
      arity: 3,
      apply: ([at, xs, ys]: unknown[]): unknown =>
        interpolate(at as Operand, toNumbers(xs), toNumbers(ys), { curve: curve as Curve }),
    },
  ]),
  ['atan2', pairing((y: Operand, x: Operand): unknown => binary(Op.Atan2, y, x))],
  ['dot', pairing(dot)],
  ['matVec', pairing(matVec)],
  ['quadForm', pairing(quadForm)],
  ['matMul', pairing(matMul)],
  ['vecAdd', pairing(vecAdd)],
  ['vecSub', pairing(vecSub)],
  ['vecScale', pairing(vecScale)],
  ['diff', { arity: 1, apply: ([list]: unknown[]): unknown => diff(list as Operand[]) }],
]);

/** The two sides of the comparison arrive as values of their own, before the two branches. */
export function conditional(symbol: Comparison): Callee {
  return {
    apply: (values: unknown[]): unknown => {
      const [left, right, whenTrue, whenFalse] = values as Operand[];
      return ifElse([left, symbol, right], whenTrue, whenFalse);
    },
  };
}
