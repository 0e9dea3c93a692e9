import { ModelError } from '../errors.js';
import { checkLimits, checkOptions, quote, wrongValue } from '../expression/checks.js';
import { isPerRow } from '../expression/column.js';
import type { Constraint } from './definition.js';
import {
  Expression,
  isOperand,
  notAnOperand,
  toExpression,
  type Operand,
} from '../expression/expression.js';
import { Family, isRecord, type NestedRecord } from '../expression/family.js';
import { toArray, type List } from '../expression/lists.js';
import { Op } from '../operators/operators.js';
import { checkOwner } from '../expression/ownership.js';

/** The last argument of `equal`, `lessEqual` and the other calls that add constraints. */
export interface ConstraintOptions {
  readonly name?: string | undefined;
  /** A first guess of λ in L = f + λ·(lhs − rhs). The default is 0. */
  readonly multiplier?: number | undefined;
}

/** A list of operands, rows of them, or records of them by keys. */
export type OperandFamily = List<Operand> | readonly (readonly Operand[])[] | NestedRecord<Operand>;

/** One side of a family of constraints: an operand for each, or one for all. */
export type Operands = Operand | OperandFamily;

export type Relation = 'equal' | 'lessEqual' | 'greaterEqual';

export type Row = Pick<Constraint, 'body' | 'lower' | 'upper' | 'hasTwoSides' | 'choice'>;

const CONSTRAINT_OPTIONS: readonly string[] = ['name', 'multiplier'];

export function checkConstraintOptions(options: ConstraintOptions, call: string): void {
  checkOptions(options, CONSTRAINT_OPTIONS, call);
}

export function isOptions(value: unknown): value is ConstraintOptions {
  return Object.prototype.toString.call(value) === '[object Object]' && !isOperand(value);
}

/** The body keeps the sign of lhs − rhs whichever side is the number, and so the multiplier does. */
export function relate(name: string, relation: Relation, lhs: Operand, rhs: Operand): Row {
  // An inequality with infinity on its slack side is a free row, as data with gaps produces.
  const slack = relation === 'lessEqual' ? Infinity : -Infinity;
  const mayBeFree = relation !== 'equal';
  if (mayBeFree && rhs === slack) return freeRow(side(name, 'left-hand side', lhs));
  if (mayBeFree && lhs === -slack) return freeRow(side(name, 'right-hand side', rhs).neg());

  const left = side(name, 'left-hand side', lhs);
  const isLimit = typeof rhs === 'number' && Number.isFinite(rhs);
  const limit = isLimit ? rhs : 0;
  return {
    body: isLimit ? left : left.sub(side(name, 'right-hand side', rhs)),
    lower: relation === 'lessEqual' ? -Infinity : limit,
    upper: relation === 'greaterEqual' ? Infinity : limit,
    hasTwoSides: !isLimit,
  };
}

export function familyOf(call: string, given: OperandFamily): Family<Operand> {
  return new Family(call, asLevel(call, given));
}

/** The operand that a side gives to each constraint. They are checked row by row. */
export function spreadSide(call: string, side: Operands, family: Family<Operand>): Operand[] {
  const isSingle = typeof side === 'number' || side instanceof Expression;
  return family.match(isSingle ? side : asLevel(call, side)) as Operand[];
}

function asLevel(call: string, given: OperandFamily): unknown {
  return isRecord(given) ? given : toArray(call, given as List<Operand>);
}

export function range(name: string, lower: Operand, body: Operand, upper: Operand): Row {
  return { body: side(name, 'middle', body), lower, upper };
}

export function checkConstraint(constraint: Constraint, owner: object): void {
  const { body, lower, upper, startMultiplier } = constraint;
  const subject = (): string => `the constraint ${quote(constraint.name)}`;
  checkOwner(body, owner, subject);
  if (constraint.dataRow === undefined) {
    checkSingle(body, subject);
    checkSingle(lower, subject);
    checkSingle(upper, subject);
  }
  checkLimits(
    numericLimit(lower, -Infinity, owner, subject),
    numericLimit(upper, Infinity, owner, subject),
    subject,
  );
  if (!Number.isFinite(startMultiplier)) {
    throw wrongValue(`The multiplier of ${subject()}`, 'a finite number', startMultiplier);
  }
}

export function checkSingle(operand: Operand, subject: () => string): void {
  if (!isPerRow(operand)) return;
  throw new ModelError(
    `One value is needed for ${subject()}, but it has one for each row of the column ${quote(operand.sampleSymbol.name)}. Add the rows up with sum or sumSquares.`,
  );
}

/** A limit made of parameters has no value yet, so it stands as `open` in the comparison. */
function numericLimit(limit: Operand, open: number, owner: object, subject: () => string): number {
  if (!(limit instanceof Expression)) return limit;
  checkOwner(limit, owner, subject);
  if (limit.sampleSymbol?.op !== Op.Variable) return open;
  throw new ModelError(
    `A limit of ${subject()} depends on the variable ${quote(limit.sampleSymbol.name)}. The order is ` +
      'between(lower, expression, upper); for limits that move, use lessEqual twice.',
  );
}

function freeRow(body: Expression): Row {
  return { body, lower: -Infinity, upper: Infinity };
}

function side(name: string, role: string, operand: Operand): Expression {
  if (isOperand(operand)) return toExpression(operand);
  throw notAnOperand(`The ${role} of the constraint ${quote(name)}`, operand);
}
