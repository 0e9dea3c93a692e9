import { Opcode } from '../../operators/opcodes.js';
import type { NlAlgebra } from '../../operators/record.js';

/** A position in an `OpcodeGraph`. */
export type Node = number;

const CONSTANT_NODE: number = -1;
const VARIABLE_NODE: number = -2;

/**
 * A model in AMPL's operators, on its way to a file. Node i is variable i for as long as there are
 * variables, and every node comes after its operands, so that plain loops replace recursion.
 */
export class OpcodeGraph implements NlAlgebra {
  /** An `Opcode`, `CONSTANT_NODE` or `VARIABLE_NODE`. */
  readonly codes: number[] = [];
  /** Of constants. */
  readonly values: number[] = [];
  private readonly operandStarts: number[] = [0];
  private readonly operandList: Node[] = [];

  constructor(readonly variables: number) {
    for (let index = 0; index < variables; index++) this.append(VARIABLE_NODE, 0, []);
  }

  get size(): number {
    return this.codes.length;
  }

  isConstant(node: Node): boolean {
    return this.codes[node] === CONSTANT_NODE;
  }

  isComparison(node: Node): boolean {
    return this.codes[node] >= Opcode.Less && this.codes[node] <= Opcode.NotEqual;
  }

  operands(node: Node): Node[] {
    return this.operandList.slice(this.operandStarts[node], this.operandStarts[node + 1]);
  }

  knownValue(node: Node): number | undefined {
    return this.isConstant(node) ? this.values[node] : undefined;
  }

  constant(value: number): Node {
    return this.append(CONSTANT_NODE, value, []);
  }

  apply(opcode: Opcode, ...operands: Node[]): Node {
    return this.append(opcode, 0, operands);
  }

  scale(weight: number, node: Node): Node {
    if (weight === 1) return node;
    if (weight === -1) return this.apply(Opcode.Negate, node);
    return this.apply(Opcode.Times, this.constant(weight), node);
  }

  /** AMPL's list of terms needs at least three. */
  sum(terms: readonly Node[]): Node {
    if (terms.length <= 1) return terms[0] ?? this.constant(0);
    return this.append(terms.length === 2 ? Opcode.Plus : Opcode.SumList, 0, terms);
  }

  /** if value < limit then below else otherwise */
  ifLess(value: Node, limit: number, below: Node, otherwise: Node): Node {
    const condition = this.apply(Opcode.Less, value, this.constant(limit));
    return this.apply(Opcode.If, condition, below, otherwise);
  }

  private append(code: number, value: number, operands: readonly Node[]): Node {
    for (const operand of operands) this.operandList.push(operand);
    this.operandStarts.push(this.operandList.length);
    this.values.push(value);
    return this.codes.push(code) - 1;
  }
}
