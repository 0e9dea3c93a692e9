import { Op } from '../../operators/operators.js';
import { GraphOp, Kind, type Graph } from '../graph.js';
import { Token } from './shape.js';
import type { Slots } from './slots.js';

/** Room for the largest term that intermediates leave, several times over. */
const CAPACITY = 512;
/** Whole and half exponents up to this belong to the shape, where they become multiplications. */
const LITERAL_EXPONENT = 16;

/**
 * Describes one term as the tokens of its shape and the slots of its inputs. It recurses, but only
 * within a term, which intermediates keep small.
 */
export class TermEncoder {
  readonly tokens: Int32Array = new Int32Array(CAPACITY);
  tokenCount: number = 0;
  hash: number = 0;
  readonly inputs: Int32Array = new Int32Array(CAPACITY);
  inputCount: number = 0;

  /** The shared nodes met so far, and the token at which each began. */
  private readonly seenNodes: Int32Array = new Int32Array(CAPACITY);
  private readonly seenTokens: Int32Array = new Int32Array(CAPACITY);
  private seenCount: number = 0;

  constructor(
    private readonly graph: Graph,
    private readonly uses: Uint8Array,
    private readonly slots: Slots,
  ) {}

  /** `expand` looks inside a node even though it is an intermediate, to define it. */
  encode(node: number, differentiable: boolean, expand: boolean): void {
    this.tokenCount = this.inputCount = this.seenCount = this.hash = 0;
    if (expand) this.operation(node, differentiable && this.graph.kinds[node] === Kind.Smooth);
    else this.operand(node, differentiable);
  }

  private operand(node: number, differentiable: boolean): void {
    const kind = this.graph.kinds[node];
    if (kind < Kind.Flat) return this.input(Token.Data, this.slots.fixed(node));
    if (kind === Kind.Flat) differentiable = false;
    if (differentiable && this.uses[node] > 1 && this.repeats(node)) return;
    const slot = this.slots.ofNode[node];
    if (slot >= 0) this.input(differentiable ? Token.Variable : Token.Data, slot);
    else this.operation(node, differentiable);
  }

  private repeats(node: number): boolean {
    for (let i = 0; i < this.seenCount; i++) {
      if (this.seenNodes[i] !== node) continue;
      this.emit(Token.Repeat);
      this.emit(this.seenTokens[i]);
      return true;
    }
    this.seenNodes[this.seenCount] = node;
    this.seenTokens[this.seenCount++] = this.tokenCount;
    return false;
  }

  private operation(node: number, differentiable: boolean): void {
    const { ops, starts, operands } = this.graph;
    const op = ops[node];
    if (op === Op.Sum) return this.sum(node, differentiable);
    if (op === GraphOp.Power) return this.power(node, differentiable);
    this.emit(op);
    let k = starts[node];
    if (op === Op.Select) this.operand(operands[k++], false);
    for (; k < starts[node + 1]; k++) this.operand(operands[k], differentiable);
  }

  /** The offset and weights are data, so that their values make no new shapes. */
  private sum(node: number, differentiable: boolean): void {
    const { starts, operands, weights, values } = this.graph;
    let weighted = false;
    for (let k = starts[node]; k < starts[node + 1]; k++) {
      this.emit(Op.Add);
      if (weights[k] !== 1) weighted = true;
    }
    this.input(Token.Data, this.slots.constant(values[node]));
    for (let k = starts[node]; k < starts[node + 1]; k++) {
      if (weighted) {
        this.emit(Op.Mul);
        this.input(Token.Data, this.slots.constant(weights[k]));
      }
      this.operand(operands[k], differentiable);
    }
  }

  private power(node: number, differentiable: boolean): void {
    const { starts, operands, values } = this.graph;
    const exponent = values[node];
    this.emit(Op.Pow);
    this.operand(operands[starts[node]], differentiable);
    if (Number.isInteger(2 * exponent) && Math.abs(exponent) <= LITERAL_EXPONENT) {
      this.emit(Token.Halves);
      this.emit((2 * exponent) | 0);
    } else this.input(Token.Data, this.slots.constant(exponent));
  }

  private input(token: Token, slot: number): void {
    this.emit(token);
    this.inputs[this.inputCount++] = slot;
  }

  private emit(token: number): void {
    this.tokens[this.tokenCount++] = token;
    // 24 bits, so that every step stays a small integer.
    this.hash = (this.hash * 31 + token) & 0xffffff;
  }
}
