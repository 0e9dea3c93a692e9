import { Constant, Expression, Sum } from '../../expression/expression.js';
import { AMPL_OPERATORS, type AmplOperator } from './operators.js';
import type { Functions } from './segments.js';
import { CONSTANT, FIRST_OPERATOR, type Tape } from './tape.js';

const HASH_BITS = 10;
/** 2³² over the golden ratio, the usual multiplier of a hash, as a signed integer. */
const HASH_MULTIPLIER = -0x61c88647;

/** Turns stretches of a tape into expressions. */
export class Assembler {
  private readonly stack: Expression[] = [];
  /** The latest constant for each hash. Files repeat a few values, and allocation is the main cost. */
  private readonly constants: (Constant | undefined)[] = new Array<undefined>(2 ** HASH_BITS);
  private readonly valueBits: Int32Array;

  constructor(
    private readonly tape: Tape,
    /** Variables, then defined variables, by their index in the file. */
    private readonly references: readonly Expression[],
  ) {
    this.valueBits = new Int32Array(tape.values.buffer);
  }

  /** The linear and the nonlinear part of a function, as one sum. */
  assemble(functions: Functions, index: number): Expression {
    const { codes, values } = this.tape;
    const start = functions.linearStart[index];
    const count = functions.linearEnd[index] - start;
    const root = functions.nonlinearStart[index];
    const end = functions.nonlinearEnd[index];
    if (count === 0) return this.expression(root, end);
    const isLinear = codes[root] === CONSTANT;
    const terms = new Array<Expression>(isLinear ? count : count + 1);
    const weights = new Array<number>(terms.length);
    for (let term = 0; term < count; term++) {
      terms[term] = this.references[codes[start + term]];
      weights[term] = values[start + term];
    }
    if (isLinear) return new Sum(terms, weights, values[root]);
    terms[count] = this.expression(root, end);
    weights[count] = 1;
    return new Sum(terms, weights, 0);
  }

  /** Read backwards, prefix order leaves each operator's operands on the stack, the first on top. */
  private expression(start: number, end: number): Expression {
    const { stack, references } = this;
    const { codes, values } = this.tape;
    let top = -1;
    for (let at = end - 1; at >= start; at--) {
      const code = codes[at];
      if (code >= 0) {
        stack[++top] = references[code];
      } else if (code === CONSTANT) {
        stack[++top] = this.constant(at);
      } else {
        const { op, arity, build } = AMPL_OPERATORS[FIRST_OPERATOR - code] as AmplOperator;
        if (op === undefined) {
          const bottom = top + 1 - (values[at] | 0);
          stack[bottom] = build(stack.slice(bottom, top + 1).reverse());
          top = bottom;
        } else {
          const first = stack[top];
          const second = arity === 2 ? stack[--top] : undefined;
          stack[top] = new Expression(op, first, second);
        }
      }
    }
    return stack[0];
  }

  private constant(at: number): Constant {
    const value = this.tape.values[at];
    const bits = this.valueBits[2 * at] ^ this.valueBits[2 * at + 1];
    const hash = Math.imul(bits, HASH_MULTIPLIER) >>> (32 - HASH_BITS);
    const known = this.constants[hash];
    return known !== undefined && known.value === value
      ? known
      : (this.constants[hash] = new Constant(value));
  }
}
