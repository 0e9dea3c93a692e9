import { LimitError } from '../errors.js';
import { Jacobian } from '../problem/jacobian.js';
import type { Problem } from '../problem/problem.js';
import { seededRandom } from '../problem/random.js';
import { unitOf } from '../transform/scaling.js';

/** What the equalities and fixed variables leave open at a point, to first order. */
export interface Freedom {
  /** The number of independent ways in which the point can move. */
  readonly degrees: number;
  /** The variables that change in some such move. */
  readonly movable: readonly string[];
  /** The equalities that add nothing to those declared before them. */
  readonly redundant: readonly string[];
}

/** A slope below this share of its row's largest is the solution's error, or rounding. */
const NEGLIGIBLE = 1e-7;
/** Elimination in the order of declaration cannot avoid fill, and may take seconds at this size. */
const MOST_EQUALITIES = 20_000;

/** Slopes by column. */
type Row = Map<number, number>;

/** @internal */
export function findFreedom(problem: Problem, x: Float64Array): Freedom {
  const { variableCount: n, constraintCount: m, linkCount, lower, upper } = problem;
  const equalities = [...problem.constraintLower.keys()].filter(
    (i) => problem.constraintLower[i] === problem.constraintUpper[i],
  );
  if (equalities.length > MOST_EQUALITIES) {
    throw new LimitError(
      `The model has ${equalities.length} equalities, above the limit of ${MOST_EQUALITIES} for freedom().`,
    );
  }
  const { rowAt, scales } = scaledRows(problem, x);
  const echelon = new Echelon();
  for (let link = 0; link < linkCount; link++)
    echelon.add(rowAt(m + link).set(n + link, -scales[n + link]));
  const redundant = equalities.filter((i) => !echelon.add(rowAt(i)));
  const free = [...lower.keys()].filter((j) => lower[j] < upper[j]);
  const move = echelon.randomMove(n + linkCount);
  return {
    degrees: free.length - equalities.length + redundant.length,
    movable: free.filter((j) => Math.abs(move[j]) > NEGLIGIBLE).map((j) => problem.variableName(j)),
    redundant: redundant.map((i) => problem.constraintName(i)),
  };
}

/** The Jacobian in the variables' own scales, and each link's. Fixed variables are left out. */
function scaledRows(
  problem: Problem,
  x: Float64Array,
): { rowAt: (row: number) => Row; scales: number[] } {
  const { constraintCount: m, linkCount, lower, upper } = problem;
  const { starts, columns } = problem.jacobianPattern;
  const { values } = new Jacobian(problem);
  problem.jacobian(x, values);
  const magnitudes = problem.structure.scalesAt(x, false);
  const scales = Array.from(x, (_, j) =>
    lower[j] < upper[j] ? unitOf(problem, magnitudes, j) : 0,
  );
  const rowAt = (row: number): Row => {
    const slopes: Row = new Map();
    for (let e = starts[row]; e < starts[row + 1]; e++) {
      const slope = values[e] * scales[columns[e]];
      if (slope) slopes.set(columns[e], slope);
    }
    return slopes;
  };
  for (let link = 0; link < linkCount; link++)
    scales.push(Math.abs(largestOf(rowAt(m + link))[1]) || 1);
  return { rowAt, scales };
}

function largestOf(row: Row): [column: number, slope: number] {
  let largest: [number, number] = [-1, 0];
  for (const entry of row) if (Math.abs(entry[1]) > Math.abs(largest[1])) largest = entry;
  return largest;
}

/** Sparse Gaussian elimination, one row at a time. Each row kept is 1 in its pivot, which it leaves out. */
class Echelon {
  private readonly rows: { readonly pivot: number; readonly rest: Row }[] = [];
  private readonly byPivot: Map<number, number> = new Map();

  /** Returns whether the row is independent of the earlier ones. */
  add(row: Row): boolean {
    const floor = NEGLIGIBLE * Math.abs(largestOf(row)[1]);
    for (let next = this.firstToClear(row); next < Infinity; next = this.firstToClear(row)) {
      const { pivot, rest } = this.rows[next];
      const factor = row.get(pivot) as number;
      row.delete(pivot);
      for (const [column, slope] of rest) row.set(column, (row.get(column) ?? 0) - factor * slope);
    }
    const [pivot, largest] = largestOf(row);
    if (!(Math.abs(largest) > floor)) return false;
    const rest = [...row].filter(
      ([column, slope]) => column !== pivot && Math.abs(slope) > NEGLIGIBLE * floor,
    );
    this.byPivot.set(pivot, this.rows.length);
    this.rows.push({
      pivot,
      rest: new Map(rest.map(([column, slope]) => [column, slope / largest])),
    });
    return true;
  }

  /** A move of about 1 in each column without a pivot, that keeps every row at 0. */
  randomMove(size: number): Float64Array {
    const random = seededRandom(0);
    const move = Float64Array.from({ length: size }, () => 1 + random());
    for (const { pivot, rest } of this.rows.toReversed()) {
      move[pivot] = 0;
      for (const [column, slope] of rest) move[pivot] -= slope * move[column];
    }
    return move;
  }

  /** Clearing by an earlier row can bring in a later one's pivot, but not the other way. */
  private firstToClear(row: Row): number {
    let first = Infinity;
    for (const column of row.keys()) first = Math.min(first, this.byPivot.get(column) ?? Infinity);
    return first;
  }
}
