import { addScaled, maximumNorm } from '../../problem/vectors.js';

// Searches that only compare values. A point is a move from where the search began, in units of the scales.

/** The cost after a move, which is infinite where the model is undefined. */
export type Cost = (move: Float64Array) => Generator<undefined, number>;

/** The poll's steps. The long ones cross the plateaus of a rounded function, and the short ones find the last step down. */
const POLL_SIZES = [1, 0.3, 0.1, 0.03, 0.01, 3, 10, 100];
const FIRST_SIMPLEX = 0.05;
const SMALLEST_SIMPLEX = 1e-10;
/** One run of the simplex method takes at most this many steps for each variable. */
const STEPS_PER_VARIABLE = 150;

interface Vertex {
  readonly move: Float64Array;
  readonly cost: number;
}

/** Nelder and Mead's method, from the first lower point that a compass poll finds, or else from the start. */
export function* directSearch(
  costOf: Cost,
  count: number,
  first: number,
  resolution: number,
): Generator<undefined, void> {
  const origin = new Float64Array(count);
  const start = { move: origin, cost: first };
  if ((yield* nelderMead(costOf, start, FIRST_SIMPLEX, resolution)) < first - resolution) return;
  for (const size of POLL_SIZES) {
    for (let k = 0; k < 2 * count; k++) {
      const move = origin.with(k >> 1, k % 2 ? -size : size);
      const cost = yield* costOf(move);
      if (cost < first - resolution)
        return void (yield* nelderMead(costOf, { move, cost }, size, resolution));
    }
  }
}

/** With Gao and Han's coefficients, which suit more variables. Returns the least cost. */
function* nelderMead(
  costOf: Cost,
  start: Vertex,
  size: number,
  resolution: number,
): Generator<undefined, number> {
  const count = start.move.length;
  const n = Math.max(2, count);
  const [expansion, contraction, shrinkage] = [1 + 2 / n, 0.75 - 0.5 / n, 1 - 1 / n];
  function* along(
    from: Float64Array,
    to: Float64Array,
    share: number,
  ): Generator<undefined, Vertex> {
    const move = from.map((value, j) => value + share * (to[j] - value));
    return { move, cost: yield* costOf(move) };
  }
  const simplex = [start];
  for (let j = 0; j < count; j++) {
    const beside = start.move.with(j, start.move[j] + size);
    const vertex = yield* along(start.move, beside, 1);
    // At a bound the move is cut back to the start, and only the other side tells anything.
    const isUseless = vertex.cost === start.cost || vertex.cost === Infinity;
    simplex.push(isUseless ? yield* along(start.move, beside, -1) : vertex);
  }
  for (let step = 0; step < STEPS_PER_VARIABLE * count; step++) {
    simplex.sort((a, b) => a.cost - b.cost || 0);
    const [best, worst] = [simplex[0], simplex[count]];
    const width = maximumNorm(worst.move.map((value, j) => value - best.move[j]));
    if (worst.cost - best.cost <= resolution || width < SMALLEST_SIMPLEX) break;
    const centroid = new Float64Array(count);
    for (const { move } of simplex.slice(0, count)) addScaled(centroid, 1 / count, move);
    let next = yield* along(centroid, worst.move, -1);
    if (next.cost < best.cost) {
      const further = yield* along(centroid, next.move, expansion);
      if (further.cost < next.cost) next = further;
    } else if (next.cost >= simplex[count - 1].cost) {
      const nearer = next.cost < worst.cost ? next : worst;
      next = yield* along(centroid, nearer.move, contraction);
      if (next.cost >= nearer.cost) {
        for (let v = 1; v <= count; v++)
          simplex[v] = yield* along(best.move, simplex[v].move, shrinkage);
        continue;
      }
    }
    simplex[count] = next;
  }
  return Math.min(...simplex.map(({ cost }) => cost));
}
