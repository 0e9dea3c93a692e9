import type { Total } from '../../expression/total.js';
import { Op } from '../../operators/operators.js';
import { bytes } from '../../wasm/arena.js';
import { IntegerList } from '../../wasm/lists.js';
import { residualsOf } from '../columns/residuals.js';
import { GraphOp, Kind, type Graph } from '../graph.js';

/** With fewer, the squares are more likely equations to solve than data to fit. */
const SQUARES_PER_VARIABLE = 2;

/** An objective made of squares, by the nodes of its graph. */
export interface Squares {
  /** The sum, under any root or logarithm taken of it. */
  readonly sum: number;
  /** Each square, and what it is the square of. */
  readonly squares: number[];
  readonly residuals: number[];
  /** Each total of squares, once for everything that it squares. */
  readonly totals: { readonly node: number; readonly residual: Total }[];
  /** Of all the squares, with a total's once for each row. */
  readonly count: number;
  readonly isDataFit: boolean;
  readonly variableCount: number;
}

/** Finds a weighted sum of squares in the objective. */
export function findSquares(graph: Graph): Squares | undefined {
  const { ops, kinds, starts, operands, roots } = graph;
  const sum = underWrappers(graph, roots[roots.length - 1]);
  const found = new IntegerList(sum + 1);
  const reached = bytes(sum + 1);
  reached[sum] = 1;
  let isOther = false;
  // @wasm
  for (let node = sum; node >= 0 && !isOther; node--) {
    if (!reached[node] || kinds[node] < Kind.Flat) continue;
    if (isSquare(graph, node) || ops[node] === Op.Total) found.append(node);
    else if (!isWeighted(graph, node)) isOther = true;
    else for (let e = starts[node]; e < starts[node + 1]; e++) reached[operands[e]] = 1;
  }
  if (isOther) return undefined;
  const nodes = Array.from(found.view());
  const squares = nodes.filter((node) => ops[node] !== Op.Total);
  const totals: Squares['totals'] = [];
  for (const node of nodes.filter((node) => ops[node] === Op.Total)) {
    const parts = residualsOf(graph.expressionOf(node) as Total);
    if (!parts) return undefined;
    for (const residual of parts) totals.push({ node, residual });
  }
  const residuals = squares.map((square) => operands[starts[square]]);
  reached.fill(0);
  // @wasm
  for (let k = 0; k < found.length; k++) {
    const node = found.items[k];
    reached[ops[node] === Op.Total ? node : operands[starts[node]]] = 1;
  }
  let variables = 0;
  let isLinear = true;
  // @wasm
  for (let node = sum; node >= 0; node--) {
    if (!reached[node] || kinds[node] < Kind.Flat) continue;
    if (ops[node] === Op.Variable) variables++;
    else if (!isWeighted(graph, node)) isLinear = false;
    for (let e = starts[node]; e < starts[node + 1]; e++) reached[operands[e]] = 1;
  }
  const count = totals.reduce((rows, { residual }) => rows + residual.rowCount, squares.length);
  const isDataFit = !isLinear && count >= SQUARES_PER_VARIABLE * variables;
  if (count === 0) return undefined;
  return { sum, squares, residuals, totals, count, isDataFit, variableCount: variables };
}

/** By node, each square's weight at these values of the parameters, unless one is rewarded for growing. */
export function weighSquares(
  graph: Graph,
  { sum, squares, totals }: Squares,
  values: Float64Array,
  sense: number,
): Float64Array | undefined {
  const { ops, kinds, starts, operands, weights, roots } = graph;
  const root = roots[roots.length - 1];
  const factors = new Float64Array(root + 1);
  factors[root] = sense;
  for (let node = root; node >= 0; node--) {
    const factor = factors[node];
    if (factor === 0 || kinds[node] < Kind.Flat || isSquare(graph, node) || ops[node] === Op.Total)
      continue;
    const [first, last] = [operands[starts[node]], operands[starts[node + 1] - 1]];
    if (ops[node] === GraphOp.Scale) factors[last] += factor * values[first];
    else if (ops[node] === Op.Div) factors[first] += factor / values[last];
    else if (!isWeighted(graph, node)) factors[first] += factor;
    else
      for (let e = starts[node]; e < starts[node + 1]; e++)
        factors[operands[e]] += factor * weights[e];
  }
  const isWeight = (node: number): boolean => factors[node] >= 0 && factors[node] < Infinity;
  return factors[sum] !== 0 && squares.every(isWeight) && totals.every(({ node }) => isWeight(node))
    ? factors
    : undefined;
}

function isSquare({ ops, values, starts, operands }: Graph, node: number): boolean {
  if (ops[node] === GraphOp.Power) return values[node] === 2;
  return ops[node] === Op.Mul && operands[starts[node]] === operands[starts[node] + 1];
}

/** Whether the node is linear in its operands that vary, with weights that parameters may set. */
function isWeighted({ ops, kinds, linear, starts, operands }: Graph, node: number): boolean {
  const op = ops[node];
  if (op === Op.Div) return kinds[operands[starts[node] + 1]] < Kind.Flat;
  return linear[node] === 1 || op === Op.Add || op === Op.Sub || op === GraphOp.Scale;
}

/** A norm, a root mean square or a concentrated likelihood has the same minima as its sum. */
function underWrappers(graph: Graph, root: number): number {
  const { ops, kinds, values, starts, operands } = graph;
  let sum = root;
  for (let node = root; ;) {
    const varying: number[] = [];
    for (let e = starts[node]; e < starts[node + 1] && varying.length < 2; e++) {
      if (kinds[operands[e]] >= Kind.Flat) varying.push(operands[e]);
    }
    const op = ops[node];
    const isRoot = op === Op.Sqrt || (op === GraphOp.Power && values[node] === 0.5);
    const isWrapper = isRoot || op === Op.Log || op === Op.Log10;
    if (varying.length !== 1 || !(isWrapper || isWeighted(graph, node))) return sum;
    node = varying[0];
    if (isWrapper) sum = node;
  }
}
