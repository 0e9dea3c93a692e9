import { type int, type Ints, ints, reserveInts } from '../platform/memory.js';
import type { WeightedGraph } from './coarsening.js';
import { DegreeBuckets } from './degree-buckets.js';

/** In `side`, beside 0 and 1. */
export const SEPARATOR: int = 2;

/** Moves tried past the best separator so far, in the hope of climbing out of a local minimum. */
const PATIENCE: int = 100;
const MOST_PASSES: int = 10;
/** A side may hold this many eighths of the weight: some imbalance buys smaller separators. */
const LARGEST_EIGHTHS: int = 5;

/**
 * Shrinks a vertex separator in the manner of Fiduccia and Mattheyses. A move takes a vertex from
 * the separator to one side, and pulls its neighbours on the other side into the separator.
 */
export class SeparatorRefinement {
  private graph: WeightedGraph;
  private side: Ints = ints(0);
  /** Of the two sides and the separator. */
  private weights: Ints = ints(3);
  private buckets: DegreeBuckets;
  /** By how much a vertex's move grows the separator, plus the total weight to keep it positive. */
  private cost: Ints;
  /** The vertices whose side this pass has changed, in order. */
  private changed: Ints;
  private changes: int = 0;

  /** Serves this graph and those contracted from it. */
  constructor(finest: WeightedGraph) {
    this.graph = finest;
    this.buckets = new DegreeBuckets(2 * finest.size + 1);
    this.cost = ints(finest.size);
    this.changed = reserveInts(2 * finest.size);
  }

  /** Improves `side` and returns the weight of its separator. */
  refine(graph: WeightedGraph, side: Ints): int {
    const weights = this.weights;
    this.graph = graph;
    this.side = side;
    for (let s = 0; s <= SEPARATOR; s++) weights[s] = 0;
    for (let v = 0; v < graph.size; v++) weights[side[v]] += graph.vertexWeight[v];
    let to = weights[0] < weights[1] ? 0 : 1;
    for (let pass = 0, failures = 0; pass < MOST_PASSES && failures < 2; pass++, to = 1 - to) {
      failures = this.pass(to) ? 0 : failures + 1;
    }
    return weights[SEPARATOR];
  }

  /** Moves vertices to one side, cheapest first, and keeps the best state. True if that is new. */
  private pass(to: int): boolean {
    const graph = this.graph;
    const side = this.side;
    const weights = this.weights;
    const largest = LARGEST_EIGHTHS * (graph.totalWeight >> 3);
    for (let v = 0; v < graph.size; v++) if (side[v] === SEPARATOR) this.enqueue(v, 1 - to);
    let best = weights[SEPARATOR];
    let bestChanges = 0;
    this.changes = 0;
    for (let idle = 0; idle < PATIENCE && weights[SEPARATOR] > 0 && weights[to] < largest; idle++) {
      this.move(this.buckets.takeSmallest(), to);
      const evensOut = weights[SEPARATOR] === best && weights[to] <= weights[1 - to];
      if (weights[SEPARATOR] >= best && !evensOut) continue;
      best = weights[SEPARATOR];
      bestChanges = this.changes;
      idle = 0;
    }
    for (let v = 0; v < graph.size; v++) if (side[v] === SEPARATOR) this.buckets.remove(v);
    while (this.changes > bestChanges) {
      const vertex = this.changed[--this.changes];
      this.place(vertex, side[vertex] === SEPARATOR ? 1 - to : SEPARATOR);
    }
    return bestChanges > 0;
  }

  private move(vertex: int, to: int): void {
    const graph = this.graph;
    this.place(vertex, to);
    this.changed[this.changes++] = vertex;
    for (let p = graph.start[vertex], end = graph.start[vertex + 1]; p < end; p++) {
      if (this.side[graph.neighbours[p]] === 1 - to) this.pull(graph.neighbours[p], 1 - to);
    }
  }

  private pull(vertex: int, from: int): void {
    const graph = this.graph;
    this.place(vertex, SEPARATOR);
    this.changed[this.changes++] = vertex;
    this.enqueue(vertex, from);
    for (let p = graph.start[vertex], end = graph.start[vertex + 1]; p < end; p++) {
      const neighbour = graph.neighbours[p];
      if (this.side[neighbour] !== SEPARATOR) continue;
      this.cost[neighbour] -= graph.vertexWeight[vertex];
      this.buckets.remove(neighbour);
      this.buckets.insert(neighbour, this.cost[neighbour]);
    }
  }

  private enqueue(vertex: int, from: int): void {
    const graph = this.graph;
    const neighbours = graph.neighbours;
    const side = this.side;
    let cost = graph.totalWeight - graph.vertexWeight[vertex];
    for (let p = graph.start[vertex], end = graph.start[vertex + 1]; p < end; p++) {
      if (side[neighbours[p]] === from) cost += graph.vertexWeight[neighbours[p]];
    }
    this.cost[vertex] = cost;
    this.buckets.insert(vertex, cost);
  }

  private place(vertex: int, side: int): void {
    const weight = this.graph.vertexWeight[vertex];
    this.weights[this.side[vertex]] -= weight;
    this.weights[side] += weight;
    this.side[vertex] = side;
  }
}
