import { fixedValues } from '../compile/evaluate.js';
import { GraphOp, Kind, type Graph } from '../compile/graph.js';
import { operandsOf } from '../compile/kinks/readers.js';
import type { Place } from '../expression/total.js';
import { Interval, point, REALS } from '../interval/interval.js';
import { enclose } from '../interval/operations.js';
import type { Snapshot } from '../model/snapshot.js';
import { Op, type Operation } from '../operators/operators.js';

/** Encloses a graph's nodes within the variables' bounds, as far as they are asked for. */
export class Ranges {
  private readonly known: Interval[] = [];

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
      if (kinds[node] < Kind.Flat) return point((fixed ??= fixedValues(graph, parameters))[node]);
      return ops[node] === Op.Variable
        ? new Interval(lower[values[node]], upper[values[node]])
        : undefined;
    };
    return new Ranges(graph, parameters, given, opensCorners);
  }

  /** Whether anything has been asked that depends on the bounds and parameters. */
  get wasRead(): boolean {
    return this.known.length > 0;
  }

  of(node: number): Interval {
    while (this.known.length <= node) this.known.push(this.enclose(this.known.length));
    return this.known[node];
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

  private enclose(node: number): Interval {
    const { ops, kinds } = this.graph;
    const op = ops[node];
    const range = this.given(node) ?? (op === Op.Total ? REALS : this.encloseOperation(node));
    if (!(range.lower <= range.upper)) return REALS;
    if (!this.opensCorners || kinds[node] !== Kind.Smooth) return range;
    if (op === Op.Abs || op === Op.Max) return new Interval(range.lower, Infinity);
    return op === Op.Min ? new Interval(-Infinity, range.upper) : range;
  }

  private encloseOperation(node: number): Interval {
    const { graph, known } = this;
    const { ops, values, linear, starts, operands, weights } = graph;
    if (linear[node]) {
      let total = point(values[node]);
      for (let e = starts[node]; e < starts[node + 1]; e++) {
        if (weights[e] !== 0) total = total.add(known[operands[e]].scale(weights[e]));
      }
      return total;
    }
    const [a, b, c] = Array.from(operandsOf(graph, node), (operand) => known[operand]);
    if (ops[node] === GraphOp.Power) return enclose(Op.Pow, a, point(values[node]));
    return enclose(ops[node] === GraphOp.Scale ? Op.Mul : (ops[node] as Operation), a, b, c);
  }
}
