import { type int, type Ints, ints } from '../platform/memory.js';
import { coarsen, type WeightedGraph } from './coarsening.js';
import { SEPARATOR, SeparatorRefinement } from './separator-refinement.js';

/** Coarsening stops at about this many vertices, where several attempts cost little. */
const COARSEST_SIZE: int = 128;
/** No coarse vertex outweighs 2⁻⁶ of the graph, so that the sides can still be balanced. */
const HEAVIEST_SHIFT: int = 6;
/** There are 2² attempts, from seeds spread over the coarsest graph. */
const ATTEMPT_SHIFT: int = 2;

/**
 * Gives each vertex a side, or SEPARATOR. Of two methods the better wins: a level of a search from
 * the rim suits regular grids, and refinement through coarser graphs suits the rest.
 */
export function findSeparator(graph: WeightedGraph): Ints {
  const refinement = new SeparatorRefinement(graph);
  const queue = ints(graph.size);
  const byLevels = ints(graph.size);
  const rim = grow(graph, 0, graph.totalWeight, byLevels, queue);
  grow(
    graph,
    grow(graph, rim, graph.totalWeight, byLevels, queue),
    graph.totalWeight >> 1,
    byLevels,
    queue,
  );
  const levelWeight = refinement.refine(graph, byLevels);

  let level = coarsest(graph);
  let side = bestOfAttempts(level, refinement, queue);
  let weight = levelWeight;
  while (level !== graph) {
    const finer = level.finer as WeightedGraph;
    const projected = ints(finer.size);
    for (let v = 0; v < finer.size; v++) projected[v] = side[level.imageOf[v]];
    side = projected;
    weight = refinement.refine(finer, side);
    level = finer;
  }
  return weight < levelWeight ? side : byLevels;
}

function coarsest(graph: WeightedGraph): WeightedGraph {
  while (graph.size > COARSEST_SIZE) {
    const before = graph.size;
    graph = coarsen(graph, graph.totalWeight >> HEAVIEST_SHIFT);
    // Stars hardly shrink.
    if (graph.size > before - (before >> 3)) break;
  }
  return graph;
}

function bestOfAttempts(graph: WeightedGraph, refinement: SeparatorRefinement, queue: Ints): Ints {
  let best = ints(0);
  let bestWeight = graph.totalWeight + 1;
  for (let attempt = 0; attempt < 1 << ATTEMPT_SHIFT; attempt++) {
    const side = ints(graph.size);
    grow(graph, attempt * (graph.size >> ATTEMPT_SHIFT), graph.totalWeight >> 1, side, queue);
    const weight = refinement.refine(graph, side);
    if (weight >= bestWeight) continue;
    best = side;
    bestWeight = weight;
  }
  return best;
}

/**
 * Grows side 0 breadth first from a seed, with its frontier as the separator, until it and half
 * the frontier reach the target weight. Returns the last vertex reached.
 */
function grow(graph: WeightedGraph, seed: int, target: int, side: Ints, queue: Ints): int {
  const neighbours = graph.neighbours;
  const vertexWeight = graph.vertexWeight;
  for (let v = 0; v < graph.size; v++) side[v] = 1;
  let tail = 0;
  for (let head = 0, doubled = 0, unreached = 0; doubled < 2 * target; head++) {
    if (head === tail) {
      while (side[seed] !== 1) seed = unreached++;
      queue[tail++] = seed;
      doubled += vertexWeight[seed];
    }
    const vertex = queue[head];
    side[vertex] = 0;
    doubled += vertexWeight[vertex];
    for (let p = graph.start[vertex], end = graph.start[vertex + 1]; p < end; p++) {
      const neighbour = neighbours[p];
      if (side[neighbour] !== 1) continue;
      side[neighbour] = SEPARATOR;
      queue[tail++] = neighbour;
      doubled += vertexWeight[neighbour];
    }
  }
  return queue[tail - 1];
}
