import { NodeList } from '../../model/node-list.js';
import { Opcode } from '../../operators/opcodes.js';
import { Op } from '../../operators/operators.js';
import { ints, intsFrom } from '../../wasm/arena.js';
import { AMPL_OPERATORS, type AmplOperator } from './operators.js';
import type { Functions } from './functions.js';
import { CONSTANT, FIRST_OPERATOR, type Tape } from './tape.js';

const UNLISTED = -1;
/** An operator that takes several nodes, which only its `build` knows. */
const COMPOSITE = -1;

/** Turns stretches of a tape into a list of nodes. */
export class Assembler {
  readonly nodes: NodeList;
  /** The node of each variable and then of each defined variable, once it is in the list. */
  readonly references: Int32Array;
  private readonly codes: Int32Array;
  private readonly values: Float64Array;
  /** By opcode. */
  private readonly ops: Int32Array;
  private readonly stack: Int32Array;
  private height: number = 0;
  /** How many entries of the function in hand have been read. */
  private done: number = 0;

  /** `room` is enough for every entry of the tape, and a sum for each function. */
  constructor(
    tape: Tape,
    private readonly room: number,
  ) {
    this.nodes = new NodeList(room, room);
    this.references = ints(tape.isDefined.length).fill(UNLISTED);
    this.codes = tape.codes;
    this.values = tape.values;
    this.ops = intsFrom(Array.from(AMPL_OPERATORS, (operator) => operator?.op ?? COMPOSITE));
    this.ops[Opcode.SumList] = Op.Sum;
    this.stack = ints(tape.length);
  }

  /** Writes the node of each function from `first` up to `end`. */
  assemble(functions: Functions, first: number, end: number, roots: Int32Array): void {
    for (let index = first; (index = this.addPlain(functions, index, end, roots)) < end;) {
      const at = functions.nonlinearEnd[index] - ++this.done;
      const { build } = AMPL_OPERATORS[FIRST_OPERATOR - this.codes[at]] as AmplOperator;
      const operands = [
        ...this.stack.subarray(this.height - this.values[at], this.height),
      ].reverse();
      this.height -= operands.length;
      this.stack[this.height++] = this.nodes.addBuilt(operands, build);
      this.nodes.reserve(this.room, this.room);
    }
  }

  /**
   * Read backwards, prefix order leaves each operator's operands on the stack, the first on top. Stops
   * before a composite operator, and returns its function.
   */
  private addPlain(functions: Functions, first: number, end: number, roots: Int32Array): number {
    const { nodes, stack, codes, values, ops } = this;
    // @wasm
    for (let index = first; index < end; index++) {
      for (
        let at = functions.nonlinearEnd[index] - 1 - this.done;
        at >= functions.nonlinearStart[index];
        at--
      ) {
        const code = codes[at];
        if (code >= 0) stack[this.height++] = this.reference(code);
        else if (code === CONSTANT) stack[this.height++] = nodes.endNode(Op.Constant, values[at]);
        else if (ops[FIRST_OPERATOR - code] === COMPOSITE) return index;
        else {
          for (let k = 0; k < values[at]; k++) nodes.addOperand(stack[--this.height], 1);
          stack[this.height++] = nodes.endNode(ops[FIRST_OPERATOR - code], 0);
        }
        this.done++;
      }
      this.done = 0;
      roots[index] = this.addLinear(
        functions.linearStart[index],
        functions.linearEnd[index],
        stack[--this.height],
      );
    }
    return end;
  }

  /** The linear and the nonlinear part of a function, as one sum. */
  private addLinear(from: number, to: number, nonlinear: number): number {
    const { nodes, codes, values } = this;
    if (from === to) return nonlinear;
    for (let at = from; at < to; at++) this.reference(codes[at]);
    for (let at = from; at < to; at++) nodes.addOperand(this.references[codes[at]], values[at]);
    if (nodes.ops.items[nonlinear] === Op.Constant)
      return nodes.endNode(Op.Sum, nodes.values.items[nonlinear]);
    nodes.addOperand(nonlinear, 1);
    return nodes.endNode(Op.Sum, 0);
  }

  private reference(index: number): number {
    const { references } = this;
    if (references[index] === UNLISTED) references[index] = this.nodes.endNode(Op.Variable, index);
    return references[index];
  }
}
