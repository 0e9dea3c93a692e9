import type { Problem } from '../problem/problem.js';
import type { Finding } from './proposal.js';
import { STATIONARITY } from './tolerances.js';

/** Up to this many kinks through one point, every piece around it is tried. */
const ALWAYS_ENUMERATED = 4;
/** Up to this many, so is every piece around kinks whose normals are dependent. That is some hundreds of short solves. */
const MOST_ENUMERATED = 8;

type SparseVector = Map<number, number>;

/** The smooth pieces that have to be solved before a point on some kinks is a minimum. */
export interface Neighbours {
  /** For each piece, the kinks on whose other side it lies. */
  readonly flips: number[][];
  /** Whether a descent into any piece would show in these. */
  readonly isExhaustive: boolean;
}

/**
 * `piece` is the model on one side of each kink, and `rows` are its constraints that say so, for the
 * kinks through x. Where their normals are independent, a descent shows in this piece or the opposite one.
 */
export function piecesAround(
  piece: Problem,
  x: ArrayLike<number>,
  rows: readonly number[],
): Neighbours {
  const { starts, columns } = piece.jacobianPattern;
  const slopes = new Float64Array(columns.length);
  piece.jacobian(Float64Array.from(x), slopes);
  const normals = rows.map((row) => {
    const entries = Array.from(
      columns.subarray(starts[row], starts[row + 1]),
      (j, e): [number, number] => [j, slopes[starts[row] + e]],
    );
    return new Map(entries.filter(([, slope]) => slope !== 0).sort(([a], [b]) => a - b));
  });
  // Kinks with one normal, as in a repeated row, are crossed together. Those that face the other way are turned first.
  const groups = new Map<string, { normal: SparseVector; along: number[]; against: number[] }>();
  normals.forEach((normal, k) => {
    const [first] = normal.values();
    const key =
      [...normal].map(([j, slope]) => `${j}:${Math.fround(slope / first)}`).join() || String(k);
    const group = groups.get(key) ?? { normal, along: [], against: [] };
    groups.set(key, group);
    (first * [...group.normal.values()][0] < 0 ? group.against : group.along).push(k);
  });
  const all = [...groups.values()];
  const isIndependent =
    all.length > ALWAYS_ENUMERATED && areIndependent(all.map(({ normal }) => normal));
  const isEnumerated = !isIndependent && all.length <= MOST_ENUMERATED;
  const count = isEnumerated ? 2 ** all.length : 2;
  // The opposite piece is the most likely to be lower, and so comes first.
  const flips = Array.from({ length: count }, (_, k) =>
    all.flatMap(({ along, against }, g) => ((k >> (isEnumerated ? g : 0)) & 1 ? against : along)),
  );
  return {
    flips: flips.filter(({ length }) => length > 0),
    isExhaustive: isEnumerated || isIndependent,
  };
}

/** Takes back a claim that held only for a smooth part of the model. */
export function withdraw<Found extends Finding>(found: Found): Found {
  if (found.status !== 'optimal') return found;
  const message =
    'Progress stopped at a kink, short of a point that can be shown to be an optimum. Try another start or method.';
  return { ...found, status: 'stalled', message };
}

/** By Gaussian elimination. An entry that cancels to a small share of itself is 0. */
function areIndependent(vectors: readonly SparseVector[]): boolean {
  const reduced: [pivot: number, SparseVector][] = [];
  for (const given of vectors) {
    const vector = new Map(given);
    for (const [pivot, other] of reduced) {
      const factor = (vector.get(pivot) ?? 0) / (other.get(pivot) as number);
      if (factor === 0) continue;
      for (const [j, value] of other) {
        const rest = (vector.get(j) ?? 0) - factor * value;
        if (Math.abs(rest) > STATIONARITY * Math.abs(factor * value)) vector.set(j, rest);
        else vector.delete(j);
      }
    }
    if (vector.size === 0) return false;
    reduced.push([
      [...vector].reduce((a, b) => (Math.abs(b[1]) > Math.abs(a[1]) ? b : a))[0],
      vector,
    ]);
  }
  return true;
}
