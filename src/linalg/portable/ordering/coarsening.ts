import { filledInts, type int, type Ints, ints, reserveInts } from '../platform/memory.js';
import { Graph } from './graph.js';

/** A graph whose vertices and edges each stand for several of a finer graph. */
export class WeightedGraph extends Graph {
  vertexWeight: Ints;
  edgeWeight: Ints;
  totalWeight: int;
  /** The graph that this one was contracted from, and where each of its vertices went. */
  finer: WeightedGraph | null = null;
  imageOf: Ints = ints(0);

  constructor(size: int, capacity: int, totalWeight: int) {
    super(size, capacity);
    this.vertexWeight = ints(size);
    this.edgeWeight = reserveInts(capacity);
    this.totalWeight = totalWeight;
  }
}

/** The graph among `size` vertices listed from `first` on. `local` is all -1 before and after. */
export function subgraph(
  graph: Graph,
  vertices: Ints,
  first: int,
  size: int,
  local: Ints,
): WeightedGraph {
  let capacity = 0;
  for (let v = 0; v < size; v++) {
    local[vertices[first + v]] = v;
    capacity += graph.degree(vertices[first + v]);
  }
  const part = new WeightedGraph(size, capacity, size);
  for (let v = 0, next = 0; v < size; v++) {
    const vertex = vertices[first + v];
    for (let p = graph.start[vertex], end = graph.start[vertex + 1]; p < end; p++) {
      const neighbour = local[graph.neighbours[p]];
      if (neighbour < 0) continue;
      part.neighbours[next] = neighbour;
      part.edgeWeight[next++] = 1;
    }
    part.start[v + 1] = next;
    part.vertexWeight[v] = 1;
  }
  for (let v = 0; v < size; v++) local[vertices[first + v]] = -1;
  return part;
}

/** Contracts a matching of heavy edges, making no vertex heavier than `heaviest`. */
export function coarsen(graph: WeightedGraph, heaviest: int): WeightedGraph {
  const mate = filledInts(graph.size, -1);
  const imageOf = ints(graph.size);
  let size = 0;
  for (let v = 0; v < graph.size; v++) {
    if (mate[v] >= 0) continue;
    const other = heaviestFreeNeighbour(graph, mate, v, heaviest - graph.vertexWeight[v]);
    mate[v] = other;
    mate[other] = v;
    imageOf[v] = size;
    imageOf[other] = size++;
  }
  const coarse = new WeightedGraph(size, graph.start[graph.size], graph.totalWeight);
  coarse.finer = graph;
  coarse.imageOf = imageOf;
  const edgeTo = filledInts(size, -1);
  for (let v = 0; v < graph.size; v++) {
    if (mate[v] < v) continue;
    coarse.start[imageOf[v] + 1] = coarse.start[imageOf[v]];
    absorb(coarse, graph, v, edgeTo);
    if (mate[v] !== v) absorb(coarse, graph, mate[v], edgeTo);
  }
  return coarse;
}

/** The vertex itself if it has no such neighbour. */
function heaviestFreeNeighbour(graph: WeightedGraph, mate: Ints, vertex: int, room: int): int {
  let best = vertex;
  let bestWeight = 0;
  for (let p = graph.start[vertex], end = graph.start[vertex + 1]; p < end; p++) {
    const neighbour = graph.neighbours[p];
    if (mate[neighbour] >= 0 || graph.edgeWeight[p] <= bestWeight) continue;
    if (graph.vertexWeight[neighbour] > room) continue;
    best = neighbour;
    bestWeight = graph.edgeWeight[p];
  }
  return best;
}

/** Adds a vertex and its edges to its image, the coarse vertex whose list is being written. */
function absorb(coarse: WeightedGraph, graph: WeightedGraph, vertex: int, edgeTo: Ints): void {
  const imageOf = coarse.imageOf;
  const image = imageOf[vertex];
  const first = coarse.start[image];
  let next = coarse.start[image + 1];
  for (let p = graph.start[vertex], end = graph.start[vertex + 1]; p < end; p++) {
    const neighbour = imageOf[graph.neighbours[p]];
    if (neighbour === image) continue;
    if (edgeTo[neighbour] >= first) coarse.edgeWeight[edgeTo[neighbour]] += graph.edgeWeight[p];
    else {
      edgeTo[neighbour] = next;
      coarse.neighbours[next] = neighbour;
      coarse.edgeWeight[next++] = graph.edgeWeight[p];
    }
  }
  coarse.start[image + 1] = next;
  coarse.vertexWeight[image] += graph.vertexWeight[vertex];
}
