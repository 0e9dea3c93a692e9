import type { Expression } from '../expression/expression.js';
import { Op, OPERATORS, type Operation } from '../operators/operators.js';
import type { Total } from '../expression/total.js';
import { varyingArguments } from './columns/body.js';
import { operandsOf } from './kinks/readers.js';
import { RowLoop } from './columns/loop.js';
import { flatten } from './flatten.js';
import { GraphOp, Kind, type Graph } from './graph.js';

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

/** The values of the nodes that depend on no variable. */
export function fixedValues(graph: Graph, parameters: Float64Array): Float64Array {
  const results = new Float64Array(graph.ops.length);
  evaluateGraph(graph, undefined, parameters, results);
  return results;
}

/** Writes the value of every node into `results`, or without x, of those that need none. */
export function evaluateGraph(
  graph: Graph,
  x: Float64Array | undefined,
  parameters: Float64Array,
  results: Float64Array,
): void {
  const { ops, values, kinds } = graph;
  for (let node = 0; node < ops.length; node++) {
    const op = ops[node];
    if (!x && kinds[node] >= Kind.Flat) continue;
    if (op === Op.Constant) results[node] = values[node];
    else if (op === Op.Variable) results[node] = (x as Float64Array)[values[node]];
    else if (op === Op.Parameter) results[node] = parameters[values[node]];
    else if (op === Op.Sum) results[node] = evaluateSum(graph, node, results);
    else if (op === Op.Total) results[node] = evaluateTotal(graph, node, parameters, results);
    else results[node] = evaluateOperation(graph, node, results);
  }
}

/** The value of each row of a placed total, and then if asked each of their derivatives. */
export function evaluateRows(
  total: Total,
  x: Float64Array,
  parameters: Float64Array,
  order: 0 | 1 = 0,
): Float64Array {
  const varying = varyingArguments(total);
  const outputCount = 1 + order * varying.length;
  const loop = new RowLoop(total, varying, outputCount);
  loop.load(parameters);
  loop.inputs.set(evaluateExpressions(total.terms, x, parameters));
  return loop.list(order, loop.allocate(outputCount * total.rowCount));
}

function evaluateTotal(
  graph: Graph,
  node: number,
  parameters: Float64Array,
  results: Float64Array,
): number {
  const total = graph.expressionOf(node) as Total;
  const loop = new RowLoop(total, varyingArguments(total), 0);
  loop.load(parameters);
  operandsOf(graph, node).forEach((operand, k) => loop.setArgument(k, results[operand]));
  return loop.sum(0, loop.allocate(1))[0];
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
