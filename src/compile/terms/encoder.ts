import { INSTANCE } from '../../model/node-list.js';
import { Op } from '../../operators/operators.js';
import { ints } from '../../wasm/arena.js';
import { IntegerList } from '../../wasm/lists.js';
import { GraphOp, Kind, type Graph } from '../graph.js';
import { Token } from './shape.js';
import type { Slots } from './slots.js';

/** Room for the largest term that intermediates leave, several times over. */
export const TERM_CAPACITY = 512;
/** Whole and half exponents up to this belong to the shape, where they become multiplications. */
const LITERAL_EXPONENT = 16;

/** What is still to be written, of a node or of an entry among the graph's operands. */
enum Task {
  Data,
  Differentiable,
  Weight,
  Exponent,
}

/** Describes one term as the tokens of its shape and the slots of its inputs. */
export class TermEncoder {
  readonly tokens: IntegerList = new IntegerList(TERM_CAPACITY);
  readonly inputs: IntegerList = new IntegerList(TERM_CAPACITY);
  /** The inputs that have derivatives. */
  readonly variables: IntegerList = new IntegerList(TERM_CAPACITY);
  hash: number = 0;
  /** Whether some operation may leave an operand unused. */
  hasSwitch: boolean = false;

  /** Pairs of a task and its subject. */
  private readonly tasks: IntegerList = new IntegerList(2 * TERM_CAPACITY);
  /** The shared nodes met so far, and the token at which each began. */
  private readonly seenNodes: Int32Array = ints(TERM_CAPACITY);
  private readonly seenTokens: Int32Array = ints(TERM_CAPACITY);
  private seenCount: number = 0;

  constructor(
    private readonly graph: Graph,
    private readonly uses: Uint8Array,
    private readonly slots: Slots,
  ) {}

  /** `expand` looks inside a node even though it is an intermediate, to define it. */
  encode(node: number, differentiable: boolean, expand: boolean): void {
    const { tasks, graph } = this;
    this.tokens.length =
      this.inputs.length =
      this.variables.length =
      this.seenCount =
      this.hash =
        0;
    this.hasSwitch = false;
    this.plan(differentiable ? Task.Differentiable : Task.Data, node);
    for (let isOpen = expand; tasks.length > 0; isOpen = false) {
      const subject = tasks.items[--tasks.length];
      const task = tasks.items[--tasks.length];
      if (task === Task.Exponent) this.exponent(graph.values[subject]);
      else if (task === Task.Weight) {
        this.emit(Op.Mul);
        this.input(Token.Data, this.slots.constant(graph.weights[subject]));
      } else {
        const hasSlope = task === Task.Differentiable && graph.kinds[subject] === Kind.Smooth;
        if (isOpen || !this.isWritten(subject, hasSlope)) this.operation(subject, hasSlope);
      }
    }
  }

  /** Writes a node that is an input or a repeat, and returns whether it was one. */
  private isWritten(node: number, differentiable: boolean): boolean {
    if (this.graph.kinds[node] < Kind.Flat) {
      this.input(Token.Data, this.slots.fixed(node));
      return true;
    }
    if (differentiable && this.uses[node] > 1 && this.repeats(node)) return true;
    const slot = this.slots.ofNode[node];
    if (slot >= 0) this.input(differentiable ? Token.Variable : Token.Data, slot);
    return slot >= 0;
  }

  private repeats(node: number): boolean {
    for (let i = 0; i < this.seenCount; i++) {
      if (this.seenNodes[i] !== node) continue;
      this.emit(Token.Repeat);
      this.emit(this.seenTokens[i]);
      return true;
    }
    this.seenNodes[this.seenCount] = node;
    this.seenTokens[this.seenCount++] = this.tokens.length;
    return false;
  }

  /** Operands are planned last to first, so that they are written in their order. */
  private operation(node: number, differentiable: boolean): void {
    const { ops, starts, operands } = this.graph;
    const op = ops[node];
    const isWeighted = op === Op.Sum && this.beginSum(node);
    if (op === GraphOp.Power) this.plan(Task.Exponent, node);
    if (op !== Op.Sum) this.emit(op === GraphOp.Power ? Op.Pow : op);
    if (op === INSTANCE) {
      this.emit(this.graph.values[node] | 0);
      this.emit(starts[node + 1] - starts[node]);
    }
    if (op === Op.Select || op === Op.Min || op === Op.Max || op === GraphOp.Scale)
      this.hasSwitch = true;
    for (let k = starts[node + 1] - 1; k >= starts[node]; k--) {
      const isCondition = op === Op.Select && k === starts[node];
      this.plan(differentiable && !isCondition ? Task.Differentiable : Task.Data, operands[k]);
      if (isWeighted) this.plan(Task.Weight, k);
    }
  }

  /** The offset and weights are data, so that their values make no new shapes. Returns whether there are weights. */
  private beginSum(node: number): boolean {
    const { starts, weights, values } = this.graph;
    let isWeighted = false;
    for (let k = starts[node]; k < starts[node + 1]; k++) {
      this.emit(Op.Add);
      if (weights[k] !== 1) isWeighted = true;
    }
    this.input(Token.Data, this.slots.constant(values[node]));
    return isWeighted;
  }

  private exponent(value: number): void {
    if (2 * value === Math.floor(2 * value) && Math.abs(value) <= LITERAL_EXPONENT) {
      this.emit(Token.Halves);
      this.emit((2 * value) | 0);
    } else this.input(Token.Data, this.slots.constant(value));
  }

  private plan(task: Task, subject: number): void {
    this.tasks.append(task);
    this.tasks.append(subject);
  }

  private input(token: Token, slot: number): void {
    this.emit(token);
    this.inputs.append(slot);
    if (token === Token.Variable) this.variables.append(slot);
  }

  private emit(token: number): void {
    this.tokens.append(token);
    // 24 bits, so that every step stays a small integer.
    this.hash = (this.hash * 31 + token) & 0xffffff;
  }
}
