import type { Expression } from '../expression/expression.js';
import { INSTANCE, listingOf, type Listing } from '../model/node-list.js';
import { isFlat } from '../operators/families.js';
import { fold, type Constants } from '../operators/fold.js';
import { Op, type Operation } from '../operators/operators.js';
import { bytes, floatsFrom, ints, intsFrom, release } from '../wasm/arena.js';
import { GraphOp, Kind, type Graph } from './graph.js';
import { Signs } from './signs.js';

/**
 * A variable shifted by more than this stays one term. Taken apart, the shift would round the rest
 * of its row by over 1e-12.
 */
const LARGE_SHIFT = 1e4;

/** 1 for each operation whose derivative is zero. */
const FLAT_OPS: Uint8Array = Uint8Array.from({ length: Op.Detach + 1 }, (_, op) =>
  Number(isFlat(op as Operation)),
);

export function flatten(roots: readonly Expression[]): Graph {
  return flattenListing(listingOf(roots));
}

export function flattenListing(listing: Listing): Graph {
  return new Flattener(listing);
}

/** Folds a copy of the list in place. No node gains an operand, so writing never overtakes reading. */
class Flattener implements Graph, Constants<number> {
  readonly roots: Int32Array;
  readonly rootPositions: Int32Array;
  readonly ops: Uint8Array;
  readonly kinds: Uint8Array;
  readonly values: Float64Array;
  readonly starts: Int32Array;
  readonly linear: Uint8Array;
  readonly operands: Int32Array;
  readonly weights: Float64Array;
  readonly expressionOf: Graph['expressionOf'];
  readonly forms: Graph['forms'];

  /** The node that stands for each one: itself, unless it folded into an operand. */
  private readonly standIns: Int32Array;
  private readonly flatOps: Uint8Array = bytes(FLAT_OPS.length);
  private readonly signs: Signs = new Signs(this);
  /** Where the operands of the node in hand are read, and where the next is written. */
  private first: number = 0;
  private end: number = 0;
  private current: number = 0;

  constructor({ nodes, roots, expressions }: Listing) {
    const count = nodes.length;
    this.expressionOf = (node): Expression => expressions()[node];
    this.forms = new Map(Array.from(nodes.forms, ([id, { body }]) => [id, flatten([body])]));
    this.flatOps.set(FLAT_OPS);
    (this.ops = bytes(count)).set(nodes.ops.view());
    this.values = floatsFrom(nodes.values.view());
    this.starts = intsFrom(nodes.starts.view());
    this.operands = intsFrom(nodes.operands.view());
    this.weights = floatsFrom(nodes.weights.view());
    this.kinds = bytes(count);
    this.linear = bytes(count);
    this.standIns = ints(count);
    for (let node = this.addUsual(0); node < count; node = this.addUsual(node + 1)) {
      this.addRare((this.current = node));
      this.finish(node);
    }
    this.rootPositions = roots;
    this.roots = intsFrom(roots.map((root) => this.standIns[root]));
    release(this.standIns);
  }

  /** Goes on from that node, and returns the first that needs `addRare`. */
  private addUsual(from: number): number {
    const { ops, kinds, standIns } = this;
    // @wasm
    for (let node = from; node < ops.length; node++) {
      const op = ops[node];
      standIns[node] = node;
      if (op === Op.Variable) kinds[node] = Kind.Smooth;
      else if (op === Op.Parameter) kinds[node] = Kind.Parametric;
      else if (op === Op.Sum) this.addSum(node);
      else if (op === Op.Total || op === INSTANCE) this.addCall(node);
      else if (op === Op.Select) return node;
      else if (op !== Op.Constant) {
        const a = this.operand(0);
        const b = this.lastOperand(node);
        const kind = Math.max(kinds[a], kinds[b]);
        if (kind === Kind.Constant || this.exponentOfRoot(node, a, b) > 0) return node;
        this.addOperation(node, a, b, kind);
      }
      this.finish(node);
    }
    return ops.length;
  }

  private addRare(node: number): void {
    const { ops, kinds, starts, operands } = this;
    if (ops[node] === Op.Select) return this.addSelect(node);
    const [a, b] = [this.operand(0), this.lastOperand(node)];
    const kind = Math.max(kinds[a], kinds[b], Kind.Parametric);
    if (fold(this, ops[node] as Operation, a, b) !== undefined) return;
    const exponent = this.exponentOfRoot(node, a, b);
    // Squaring √u gives u on the same domain, if u is never negative.
    if (exponent > 0 && this.signs.isNonNegative(operands[starts[a]])) {
      kinds[node] = kind;
      this.addPower(node, operands[starts[a]], exponent / 2);
    } else this.addOperation(node, a, b, kind);
  }

  private finish(node: number): void {
    this.first = this.starts[node + 1];
    this.starts[node + 1] = this.end;
  }

  private operand(position: number): number {
    return this.standIns[this.operands[this.first + position]];
  }

  private lastOperand(node: number): number {
    return this.operand(this.starts[node + 1] - 1 - this.first);
  }

  /** If the node is a square root to a power of 2 or more, that power, and otherwise 0. */
  private exponentOfRoot(node: number, a: number, b: number): number {
    const { ops, kinds, values } = this;
    if (ops[a] !== Op.Sqrt && !(ops[a] === GraphOp.Power && values[a] === 0.5)) return 0;
    if (ops[node] === Op.Mul && a === b) return 2;
    return ops[node] === Op.Pow && kinds[b] === Kind.Constant && values[b] >= 2 ? values[b] : 0;
  }

  private addSum(node: number): void {
    const { kinds, values } = this;
    let kind = Kind.Constant;
    for (let e = this.first; e < this.starts[node + 1]; e++) {
      const term = this.standIns[this.operands[e]];
      const weight = this.weights[e];
      if (kinds[term] === Kind.Constant) values[node] += weight * values[term];
      else if (weight !== 0) {
        kind = Math.max(kind, kinds[term]);
        this.push(term, weight);
      }
    }
    if (kind === Kind.Constant) return this.setConstant(node, values[node]);
    kinds[node] = kind;
    this.linear[node] = 1;
  }

  /** A function that the graph cannot see into. */
  private addCall(node: number): void {
    this.kinds[node] = Kind.Parametric;
    for (let k = 0; k < this.starts[node + 1] - this.first; k++) {
      const argument = this.operand(k);
      this.kinds[node] = Math.max(this.kinds[node], this.kinds[argument]);
      this.push(argument, 0);
    }
  }

  private addSelect(node: number): void {
    const { kinds } = this;
    const [condition, whenTrue, whenFalse] = [0, 1, 2].map((position) => this.operand(position));
    const taken = fold(this, Op.Select, condition, whenTrue, whenFalse);
    if (taken !== undefined) {
      this.standIns[node] = taken;
      return;
    }
    const conditionKind = Math.min(kinds[condition], Kind.Flat);
    kinds[node] = Math.max(conditionKind, kinds[whenTrue], kinds[whenFalse]);
    for (const operand of [condition, whenTrue, whenFalse]) this.push(operand, 0);
  }

  private addOperation(node: number, a: number, b: number, kind: Kind): void {
    const { kinds, values } = this;
    const op = this.ops[node];
    kinds[node] = kind === Kind.Smooth && this.flatOps[op] === 1 ? Kind.Flat : kind;
    if (op === Op.Mul) this.addProduct(node, a, b);
    else if (op === Op.Add || op === Op.Sub) this.addPair(node, a, b, op === Op.Add ? 1 : -1);
    else if (op === Op.Pow && kinds[b] === Kind.Constant) this.addPower(node, a, values[b]);
    else if (op === Op.Div) this.addQuotient(node, a, b);
    else {
      if (op === Op.Neg) this.linear[node] = 1;
      this.push(a, -1);
      if (op < Op.Neg) this.push(b, 0);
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
      if (Math.abs(values[a]) > LARGE_SHIFT && this.isSwitch(b)) this.linear[b] = 0;
    } else {
      if (kinds[a] === Kind.Parametric && kinds[b] > kinds[a]) this.ops[node] = GraphOp.Scale;
      this.push(a, 0);
      this.push(b, 0);
    }
  }

  /** Such as 1 − z or 2 − y − z. It stays one term under a big M, which multiplied out would round the rest of its row away. */
  private isSwitch(root: number): boolean {
    const { ops, values, starts, operands } = this;
    let node = root;
    let count = 0;
    for (; ops[node] === Op.Add || ops[node] === Op.Sub; count++) {
      const last = operands[starts[node] + 1];
      if (ops[last] === Op.Constant) return Math.abs(values[last]) <= count + 2;
      node = operands[starts[node]];
    }
    return count > 0 && ops[node] === Op.Constant && Math.abs(values[node]) <= count;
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
    if (exponent === 0) return this.setConstant(node, 1);
    if (exponent === 1) {
      this.standIns[node] = base;
      return this.setConstant(node, 0);
    }
    this.ops[node] = GraphOp.Power;
    this.values[node] = exponent;
    this.push(base, 0);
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
    this.operands[this.end] = operand;
    this.weights[this.end++] = weight;
  }
}
