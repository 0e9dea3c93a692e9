import { isFlat } from '../operators/families.js';
import { Op, type Operation } from '../operators/operators.js';

/** A node of one small term or of its derivatives. Equal formulas are the same object. */
export interface Formula {
  /** Greater than the id of every operand. */
  readonly id: number;
  /** `Op.Variable` stands for any input. */
  readonly op: Operation | Op.Constant | Op.Variable;
  readonly operands: readonly Formula[];
  /** A constant's value, or an input's position. */
  readonly value: number;
  /** Whether a derivative can flow from here to an input. */
  readonly differentiable: boolean;
}

/** Makes formulas exactly as asked, each distinct one once. */
export class FormulaPool {
  private readonly known: Map<string, Formula> = new Map();

  constant(value: number): Formula {
    return this.intern(`c${value}`, Op.Constant, [], value, false);
  }

  input(position: number, differentiable: boolean): Formula {
    return this.intern(`i${position}`, Op.Variable, [], position, differentiable);
  }

  apply(op: Operation, ...operands: Formula[]): Formula {
    let key = `${op}`;
    let differentiable = false;
    for (let i = 0; i < operands.length; i++) {
      key += `,${operands[i].id}`;
      if (i > 0 || op !== Op.Select) differentiable ||= operands[i].differentiable;
    }
    return this.intern(key, op, operands, 0, differentiable && !isFlat(op));
  }

  private intern(
    key: string,
    op: Formula['op'],
    operands: Formula[],
    value: number,
    differentiable: boolean,
  ): Formula {
    let formula = this.known.get(key);
    if (!formula) {
      formula = { id: this.known.size, op, operands, value, differentiable };
      this.known.set(key, formula);
    }
    return formula;
  }
}

export function isConstant(formula: Formula, value: number): boolean {
  return formula.op === Op.Constant && formula.value === value;
}

/** The outputs and all that they are made of, operands first. */
export function formulasUnder(outputs: readonly Formula[]): Formula[] {
  const found = new Set(outputs);
  for (const formula of found) for (const operand of formula.operands) found.add(operand);
  return [...found].sort((a, b) => a.id - b.id);
}
