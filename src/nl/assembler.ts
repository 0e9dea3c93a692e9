import { Constant, Expression, Sum } from '../model/expression.js';
import { OPERATORS, type Operator } from './operators.js';
import type { Functions } from './segments.js';
import { CONSTANT, FIRST_OPERATOR, type Tape } from './tape.js';

/** Turns stretches of a tape into expressions. */
export class Assembler {
  private readonly stack: Expression[] = [];
  /** Most constants are the exponent of a square. */
  private readonly two: Constant = new Constant(2);

  constructor(
    private readonly tape: Tape,
    /** Variables, then defined variables, by their index in the file. */
    private readonly references: readonly Expression[],
  ) {}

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
        stack[++top] = values[at] === 2 ? this.two : new Constant(values[at]);
      } else {
        const { op, arity, build } = OPERATORS[FIRST_OPERATOR - code] as Operator;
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
}
