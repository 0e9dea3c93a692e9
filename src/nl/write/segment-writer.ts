import { ModelError } from '../../errors.js';
import type { Arrangement } from './arrangement.js';
import { BoundKind } from '../bounds.js';
import type { OpcodeGraph, Node } from './opcode-graph.js';
import type { Parts } from './linear-parts.js';
import { Lines } from './lines.js';
import { Opcode } from '../../operators/opcodes.js';
import { Sparsity } from './sparsity.js';

export interface Range {
  readonly lower: number;
  readonly upper: number;
  /** The file's index of the variable that a row is complementary to. The limits are then that variable's. */
  readonly partner?: number;
}

const LISTS: readonly number[] = [Opcode.SumList, Opcode.MinList, Opcode.MaxList];
const INLINE = -1;

/** Writes the kinds of segment that make up the body of a text file. */
export class SegmentWriter {
  readonly lines: Lines = new Lines();
  private readonly graph: OpcodeGraph;
  private readonly sparsity: Sparsity;
  /** By node: its index in the file if it is a variable or a defined variable, else `INLINE`. */
  private readonly indices: Int32Array;

  constructor(arrangement: Arrangement) {
    this.graph = arrangement.graph;
    this.sparsity = new Sparsity(arrangement);
    this.indices = new Int32Array(this.graph.size).fill(INLINE);
    const named = arrangement.variableOrder.concat(arrangement.defined);
    named.forEach((node, index) => (this.indices[node] = index));
  }

  definition(node: Node): void {
    this.lines.add(`V${this.indices[node]} 0 0`);
    this.nodes(this.operator(node).reverse());
  }

  expression(heading: string, node: Node | undefined, constant: number): void {
    this.lines.add(heading);
    if (node !== undefined && constant !== 0) this.lines.add(`o${Opcode.Plus}`);
    if (node !== undefined) this.nodes([node]);
    if (node === undefined || constant !== 0) this.lines.add(`n${finite(constant)}`);
  }

  /** Zero is what a reader assumes. */
  guesses(key: string, values: readonly number[]): void {
    const given = [...values.keys()].filter((index) => values[index] !== 0);
    if (given.length > 0) this.lines.add(`${key}${given.length}`);
    for (const index of given) this.lines.add(`${index} ${values[index]}`);
  }

  bounds(key: string, ranges: readonly Range[]): void {
    if (ranges.length > 0) this.lines.add(key);
    for (const range of ranges) {
      const kind = boundKind(range);
      const limits = kind === BoundKind.Equal ? [range.lower] : [range.lower, range.upper];
      const finiteSides = Number(range.lower > -Infinity) + 2 * Number(range.upper < Infinity);
      const fields =
        range.partner === undefined
          ? limits.filter(Number.isFinite)
          : [finiteSides, range.partner + 1];
      this.lines.add([kind, ...fields].join(' '));
    }
  }

  /** The file's indices of a function's variables, in order. */
  pattern({ coefficients, nonlinear }: Parts): Int32Array {
    const under = nonlinear === undefined ? [] : this.sparsity.variablesUnder(nonlinear);
    const variables = [...coefficients.keys(), ...under.filter((node) => !coefficients.has(node))];
    return Int32Array.from(variables.map((node) => this.indices[node])).sort();
  }

  /** How many Jacobian entries lie in the columns up to each one but the last. */
  columnCounts(patterns: readonly Int32Array[]): void {
    const counts = new Int32Array(this.graph.variables);
    for (const pattern of patterns) for (const column of pattern) counts[column]++;
    this.lines.add(`k${counts.length - 1}`);
    let total = 0;
    for (const count of counts.subarray(0, -1)) this.lines.add(`${(total += count)}`);
  }

  linear(heading: string, pattern: Int32Array, coefficient: (column: number) => number): void {
    if (pattern.length > 0) this.lines.add(`${heading} ${pattern.length}`);
    for (const column of pattern) this.lines.add(`${column} ${finite(coefficient(column))}`);
  }

  /** Writes a stack of nodes in prefix order. */
  private nodes(pending: Node[]): void {
    const { graph, lines, indices } = this;
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (indices[node] !== INLINE) lines.add(`v${indices[node]}`);
      else if (graph.isConstant(node)) lines.add(`n${finite(graph.values[node])}`);
      else for (const operand of this.operator(node).reverse()) pending.push(operand);
    }
  }

  /** Returns the operands, which are to follow. */
  private operator(node: Node): Node[] {
    const code = this.graph.codes[node];
    const operands = this.graph.operands(node);
    this.lines.add(`o${code}`);
    if (LISTS.includes(code)) this.lines.add(`${operands.length}`);
    return operands;
  }
}

export function boundKind({ lower, upper, partner }: Range): BoundKind {
  if (partner !== undefined) return BoundKind.Complementary;
  if (lower === upper) return BoundKind.Equal;
  if (lower === -Infinity) return upper === Infinity ? BoundKind.Free : BoundKind.Upper;
  return upper === Infinity ? BoundKind.Lower : BoundKind.Range;
}

function finite(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new ModelError(`The model's constants multiply out to ${value}, which a file cannot hold.`);
}
