import { Op } from '../../operators/operators.js';
import { NO_BOUND, type Problem } from '../../problem/problem.js';
import { GraphOp, Kind, type Graph } from '../graph.js';
import { IntegerList, NumberList } from '../../wasm/lists.js';
import { bytes, floats, ints } from '../../wasm/arena.js';
import { unknown, UNITY, type LogSystem } from './log-system.js';

/** A sum that cancels to this share of its constant is zero, and tells nothing. */
const CANCELLED = 1e-12;
const NO_VARIABLE = -1;
/** Beyond its operands, a row has its two limits, or is a term itself. */
export const ADDED_TERMS = 3;
/** A second difference has this many points. Two that cancel are as likely a plain x − y. */
const STENCIL_POINTS = 3;
/** Its weights add up to less than this share of the largest: not to 0, if a term such as k·y has joined them. */
const STENCIL_SUM = 1e-3;

/** Of each root: its logarithm, as a quantity and a shift, and the total size of its terms at the origin. */
export interface Roots {
  readonly quantities: Int32Array;
  readonly shifts: Float64Array;
  readonly totals: Float64Array;
}

export function logOf(value: number): number {
  return Math.LOG2E * Math.log(Math.abs(value));
}

/** Reads a graph into wishes. A node's logarithm is that of its `quantity`, plus its `shift`. */
export class DimensionReader {
  private readonly quantities: Int32Array;
  /** Not finite for a node that is zero, or undefined, whatever the variables are. */
  private readonly shifts: Float64Array;
  /** How many nodes read each, where one that is not a sum counts as many. */
  private readonly readers: Uint8Array;
  /** The variable that a node is a multiple of, if any. */
  private readonly bareVariables: Int32Array;
  /** Of the sum in hand: its terms, its constant, and the values of its linear terms and of all. */
  private readonly terms: IntegerList;
  private readonly termShifts: NumberList;
  private readonly pending: IntegerList;
  private readonly pendingWeights: NumberList;
  /** The weight of each term that is a variable, and 0 for any other. */
  private readonly variableWeights: NumberList;
  private readonly roots: Roots;
  private constant: number = 0;
  private linearPart: number = 0;
  private total: number = 0;

  constructor(
    private readonly graph: Graph,
    private readonly values: Float64Array,
    private readonly system: LogSystem,
    /** By variable. */
    private readonly isOnBound: Uint8Array,
    /** By node, with fixed variables taken for parameters. */
    private readonly kinds: Uint8Array,
  ) {
    const { ops, starts, roots } = graph;
    this.quantities = ints(ops.length);
    this.shifts = floats(ops.length);
    this.readers = bytes(ops.length);
    this.bareVariables = ints(ops.length);
    const room = starts[ops.length] + ADDED_TERMS;
    this.terms = new IntegerList(room);
    this.termShifts = new NumberList(room);
    this.pending = new IntegerList(room);
    this.pendingWeights = new NumberList(room);
    this.variableWeights = new NumberList(room);
    this.roots = {
      quantities: ints(roots.length),
      shifts: floats(roots.length),
      totals: floats(roots.length),
    };
    this.countReaders();
  }

  /** Valid until the next call. */
  read({
    constraintLower,
    constraintUpper,
  }: Pick<Problem, 'constraintLower' | 'constraintUpper'>): Roots {
    const { graph, readers, roots } = this;
    this.quantities.fill(UNITY);
    this.shifts.fill(0);
    this.bareVariables.fill(NO_VARIABLE);
    // @wasm
    for (let node = 0; node < readers.length; node++) {
      if (readers[node] > 0) this.readNode(node);
    }
    // @wasm
    for (let row = 0; row < graph.roots.length; row++) {
      this.gatherTerms(graph.roots[row], this.isOpenSum(graph.roots[row]));
      // The last root is the objective, whose constant says nothing.
      if (row < graph.roots.length - 1) {
        this.addLimit(constraintLower[row]);
        if (constraintUpper[row] !== constraintLower[row]) this.addLimit(constraintUpper[row]);
      }
      roots.totals[row] = this.total;
      this.balanceTerms(roots.quantities, roots.shifts, row);
    }
    return roots;
  }

  private countReaders(): void {
    const { graph, readers } = this;
    const { starts, operands, roots } = graph;
    // @wasm
    for (let row = 0; row < roots.length; row++)
      readers[roots[row]] = Math.min(2, readers[roots[row]] + 1);
    // @wasm
    for (let node = readers.length - 1; node >= 0; node--) {
      if (readers[node] === 0 || graph.kinds[node] < Kind.Flat) continue;
      const count = this.isSum(node) ? 1 : 2;
      for (let e = starts[node]; e < starts[node + 1]; e++) {
        readers[operands[e]] = Math.min(2, readers[operands[e]] + count);
      }
    }
  }

  private isSum(node: number): boolean {
    const { linear, ops, kinds } = this.graph;
    const isLinear = linear[node] === 1 || ops[node] === Op.Add || ops[node] === Op.Sub;
    return isLinear && kinds[node] >= Kind.Flat;
  }

  /** A sum that only one other sum reads is part of that one. */
  private isOpenSum(node: number): boolean {
    return this.readers[node] === 1 && this.isSum(node);
  }

  private readNode(node: number): void {
    const { graph, quantities, shifts } = this;
    if (this.kinds[node] < Kind.Flat) shifts[node] = logOf(this.values[node]);
    else if (graph.ops[node] === Op.Variable) {
      this.bareVariables[node] = graph.values[node];
      quantities[node] = unknown(graph.values[node]);
    } else if (!this.isSum(node)) this.readOperation(node);
    else if (!this.isOpenSum(node)) this.readSum(node);
  }

  private readSum(node: number): void {
    const { terms } = this;
    const last = this.gatherTerms(node, true);
    const isOffset = terms.length === 1 && this.bareVariables[last] !== NO_VARIABLE;
    if (this.constant !== 0) this.addConstantTerm(this.constant);
    else if (terms.length === 1) this.bareVariables[node] = this.bareVariables[last];
    if (!isOffset || terms.length === 1)
      return this.balanceTerms(this.quantities, this.shifts, node);
    // Such a difference can be of any size, so what is done with it says nothing about the variable.
    const distance = this.termShifts.items[1];
    this.system.wish(terms.items[0], distance - this.termShifts.items[0], 1);
    this.shifts[node] = distance;
  }

  private readOperation(node: number): void {
    const { graph, system, quantities, shifts } = this;
    const { starts, operands } = graph;
    const end = starts[node + 1];
    const a = operands[starts[node]];
    const b = operands[end - 1];
    switch (graph.ops[node]) {
      case GraphOp.Scale:
        this.bareVariables[node] = this.bareVariables[b];
        return this.multiply(node, a, 1, b, 1);
      case Op.Mul:
        this.multiply(node, a, 1, b, 1);
        break;
      case Op.Div:
        this.multiply(node, a, 1, b, -1);
        break;
      case GraphOp.Power:
        this.multiply(node, a, graph.values[node], a, 0);
        break;
      case Op.Pow:
        // An exponent that varies is taken to be about 1.
        system.wish(quantities[b], -shifts[b], 1);
        this.multiply(node, a, this.kinds[b] < Kind.Flat ? this.values[b] : 1, a, 0);
        break;
      case Op.Sqrt:
        this.multiply(node, a, 0.5, a, 0);
        break;
      case Op.Abs:
      case Op.Detach:
        this.multiply(node, a, 1, a, 0);
        break;
      case Op.Min:
      case Op.Max:
      case Op.Select:
        return this.balancePair(operands[end - 2], b, node);
      case Op.Atan2:
      case Op.Less:
      case Op.LessEqual:
      case Op.Equal:
        this.balancePair(a, b, node);
        quantities[node] = UNITY;
        shifts[node] = 0;
        return;
      case Op.Log:
      case Op.Log10:
        break;
      default:
        return system.wish(quantities[b], -shifts[b], 1);
    }
    this.noteSize(a);
    if (b !== a) this.noteSize(b);
  }

  /** A product or power changes its nature as a variable in it changes by its own size. A bound is no size. */
  private noteSize(node: number): void {
    const variable = this.bareVariables[node];
    if (variable === NO_VARIABLE || this.isOnBound[variable] === 1) return;
    this.system.wish(unknown(variable), logOf(this.values[node]) - this.shifts[node], 1);
  }

  private multiply(node: number, a: number, powerA: number, b: number, powerB: number): void {
    const { system, quantities, shifts } = this;
    quantities[node] = system.product(
      quantities[a],
      powerA,
      powerB === 0 ? UNITY : quantities[b],
      powerB,
    );
    shifts[node] = powerA * shifts[a] + powerB * shifts[b];
  }

  private balancePair(a: number, b: number, node: number): void {
    this.terms.length = this.termShifts.length = 0;
    this.addTerm(this.quantities[a], this.shifts[a]);
    this.addTerm(this.quantities[b], this.shifts[b]);
    this.balanceTerms(this.quantities, this.shifts, node);
  }

  /** Lists the node's terms, through the sums that are part of it. Returns the last one. */
  private gatherTerms(root: number, isOpened: boolean): number {
    const { graph, pending, values } = this;
    const { starts, operands, weights } = graph;
    this.constant = this.linearPart = this.total = 0;
    this.terms.length = this.termShifts.length = 0;
    this.variableWeights.length = 0;
    let last = root;
    this.postpone(root, 1);
    for (; pending.length > 0;) {
      const weight = this.pendingWeights.items[--this.pendingWeights.length];
      const node = pending.items[--pending.length];
      if (this.kinds[node] < Kind.Flat) this.constant += weight * values[node];
      else if (node === root ? isOpened : this.isOpenSum(node)) {
        this.constant += weight * graph.values[node];
        for (let e = starts[node]; e < starts[node + 1]; e++) {
          if (weights[e] !== 0) this.postpone(operands[e], weight * weights[e]);
        }
      } else {
        if (this.bareVariables[node] !== NO_VARIABLE) this.linearPart += weight * values[node];
        this.addTerm(this.quantities[node], this.shifts[node] + logOf(weight));
        if (this.terms.length > this.variableWeights.length) {
          this.variableWeights.append(graph.ops[node] === Op.Variable ? weight : 0);
        }
        this.total += Math.abs(weight * values[node]);
        last = node;
      }
    }
    this.keepOnlyStencil();
    return last;
  }

  private postpone(node: number, weight: number): void {
    this.pending.append(node);
    this.pendingWeights.append(weight);
  }

  /** In (x − 2y + z)/h² + f, the term f is like the difference, and far smaller than x/h². */
  private keepOnlyStencil(): void {
    const { terms, termShifts, variableWeights } = this;
    let points = 0;
    let sum = 0;
    let least = Infinity;
    let most = 0;
    for (let k = 0; k < variableWeights.length; k++) {
      const weight = variableWeights.items[k];
      if (weight === 0) continue;
      points++;
      sum += weight;
      least = Math.min(least, Math.abs(weight));
      most = Math.max(most, Math.abs(weight));
    }
    // Equal weights that cancel are a balance of flows.
    if (points < STENCIL_POINTS || least === most || Math.abs(sum) > STENCIL_SUM * most) return;
    let kept = 0;
    for (let k = 0; k < variableWeights.length; k++) {
      if (variableWeights.items[k] === 0) continue;
      terms.items[kept] = terms.items[k];
      termShifts.items[kept++] = termShifts.items[k];
    }
    terms.length = termShifts.length = kept;
  }

  private addLimit(limit: number): void {
    if (!(Math.abs(limit) < NO_BOUND)) return;
    this.addConstantTerm(this.constant - limit);
    this.total += Math.abs(this.constant - limit);
  }

  /** What counts is the way from the origin to where the linear terms cancel the constant. */
  private addConstantTerm(constant: number): void {
    const remainder = constant + this.linearPart;
    if (constant !== 0 && Math.abs(remainder) > CANCELLED * Math.abs(constant)) {
      this.addTerm(UNITY, logOf(remainder));
    }
  }

  private addTerm(quantity: number, shift: number): void {
    if (!Number.isFinite(shift)) return;
    this.terms.append(quantity);
    this.termShifts.append(shift);
  }

  /** Wishes each listed term to be like their mean, and enters that at the place given. */
  private balanceTerms(quantities: Int32Array, meanShifts: Float64Array, place: number): void {
    const { system } = this;
    const count = this.terms.length;
    const terms = this.terms.items;
    const shifts = this.termShifts.items;
    if (count > 1) for (let k = 0; k < count; k++) system.addTerm(terms[k], shifts[k]);
    quantities[place] = count > 1 ? system.endSum() : count === 1 ? terms[0] : UNITY;
    meanShifts[place] = count > 1 ? 0 : count === 1 ? shifts[0] : NaN;
  }
}
