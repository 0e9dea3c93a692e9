import { ModelError } from '../errors.js';
import { Op, type BinaryOp, type UnaryOp } from './operators.js';

export type Operand = Expression | number;

/**
 * An immutable node of a shared graph. Models hold millions of them, so the usual one or two
 * operands are fields and not an array.
 */
export class Expression {
  /** @internal Scratch space for the traversal in progress, which spares it a hash table. */
  mark: number = 0;

  /** @internal */
  constructor(
    /** @internal */ readonly op: Op,
    /** @internal */ readonly first: Expression | undefined,
    /** @internal */ readonly second: Expression | undefined,
  ) {}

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
  }

  override get arity(): number {
    return 3;
  }

  override operand(position: number): Expression {
    return position === 2 ? this.third : super.operand(position);
  }
}

export function toExpression(operand: Operand): Expression {
  if (operand instanceof Expression) return operand;
  if (Number.isFinite(operand)) return new Constant(operand);
  throw new ModelError(`Expected an expression or a finite number, but got ${String(operand)}.`);
}

export function unary(op: UnaryOp, operand: Operand): Expression {
  return new Expression(op, toExpression(operand), undefined);
}

export function binary(op: BinaryOp, left: Operand, right: Operand): Expression {
  return new Expression(op, toExpression(left), toExpression(right));
}
