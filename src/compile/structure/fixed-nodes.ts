import { Op } from '../../operators/operators.js';
import { Kind, type Graph } from '../graph.js';

/** A whole value counts as no larger than this, so that its rounding can never excuse a difference of 1. */
const LARGEST_COUNT = 1e10;

/** Writes each node's kind, with the marked variables taken for parameters. */
export function findKinds(graph: Graph, isFixed: Uint8Array, into: Uint8Array): void {
  const { ops, kinds, values, starts, operands } = graph;
  // @wasm
  for (let node = 0; node < ops.length; node++) {
    let kind =
      ops[node] === Op.Variable && isFixed[values[node]] === 0 ? Kind.Smooth : Kind.Parametric;
    for (let e = starts[node]; e < starts[node + 1]; e++) kind = Math.max(kind, into[operands[e]]);
    into[node] = Math.min(kind, kinds[node]);
  }
}

/** For each root, the sum of the sizes of its terms that hold no other variables than the marked ones. */
export function fixedTermSizes(
  graph: Graph,
  values: Float64Array,
  isFixed: Uint8Array,
): Float64Array {
  const { ops, linear, starts, operands, weights, roots } = graph;
  const kinds = new Uint8Array(values.length);
  findKinds(graph, isFixed, kinds);
  const sizes = values.map((value, node) => (kinds[node] < Kind.Flat ? Math.abs(value) : 0));
  for (let node = 0; node < sizes.length; node++) {
    if (ops[node] === Op.Variable && Number.isInteger(sizes[node]))
      sizes[node] = Math.min(sizes[node], LARGEST_COUNT);
    if (!linear[node]) continue;
    sizes[node] = Math.abs(graph.values[node]);
    for (let e = starts[node]; e < starts[node + 1]; e++)
      sizes[node] += Math.abs(weights[e]) * sizes[operands[e]];
  }
  return Float64Array.from(roots, (root) => (sizes[root] < Infinity ? sizes[root] : 0));
}
