import { fold } from '../operators/fold.js';
import { Op, type Operation } from '../operators/operators.js';
import type { Algebra } from '../operators/record.js';
import { isConstant, type Formula, type FormulaPool } from './formula.js';

/**
 * Tidies formulas as tfjs makes them. Its zeros reveal the sparsity of derivatives.
 *
 * tfjs silences an unused branch by multiplying with a 0/1 mask, which lets NaN through. Here a
 * masked value is a *gate*, select(condition, value, 0), and arithmetic moves inside the gate, so a
 * closed gate stays exactly 0 whatever it is later multiplied by.
 */
export class Simplifier implements Algebra<Operation, Formula> {
  private readonly zero: Formula;
  private readonly one: Formula;

  constructor(private readonly pool: FormulaPool) {
    this.zero = pool.constant(0);
    this.one = pool.constant(1);
  }

  constant(value: number): Formula {
    return this.pool.constant(value);
  }

  knownValue({ op, value }: Formula): number | undefined {
    return op === Op.Constant ? value : undefined;
  }

  apply(op: Operation, ...operands: Formula[]): Formula {
    const [a, b, c] = operands;
    const folded = fold(this, op, a, b, c);
    if (folded) return folded;
    switch (op) {
      case Op.Add:
        return this.add(a, b);
      case Op.Sub:
        return this.add(a, this.apply(Op.Neg, b));
      case Op.Neg:
        return this.negate(a);
      case Op.Mul:
        return this.multiply(a, b);
      case Op.Div:
        return this.divide(a, b);
      case Op.Pow:
        if (b === this.zero) return this.one;
        return b === this.one ? a : this.pool.apply(op, a, b);
      case Op.Select:
        return this.select(a, b, c);
      default:
        return this.pool.apply(op, ...operands);
    }
  }

  private add(a: Formula, b: Formula): Formula {
    if (a === this.zero) return b;
    if (b === this.zero) return a;
    if (isGate(a) && isGate(b)) {
      const [first, second] = [a.operands[0], b.operands[0]];
      if (first === second) return this.inside(a, (v) => this.apply(Op.Add, v, b.operands[1]));
      const either = this.pool.apply(Op.Select, first, this.one, second);
      return this.select(either, this.pool.apply(Op.Add, a, b), this.zero);
    }
    if (b.op === Op.Neg) return this.pool.apply(Op.Sub, a, b.operands[0]);
    if (a.op === Op.Neg) return this.pool.apply(Op.Sub, b, a.operands[0]);
    return this.commuted(Op.Add, a, b);
  }

  private negate(a: Formula): Formula {
    if (isGate(a)) return this.inside(a, (v) => this.apply(Op.Neg, v));
    return a.op === Op.Neg ? a.operands[0] : this.pool.apply(Op.Neg, a);
  }

  private multiply(a: Formula, b: Formula): Formula {
    if (a === this.zero || b === this.zero) return this.zero;
    if (a === this.one) return b;
    if (b === this.one) return a;
    if (isConstant(a, -1)) return this.negate(b);
    if (isConstant(b, -1)) return this.negate(a);
    if (isGate(a)) return this.inside(a, (v) => this.apply(Op.Mul, v, b));
    if (isGate(b)) return this.inside(b, (v) => this.apply(Op.Mul, a, v));
    return this.commuted(Op.Mul, a, b);
  }

  private divide(a: Formula, b: Formula): Formula {
    if (a === this.zero || b === this.one) return a;
    if (isGate(a)) return this.inside(a, (v) => this.apply(Op.Div, v, b));
    return this.pool.apply(Op.Div, a, b);
  }

  private select(condition: Formula, whenTrue: Formula, whenFalse: Formula): Formula {
    if (whenTrue === whenFalse) return whenTrue;
    if (whenFalse !== this.zero || !isGate(whenTrue)) {
      return this.pool.apply(Op.Select, condition, whenTrue, whenFalse);
    }
    const [inner, value] = whenTrue.operands;
    if (inner === condition) return whenTrue;
    const both = this.pool.apply(Op.Select, condition, inner, this.zero);
    return this.pool.apply(Op.Select, both, value, this.zero);
  }

  private inside(gate: Formula, change: (value: Formula) => Formula): Formula {
    return this.select(gate.operands[0], change(gate.operands[1]), this.zero);
  }

  private commuted(op: Op.Add | Op.Mul, a: Formula, b: Formula): Formula {
    return a.id <= b.id ? this.pool.apply(op, a, b) : this.pool.apply(op, b, a);
  }
}

function isGate(formula: Formula): boolean {
  return formula.op === Op.Select && isConstant(formula.operands[2], 0);
}
