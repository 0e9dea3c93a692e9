import { ModelError } from '../errors.js';
import { wrongValue } from './checks.js';
import { Op, OPERATORS, type BinaryOp, type UnaryOp } from '../operators/operators.js';
import { INSPECT, print, printBriefly } from './print.js';
import { joinSamples, type SampleSymbol } from './sample-symbol.js';

/** A plain number can stand wherever an expression can. */
export type Operand = Expression | number;

/** What console.log shows of an expression: a few lines. */
const INSPECTED_LENGTH: number = 400;

// Models hold millions of these, so the usual one or two operands are fields and not an array.
/** A formula over variables, parameters and columns. It never changes, so it can be used in many places. */
export class Expression {
  /** @internal Belongs to `traverse.ts`, which it spares a hash table. */
  mark: number = 0;
  /** @internal */
  sampleSymbol: SampleSymbol;

  /** @internal */
  constructor(
    /** @internal */ readonly op: Op,
    /** @internal */ readonly first: Expression | undefined,
    /** @internal */ readonly second: Expression | undefined,
  ) {
    this.sampleSymbol = joinSamples(first?.sampleSymbol, second?.sampleSymbol);
  }

  /** @internal */
  get arity(): number {
    return this.second ? 2 : this.first ? 1 : 0;
  }

  /** @internal */
  operand(position: number): Expression {
    return (position === 0 ? this.first : this.second) as Expression;
  }

  add(other: Operand): Expression {
    return binary(Op.Add, this, other);
  }

  sub(other: Operand): Expression {
    return binary(Op.Sub, this, other);
  }

  mul(other: Operand): Expression {
    return binary(Op.Mul, this, other);
  }

  div(other: Operand): Expression {
    return binary(Op.Div, this, other);
  }

  pow(exponent: Operand): Expression {
    return binary(Op.Pow, this, exponent);
  }

  neg(): Expression {
    return unary(Op.Neg, this);
  }

  /** The formula, in the grammar of `parse`. */
  toString(): string {
    return print([this]);
  }

  toJSON(): string {
    return this.toString();
  }

  /** @internal JavaScript's own operators would otherwise join strings or compare with NaN. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return this.toString();
    throw new ModelError(
      `JavaScript's operators and Math functions cannot take the expression ${printBriefly(this)}. ` +
        'Write x.add(1) or expr`${x} + 1` for arithmetic, model.lessEqual(x, 3) for a constraint, ' +
        'result.value(x) for its value, or String(x) for its text.',
    );
  }

  /** @internal */
  [INSPECT](): string {
    return printBriefly(this, INSPECTED_LENGTH);
  }
}

export class Constant extends Expression {
  constructor(readonly value: number) {
    super(Op.Constant, undefined, undefined);
  }
}

/** offset + Σ weights[i] · terms[i] */
export class Sum extends Expression {
  constructor(
    readonly terms: readonly Expression[],
    /** Absent where every weight is 1. */
    readonly weights: readonly number[] | undefined,
    readonly offset: number,
  ) {
    super(Op.Sum, undefined, undefined);
    for (const term of terms) this.sampleSymbol = joinSamples(this.sampleSymbol, term.sampleSymbol);
  }

  override get arity(): number {
    return this.terms.length;
  }

  override operand(position: number): Expression {
    return this.terms[position];
  }
}

/** `second` where `first` is nonzero, otherwise `third`. */
export class Select extends Expression {
  constructor(
    condition: Expression,
    whenTrue: Expression,
    readonly third: Expression,
  ) {
    super(Op.Select, condition, whenTrue);
    this.sampleSymbol = joinSamples(this.sampleSymbol, third.sampleSymbol);
  }

  override get arity(): number {
    return 3;
  }

  override operand(position: number): Expression {
    return position === 2 ? this.third : super.operand(position);
  }
}

export function isOperand(value: unknown): value is Operand {
  return value instanceof Expression || Number.isFinite(value);
}

export function notAnOperand(subject: string, value: unknown): ModelError {
  return wrongValue(subject, 'an expression or a finite number', value);
}

export function toExpression(operand: Operand): Expression {
  return operandAs('An operand', operand);
}

/** `toExpression`, with the operand's role named in the error. */
export function operandAs(subject: string, operand: unknown): Expression {
  if (operand instanceof Expression) return operand;
  if (Number.isFinite(operand)) return new Constant(operand as number);
  throw notAnOperand(subject, operand);
}

export function unary(op: UnaryOp, operand: Operand): Expression {
  if (isOperand(operand)) return new Expression(op, toExpression(operand), undefined);
  throw notAnOperand(`The operand of ${OPERATORS[op].name}`, operand);
}

export function binary(op: BinaryOp, left: Operand, right: Operand): Expression {
  if (!isOperand(left)) throw notAnOperand(`The first operand of ${OPERATORS[op].name}`, left);
  const first = toExpression(left);
  if (isOperand(right)) return new Expression(op, first, toExpression(right));
  throw notAnOperand(`The operand of ${OPERATORS[op].name} after ${printBriefly(first)}`, right);
}
