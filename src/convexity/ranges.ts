import { fixedValues } from '../compile/evaluate.js';
import { GraphOp, Kind, type Graph } from '../compile/graph.js';
import { operandsOf } from '../compile/kinks/readers.js';
import type { Place } from '../expression/total.js';
import { Interval, point, REALS } from '../interval/interval.js';
import { enclose } from '../interval/operations.js';
import type { Snapshot } from '../model/snapshot.js';
import { Op, type Operation } from '../operators/operators.js';

/** Encloses a graph's nodes within the variables' bounds. Only those asked for are worked out, with their operands. */
export class Ranges {
  private readonly known: Map<number, Interval> = new Map();
  private enclosuresLeft: number = Infinity;

  private constructor(
    private readonly graph: Graph,
    private readonly parameters: Float64Array,
    /** The range of each symbol, and of any other node that needs no working out. */
    private readonly given: (node: number) => Interval | undefined,
    /** Whether a corner's range is left open on the side to which the variable of its epigraph could go. */
    private readonly opensCorners: boolean = false,
  ) {}

  static of(graph: Graph, { lower, upper, parameters }: Snapshot, opensCorners?: boolean): Ranges {
    const { ops, kinds, values } = graph;
    let fixed: Float64Array | undefined;
    const given = (node: number): Interval | undefined => {
      if (ops[node] === Op.Constant) return point(values[node]);
      if (kinds[node] < Kind.Flat) return point((fixed ??= fixedValues(graph, parameters))[node]);
      return ops[node] === Op.Variable
        ? new Interval(lower[values[node]], upper[values[node]])
        : undefined;
    };
    return new Ranges(graph, parameters, given, opensCorners);
  }

  /** After that many operations, every further one is taken to have any value. */
  limitTo(count: number): this {
    this.enclosuresLeft = count;
    return this;
  }

  /** Whether anything has been asked that depends on the bounds and parameters. */
  get wasRead(): boolean {
    return this.known.size > 0;
  }

  of(node: number): Interval {
    const { known, graph } = this;
    // A stack, since a formula may be nested more deeply than calls can be.
    for (const pending = [node]; !known.has(node);) {
      const next = pending[pending.length - 1];
      const isOpaque = graph.ops[next] === Op.Total || this.enclosuresLeft <= 0;
      const given = this.given(next) ?? (isOpaque ? REALS : undefined);
      const missing = given ? [] : [...operandsOf(graph, next)].filter((k) => !known.has(k));
      for (const operand of missing) pending.push(operand);
      if (missing.length > 0) continue;
      known.set(next, this.widen(next, given ?? this.encloseOperation(next)));
      if (!given) this.enclosuresLeft--;
      pending.pop();
    }
    return known.get(node) as Interval;
  }

  /** For the body of a sum over rows, whose symbols are these nodes and then the columns. */
  inside(body: Graph, nodes: Int32Array, places: readonly Place[]): Ranges {
    const { ops, values } = body;
    return new Ranges(body, this.parameters, (node) => {
      if (ops[node] === Op.Constant) return point(values[node]);
      if (ops[node] !== Op.Variable && ops[node] !== Op.Parameter) return undefined;
      if (values[node] < nodes.length) return this.of(nodes[values[node]]);
      const { offset, length } = places[values[node] - nodes.length];
      const cells = this.parameters.subarray(offset, offset + length);
      return new Interval(
        cells.reduce((a, b) => Math.min(a, b), Infinity),
        cells.reduce((a, b) => Math.max(a, b), -Infinity),
      );
    });
  }

  private widen(node: number, range: Interval): Interval {
    const { ops, kinds } = this.graph;
    const op = ops[node];
    if (!(range.lower <= range.upper)) return REALS;
    if (!this.opensCorners || kinds[node] !== Kind.Smooth) return range;
    if (op === Op.Abs || op === Op.Max) return new Interval(range.lower, Infinity);
    return op === Op.Min ? new Interval(-Infinity, range.upper) : range;
  }

  private encloseOperation(node: number): Interval {
    const { graph } = this;
    const { ops, values, linear, starts, operands, weights } = graph;
    if (linear[node]) {
      let total = point(values[node]);
      for (let e = starts[node]; e < starts[node + 1]; e++) {
        if (weights[e] !== 0) total = total.add(this.of(operands[e]).scale(weights[e]));
      }
      return total;
    }
    const [a, b, c] = Array.from(operandsOf(graph, node), (operand) => this.of(operand));
    if (ops[node] === GraphOp.Power) return enclose(Op.Pow, a, point(values[node]));
    return enclose(ops[node] === GraphOp.Scale ? Op.Mul : (ops[node] as Operation), a, b, c);
  }
}
