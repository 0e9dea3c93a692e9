import {
  type float,
  type int,
  type Ints,
  ints,
  mark,
  release,
  toFloat,
} from '../platform/memory.js';
import { EliminationTree } from '../symbolic/elimination-tree.js';
import { dissect } from './dissection.js';
import type { Graph } from './graph.js';
import { orderByMinimumDegree } from './minimum-degree.js';
import { SET_ASIDE } from './quotient-graph.js';

/** A row is dense from this multiple of √n entries on, as in the published AMD. */
const DENSE_ROW: float = 10;

/** Dissection costs about as much as this many operations per edge, and saves a share of each factorisation. */
const DISSECTION_COST: float = 6000;

/** The elimination tree of minimum degree's order, or of nested dissection's if that is cheaper. */
export function chooseOrder(graph: Graph): EliminationTree {
  const role = ints(graph.size);
  const order = ints(graph.size);
  const sparse = setDenseRowsAside(graph, role, order);
  orderByMinimumDegree(graph, role, order);
  const tree = new EliminationTree(graph, order);
  if (tree.flops <= DISSECTION_COST * toFloat(graph.start[graph.size] >> 1)) return tree;
  dissect(graph, role, order, sparse);
  orderByMinimumDegree(graph, role, order);
  const dissected = new EliminationTree(graph, order);
  return dissected.flops < tree.flops ? dissected : tree;
}

/** Puts the dense rows at the end of the order, the densest last, and counts the others. */
function setDenseRowsAside(graph: Graph, role: Ints, order: Ints): int {
  const size = graph.size;
  const limit = DENSE_ROW * Math.sqrt(toFloat(size));
  let sparse = size;
  for (let v = 0; v < size; v++) {
    if (toFloat(graph.degree(v)) <= limit) continue;
    role[v] = SET_ASIDE;
    sparse--;
  }
  if (sparse === size) return size;
  const heap = mark();
  const next = ints(size + 1);
  next[0] = sparse;
  for (let v = 0; v < size; v++) if (role[v] === SET_ASIDE) next[graph.degree(v) + 1] += 1;
  for (let degree = 0; degree < size; degree++) next[degree + 1] += next[degree];
  for (let v = 0; v < size; v++) {
    if (role[v] !== SET_ASIDE) continue;
    order[next[graph.degree(v)]] = v;
    next[graph.degree(v)] += 1;
  }
  release(heap);
  return sparse;
}
