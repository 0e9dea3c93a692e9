import type { Expression } from '../expression/expression.js';
import { Op, OPERATORS, type Operation } from '../operators/operators.js';
import { flatten } from './flatten.js';
import { GraphOp, type Graph } from './graph.js';

/** The value of each root, with variables and parameters looked up by their index. */
export function evaluateExpressions(
  roots: readonly Expression[],
  x: Float64Array,
  parameters: Float64Array,
): Float64Array {
  const graph = flatten(roots);
  const results = nodeValues(graph, x, parameters);
  return Float64Array.from(graph.roots, (root) => results[root]);
}

export function nodeValues(graph: Graph, x: Float64Array, parameters: Float64Array): Float64Array {
  const results = new Float64Array(graph.ops.length);
  evaluateGraph(graph, x, parameters, results);
  return results;
}

/** Writes the value of every node into `results`. */
export function evaluateGraph(
  graph: Graph,
  x: Float64Array,
  parameters: Float64Array,
  results: Float64Array,
): void {
  const { ops, values } = graph;
  for (let node = 0; node < ops.length; node++) {
    const op = ops[node];
    if (op === Op.Constant) results[node] = values[node];
    else if (op === Op.Variable) results[node] = x[values[node]];
    else if (op === Op.Parameter) results[node] = parameters[values[node]];
    else if (op === Op.Sum) results[node] = evaluateSum(graph, node, results);
    else results[node] = evaluateOperation(graph, node, results);
  }
}

function evaluateSum(graph: Graph, node: number, results: Float64Array): number {
  const { starts, operands, weights } = graph;
  let total = graph.values[node];
  for (let k = starts[node]; k < starts[node + 1]; k++) total += weights[k] * results[operands[k]];
  return total;
}

function evaluateOperation(graph: Graph, node: number, results: Float64Array): number {
  const { starts, operands } = graph;
  const op = graph.ops[node];
  const start = starts[node];
  const a = results[operands[start]];
  if (op === GraphOp.Power) return a ** graph.values[node];
  const b = starts[node + 1] > start + 1 ? results[operands[start + 1]] : 0;
  if (op === GraphOp.Scale) return a === 0 ? 0 : a * b;
  const c = op === Op.Select ? results[operands[start + 2]] : 0;
  return OPERATORS[op as Operation].value(a, b, c);
}
