import type { Constant, Expression, Select, Sum } from '../expression/expression.js';
import { isFlat } from '../operators/families.js';
import { fold, type Constants } from '../operators/fold.js';
import { Op, type Operation } from '../operators/operators.js';
import type { Variable } from '../expression/symbols.js';
import { Positions, topologicalOrder } from '../expression/traverse.js';
import { bytes, floats, ints } from '../wasm/arena.js';
import { GraphOp, Kind, type Graph } from './graph.js';
import { IntegerList } from './lists.js';
import { Signs } from './signs.js';

/** A generous first guess: memory that is never written to costs nothing. */
const OPERANDS_PER_NODE = 3;

/**
 * A variable shifted by more than this stays one term. Taken apart, the shift would round the rest
 * of its row by over 1e-12.
 */
const LARGE_SHIFT = 1e4;

export function flatten(
  roots: readonly Expression[],
  order: readonly Expression[] = topologicalOrder(roots),
): Graph {
  return new Flattener(order, roots);
}

class Flattener implements Graph, Constants<number> {
  readonly roots: Int32Array;
  readonly rootPositions: Int32Array;
  readonly symbols: Int32Array;
  readonly ops: Uint8Array;
  readonly kinds: Uint8Array;
  readonly values: Float64Array;
  readonly starts: Int32Array;
  readonly linear: Uint8Array;
  operands: Int32Array;
  weights: Float64Array;

  /** The node that stands for each expression: its own, unless it folded into an operand. */
  private readonly standIns: Int32Array;
  private readonly positions: Positions;
  private readonly signs: Signs = new Signs(this);
  private end: number = 0;
  /** The node being added. */
  private current: number = 0;

  constructor(
    readonly expressions: readonly Expression[],
    roots: readonly Expression[],
  ) {
    const count = expressions.length;
    this.ops = bytes(count);
    this.kinds = bytes(count);
    this.values = floats(count);
    this.starts = ints(count + 1);
    this.linear = bytes(count);
    this.operands = ints(OPERANDS_PER_NODE * count);
    this.weights = floats(OPERANDS_PER_NODE * count);
    this.standIns = ints(count);
    this.positions = new Positions(expressions);
    this.symbols = this.addAll();
    this.roots = ints(roots.length);
    this.rootPositions = ints(roots.length);
    for (let i = 0; i < roots.length; i++) {
      this.rootPositions[i] = this.positions.of(roots[i]);
      this.roots[i] = this.nodeOf(roots[i]);
    }
  }

  private addAll(): Int32Array {
    const { expressions, ops, kinds, values, starts, standIns } = this;
    const symbols = new IntegerList();
    for (let node = 0; node < expressions.length; node++) {
      const expression = expressions[node];
      const op = expression.op;
      this.current = node;
      ops[node] = op;
      standIns[node] = node;
      if (op === Op.Constant) {
        values[node] = (expression as Constant).value;
      } else if (op <= Op.Parameter) {
        kinds[node] = op === Op.Variable ? Kind.Smooth : Kind.Parametric;
        values[node] = (expression as Variable).index;
        symbols.push(node);
      } else if (op === Op.Sum) this.addSum(node, expression as Sum);
      else if (op === Op.Total) this.addTotal(node, expression);
      else if (op === Op.Select) this.addSelect(node, expression as Select);
      else this.addOperation(node, op as Operation, expression);
      starts[node + 1] = this.end;
    }
    return symbols.view();
  }

  private nodeOf(expression: Expression): number {
    return this.standIns[this.positions.of(expression)];
  }

  private addSum(node: number, { terms, weights, offset }: Sum): void {
    let kind = Kind.Constant;
    for (let i = 0; i < terms.length; i++) {
      const term = this.nodeOf(terms[i]);
      const weight = weights === undefined ? 1 : weights[i];
      const termKind = this.kinds[term];
      if (termKind === Kind.Constant) offset += weight * this.values[term];
      else if (weight !== 0) {
        if (termKind > kind) kind = termKind;
        this.push(term, weight);
      }
    }
    if (kind === Kind.Constant) return this.setConstant(node, offset);
    this.kinds[node] = kind;
    this.values[node] = offset;
    this.linear[node] = 1;
  }

  private addTotal(node: number, total: Expression): void {
    this.kinds[node] = Kind.Parametric;
    for (let k = 0; k < total.arity; k++) {
      const argument = this.nodeOf(total.operand(k));
      this.kinds[node] = Math.max(this.kinds[node], this.kinds[argument]);
      this.push(argument, 0);
    }
  }

  private addSelect(node: number, select: Select): void {
    const { kinds } = this;
    const condition = this.nodeOf(select.operand(0));
    const whenTrue = this.nodeOf(select.operand(1));
    const whenFalse = this.nodeOf(select.third);
    const taken = fold(this, Op.Select, condition, whenTrue, whenFalse);
    if (taken !== undefined) {
      this.standIns[node] = taken;
      return;
    }
    const conditionKind = Math.min(kinds[condition], Kind.Flat);
    kinds[node] = Math.max(conditionKind, kinds[whenTrue], kinds[whenFalse]);
    for (const operand of [condition, whenTrue, whenFalse]) this.push(operand, 0);
  }

  private addOperation(node: number, op: Operation, expression: Expression): void {
    const { kinds, values } = this;
    const second = expression.second;
    const a = this.nodeOf(expression.first as Expression);
    const b = second === undefined ? a : this.nodeOf(second);
    let kind = kinds[a] > kinds[b] ? kinds[a] : kinds[b];
    if (kind === Kind.Constant) {
      if (fold(this, op, a, b) !== undefined) return;
      kind = Kind.Parametric;
    }
    kinds[node] = kind === Kind.Smooth && isFlat(op) ? Kind.Flat : kind;
    if (op === Op.Mul) this.addProduct(node, a, b);
    else if (op === Op.Add || op === Op.Sub) this.addPair(node, a, b, op === Op.Add ? 1 : -1);
    else if (op === Op.Pow && kinds[b] === Kind.Constant) this.addPower(node, a, values[b]);
    else if (op === Op.Div) this.addQuotient(node, a, b);
    else {
      if (op === Op.Neg) this.linear[node] = 1;
      this.push(a, -1);
      if (second !== undefined) this.push(b, 0);
    }
  }

  private addPair(node: number, a: number, b: number, sign: number): void {
    this.addLinear(node, a, 1, b, sign);
    const { ops, values } = this;
    const other = ops[a] === Op.Variable ? b : ops[b] === Op.Variable ? a : -1;
    if (other >= 0 && ops[other] === Op.Constant && Math.abs(values[other]) > LARGE_SHIFT) {
      this.linear[node] = 0;
    }
  }

  private addProduct(node: number, left: number, right: number): void {
    const { kinds, values } = this;
    const swapped = kinds[right] < kinds[left];
    const a = swapped ? right : left;
    const b = swapped ? left : right;
    if (kinds[a] === Kind.Constant) {
      if (values[a] === 0) this.setConstant(node, 0);
      else this.addLinear(node, a, 0, b, values[a]);
    } else if (a === b && this.isSafeRoot(a)) {
      this.addPower(node, a, 2);
    } else {
      if (kinds[a] === Kind.Parametric && kinds[b] > kinds[a]) this.ops[node] = GraphOp.Scale;
      this.push(a, 0);
      this.push(b, 0);
    }
  }

  private addQuotient(node: number, a: number, b: number): void {
    const { kinds, values } = this;
    if (kinds[b] === Kind.Constant && Number.isFinite(1 / values[b])) {
      return this.addLinear(node, a, 1 / values[b], b, 0);
    }
    this.push(a, 0);
    this.push(b, 0);
  }

  private addPower(node: number, base: number, exponent: number): void {
    if (exponent >= 2 && this.isSafeRoot(base)) {
      base = this.operands[this.starts[base]];
      exponent /= 2;
    }
    if (exponent === 0) return this.setConstant(node, 1);
    if (exponent === 1) {
      this.standIns[node] = base;
      return this.setConstant(node, 0);
    }
    this.ops[node] = GraphOp.Power;
    this.values[node] = exponent;
    this.push(base, 0);
  }

  /** Whether the node is √u with u never negative, so that squaring gives u on the same domain. */
  private isSafeRoot(node: number): boolean {
    const op = this.ops[node];
    const isRoot = op === Op.Sqrt || (op === GraphOp.Power && this.values[node] === 0.5);
    return isRoot && this.signs.isNonNegative(this.operands[this.starts[node]]);
  }

  private addLinear(node: number, a: number, weightA: number, b: number, weightB: number): void {
    this.linear[node] = 1;
    this.push(a, weightA);
    this.push(b, weightB);
  }

  knownValue(node: number): number | undefined {
    return this.kinds[node] === Kind.Constant ? this.values[node] : undefined;
  }

  /** An operation with no finite value is kept whole, so that a message can name it. */
  constant(value: number): number | undefined {
    if (!Number.isFinite(value)) return undefined;
    this.setConstant(this.current, value);
    return this.current;
  }

  private setConstant(node: number, value: number): void {
    this.ops[node] = Op.Constant;
    this.kinds[node] = Kind.Constant;
    this.values[node] = value;
  }

  private push(operand: number, weight: number): void {
    if (this.end === this.operands.length) this.grow();
    this.operands[this.end] = operand;
    this.weights[this.end++] = weight;
  }

  private grow(): void {
    const { operands, weights } = this;
    (this.operands = ints(2 * this.end)).set(operands);
    (this.weights = floats(2 * this.end)).set(weights);
  }
}
