import { NAMED_UNARY_OPS } from '../../operators/families.js';
import { Op, OPERATORS } from '../../operators/operators.js';
import { GraphOp, type Graph } from '../graph.js';

/** A node is reached from a root, and perhaps by way of a tail. */
const LIVE = 1;
const IN_TAIL = 2;

const LEVELLING: readonly Op[] = NAMED_UNARY_OPS.filter((op) => {
  const { domain, smoothness, curvature, monotonicity } = OPERATORS[op];
  return (
    domain[0] === -Infinity &&
    smoothness === 'smooth' &&
    curvature !== 'linear' &&
    typeof monotonicity === 'string'
  );
});

export function hasTails({ ops }: Graph): boolean {
  return [Op.Pow, ...LEVELLING].some((op) => ops.includes(op));
}

/** See `Structure.variablesInTails`. What is multiplied by an exact zero has no effect for that reason. */
export function variablesInTails(graph: Graph, values: Float64Array, depth: number): number[] {
  const { ops, starts, operands, roots } = graph;
  const marks = new Uint8Array(ops.length);
  const found: number[] = [];
  for (const root of roots) marks[root] = LIVE;
  for (let node = ops.length - 1; node >= 0; node--) {
    if (marks[node] === 0) continue;
    if (ops[node] === Op.Variable && marks[node] === IN_TAIL) found.push(graph.values[node]);
    const mark = tailDepth(graph, node, values) > depth ? IN_TAIL : marks[node];
    const isProduct = ops[node] === Op.Mul || ops[node] === GraphOp.Scale;
    for (let e = starts[node]; e < starts[node + 1]; e++) {
      const otherFactor = isProduct ? values[operands[2 * starts[node] + 1 - e]] : 1;
      if (otherFactor === 0) continue;
      marks[operands[e]] = Math.max(marks[operands[e]], mark);
    }
  }
  return found;
}

/** How far out the node's argument is, if it is a function that may level off. */
function tailDepth({ ops, starts, operands }: Graph, node: number, values: Float64Array): number {
  const op = ops[node];
  if (op === Op.Pow) return Math.abs(Math.log(Math.abs(values[node])));
  return LEVELLING.includes(op) ? Math.abs(values[operands[starts[node]]]) : 0;
}
