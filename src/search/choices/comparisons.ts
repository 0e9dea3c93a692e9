import { staysWhole } from '../../compile/columns/body.js';
import { compile, type CompiledProblem } from '../../compile/compile.js';
import { withConstraints } from '../../model/snapshot.js';
import { unroll } from '../../model/unroll.js';
import { Evaluation } from '../../problem/evaluation.js';
import type {
  Comparison,
  DisjunctiveModel,
  Selection,
} from '../../transform/choices/disjunctive-model.js';
import { comparisonsHolding } from '../../verdict/choices.js';

/** By disjunction and alternative, in units of the variables. It is negative where all comparisons hold with room. */
export type Distances = number[][];

/** Evaluates every comparison of a model's disjunctions, to tell which alternatives a point is near. */
export class Comparisons {
  /** Of the variables. They come from the first solve, in which no choice has fixed any. */
  units: Float64Array | undefined;
  private readonly rows: Map<Comparison, number>;
  private readonly problem: CompiledProblem;
  private readonly at: Evaluation;

  constructor(private readonly model: DisjunctiveModel) {
    const all = [...new Set(model.disjunctions.flatMap(({ alternatives }) => alternatives.flat()))];
    this.rows = new Map(all.map((comparison, i) => [comparison, i]));
    const snapshot = withConstraints(
      model.snapshot,
      all.map((each) => ({ ...each, name: '', body: model.bodyOf(each), startMultiplier: 0 })),
    );
    this.problem = compile({ ...snapshot, definition: unroll(snapshot.definition, staysWhole) });
    this.at = new Evaluation(this.problem);
  }

  distancesAt(x: ArrayLike<number>): Distances {
    const { at, rows } = this;
    at.x.set(this.head(x));
    at.compute();
    const sizes = new Float64Array(rows.size);
    at.jacobian.rowSizes(this.unitsOrOnes(), sizes);
    const distanceOf = (comparison: Comparison): number => {
      const i = rows.get(comparison) as number;
      const miss = Math.max(
        comparison.lower - at.constraints[i],
        at.constraints[i] - comparison.upper,
      );
      return Number.isNaN(miss)
        ? Infinity
        : miss / (sizes[i] > 0 && sizes[i] < Infinity ? sizes[i] : 1);
    };
    return this.model.disjunctions.map(({ alternatives }) =>
      alternatives.map((all) =>
        all.reduce((most, each) => Math.max(most, distanceOf(each)), -Infinity),
      ),
    );
  }

  /** The alternatives of each disjunction that hold at x. The verdict has already passed those that were imposed. */
  holdingAt(x: ArrayLike<number>, imposed?: Selection): number[][] {
    const holds = comparisonsHolding(this.problem, this.head(x), this.unitsOrOnes());
    return this.model.disjunctions.map(({ alternatives }, d) =>
      [...alternatives.keys()].filter(
        (k) =>
          k === imposed?.[d] ||
          alternatives[k].every((each) => holds[this.rows.get(each) as number]),
      ),
    );
  }

  private head(x: ArrayLike<number>): Float64Array {
    return this.at.x.map((_, j) => x[j]);
  }

  private unitsOrOnes(): Float64Array {
    return this.at.x.map((_, j) => this.units?.[j] ?? 1);
  }
}

/** The nearest alternative of each disjunction that is not yet decided. */
export function nearestOf(distances: Distances, decided?: Selection): Selection {
  return Int32Array.from(distances, (all, d) =>
    decided && decided[d] >= 0
      ? decided[d]
      : all.reduce((best, each, k) => (each < all[best] ? k : best), 0),
  );
}

/** Among those disjunctions, the one whose nearest alternative is farthest. */
export function farthestOf(
  distances: Distances,
  among: readonly number[],
): { position: number; distance: number } | undefined {
  let farthest: { position: number; distance: number } | undefined;
  for (const position of among) {
    const distance = distances[position].reduce((least, each) => Math.min(least, each), Infinity);
    if (!farthest || distance > farthest.distance) farthest = { position, distance };
  }
  return farthest;
}
