import { ModelError } from '../errors.js';
import { isPerRow } from './column.js';
import { binary, Constant, Expression, isOperand, Sum, toExpression, unary } from './expression.js';
import type { Operand } from './expression.js';
import type { NestedRecord } from './family.js';
import { collect, type List, type Mapper } from './lists.js';
import { sumOverRows } from './total.js';
import { Op } from '../operators/operators.js';

/** Takes a list or records of operands, or any list with a function that makes an operand of each item. */
export interface Reduction {
  (operands: List<Operand> | NestedRecord<Operand>): Expression;
  <Item>(items: List<Item>, map: Mapper<Item>): Expression;
}

/** A reduction that also takes its operands one by one. */
export interface Extremum extends Reduction {
  (first: Operand, ...others: Operand[]): Expression;
  (...operands: Operand[]): Expression;
}

/** A reduction that also takes one expression over columns, and runs over its rows. */
export interface RowReduction extends Reduction {
  (overColumns: Expression): Expression;
}

type Combine = (operands: Operand[]) => Expression;

/** Σ xᵢ, which is 0 for an empty list. */
export const sum: RowReduction = rowReduction('sum', add, sumOverRows);

/** Σ xᵢ², the smooth form of a least-squares objective. */
export const sumSquares: RowReduction = rowReduction('sumSquares', addSquares, (row) =>
  sumOverRows(row.pow(2)),
);

/** Π xᵢ, which is 1 for an empty list. */
export const prod: Reduction = reduction('prod', (operands: Operand[]): Expression => {
  if (operands.length === 0) return new Constant(1);
  return toExpression(operands.reduce((left, right) => binary(Op.Mul, left, right)));
});

/** The Euclidean norm. It has no derivative at 0, where `sumSquares` has. */
export const norm: RowReduction = rowReduction(
  'norm',
  (operands: Operand[]): Expression => unary(Op.Sqrt, addSquares(operands)),
  (row) => unary(Op.Sqrt, sumSquares(row)),
);

/** log Σ exp(xᵢ), a smooth maximum, shifted so that it never overflows. */
export const logSumExp: Reduction = reduction('logSumExp', (operands: Operand[]): Expression => {
  const shift = unary(Op.Detach, extreme('logSumExp', Op.Max, operands));
  const terms = operands.map((operand) => unary(Op.Exp, binary(Op.Sub, operand, shift)));
  return shift.add(unary(Op.Log, new Sum(terms, undefined, 0)));
});

/** The least of a list, or of the operands given one by one. */
export const min: Extremum = extremum('min', Op.Min);
/** The greatest of a list, or of the operands given one by one. */
export const max: Extremum = extremum('max', Op.Max);

function reduction(name: string, combine: Combine): Reduction {
  return <Item>(items: List<Item> | NestedRecord<Operand>, map?: Mapper<Item>): Expression =>
    combine(collect(name, items as List<Item>, map));
}

function rowReduction(
  name: string,
  combine: Combine,
  overRows: (row: Expression) => Expression,
): RowReduction {
  return <Item>(items: unknown, map?: Mapper<Item>): Expression =>
    items instanceof Expression && !map && (isPerRow(items) || items.sampleSymbol === null)
      ? overRows(items)
      : combine(collect(name, items as List<Item>, map));
}

function extremum(name: string, op: Op.Min | Op.Max): Extremum {
  return (...given: unknown[]): Expression => {
    if (given.length === 1 && isPerRow(given[0])) {
      throw new ModelError(
        `${name} does not run over rows. Hold a new variable against each row with a constraint.`,
      );
    }
    const isListed = given.length === 1 ? !isOperand(given[0]) : typeof given[1] === 'function';
    const operands = isListed
      ? collect(name, given[0] as List<unknown>, given[1] as Mapper<unknown> | undefined)
      : collect(name, given);
    return extreme(name, op, operands);
  };
}

/** Pairs neighbours round by round, so that the tree is shallow. */
function extreme(name: string, op: Op.Min | Op.Max, operands: Operand[]): Expression {
  if (operands.length === 0) throw new ModelError(`${name} needs at least one operand.`);
  let round = operands;
  while (round.length > 1) {
    const next: Operand[] = [];
    for (let index = 0; index < round.length; index += 2) {
      next.push(
        index + 1 < round.length ? binary(op, round[index], round[index + 1]) : round[index],
      );
    }
    round = next;
  }
  return toExpression(round[0]);
}

function add(operands: Operand[]): Expression {
  const terms = operands.filter((operand) => typeof operand !== 'number');
  let offset = 0;
  for (const operand of operands) if (typeof operand === 'number') offset += operand;
  return linearCombination(terms, undefined, offset);
}

function addSquares(operands: Operand[]): Expression {
  const two = new Constant(2);
  return add(operands.map((operand) => binary(Op.Pow, operand, two)));
}

export function linearCombination(
  terms: readonly Expression[],
  weights: readonly number[] | undefined,
  offset: number,
): Expression {
  if (!Number.isFinite(offset)) throw new ModelError('The numbers in a sum overflow.');
  return terms.length === 0 ? new Constant(offset) : new Sum(terms, weights, offset);
}
