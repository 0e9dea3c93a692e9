import { nodeValues } from '../../compile/evaluate.js';
import { GraphOp, Kind, type Graph } from '../../compile/graph.js';
import { operandsOf } from '../../compile/kinks/readers.js';
import { Interval, point, REALS } from '../../interval/interval.js';
import { enclose } from '../../interval/operations.js';
import type { Snapshot } from '../../model/snapshot.js';
import { Op, type Operation } from '../../operators/operators.js';

/** Encloses every node within the bounds. A corner is left open on the side where its variable would be. */
export function rangesOf(graph: Graph, { start, lower, upper, parameters }: Snapshot): Interval[] {
  const { ops, kinds, values } = graph;
  const known = nodeValues(graph, start, parameters);
  const ranges: Interval[] = [];
  for (let node = 0; node < ops.length; node++) {
    const op = ops[node];
    let range: Interval;
    if (kinds[node] < Kind.Flat) range = point(known[node]);
    else if (op === Op.Variable) range = new Interval(lower[values[node]], upper[values[node]]);
    else range = op === Op.Total ? REALS : encloseNode(graph, ranges, node);
    if (!(range.lower <= range.upper)) range = REALS;
    else if (kinds[node] === Kind.Smooth) {
      if (op === Op.Abs || op === Op.Max) range = new Interval(range.lower, Infinity);
      if (op === Op.Min) range = new Interval(-Infinity, range.upper);
    }
    ranges.push(range);
  }
  return ranges;
}

function encloseNode(graph: Graph, ranges: readonly Interval[], node: number): Interval {
  const { ops, values, linear, starts, operands, weights } = graph;
  if (linear[node]) {
    let total = point(values[node]);
    for (let e = starts[node]; e < starts[node + 1]; e++) {
      if (weights[e] !== 0) total = total.add(ranges[operands[e]].scale(weights[e]));
    }
    return total;
  }
  const [a, b, c] = Array.from(operandsOf(graph, node), (operand) => ranges[operand]);
  if (ops[node] === GraphOp.Power) return enclose(Op.Pow, a, point(values[node]));
  return enclose(ops[node] === GraphOp.Scale ? Op.Mul : (ops[node] as Operation), a, b, c);
}
