import { staysWhole } from '../../compile/columns/body.js';
import { compile, type CompiledProblem } from '../../compile/compile.js';
import type { Snapshot } from '../../model/snapshot.js';
import { withoutBlackBoxes } from '../../model/definition.js';
import { unroll } from '../../model/unroll.js';
import { Evaluation } from '../../problem/evaluation.js';
import { withinBounds } from '../../problem/vectors.js';
import { Additions } from '../../transform/choices/additions.js';
import type {
  Comparison,
  DisjunctiveModel,
  Selection,
} from '../../transform/choices/disjunctive-model.js';
import { withImpliedBounds } from '../../transform/choices/implied-ranges.js';
import { unitOf } from '../../transform/scaling.js';
import { rowsHolding } from '../../verdict/choices.js';
import { NEGLIGIBLE } from '../../verdict/tolerances.js';

/** By disjunction and alternative, in units of the variables. It is negative where all comparisons hold with room. */
export type Distances = number[][];

/** Evaluates every comparison of a model's disjunctions, to tell which alternatives a point is near. */
export class Comparisons {
  /** Of the variables and the objective, as the model and all of its comparisons suggest them. */
  readonly units: Float64Array;
  readonly objectiveUnit: number;
  private readonly rows: Map<Comparison, number> = new Map();
  private readonly problem: CompiledProblem;
  private readonly at: Evaluation;
  /** What one unit of its variables changes each row by, at the last point. */
  private readonly sizes: Float64Array;

  constructor(
    private readonly model: DisjunctiveModel,
    start: ArrayLike<number>,
  ) {
    const additions = new Additions(model.snapshot);
    for (const each of new Set(
      model.disjunctions.flatMap(({ alternatives }) => alternatives.flat()),
    ))
      this.rows.set(each, additions.addRow('', model.bodyOf(each), each.lower, each.upper));
    const snapshot = additions.finish();
    const problem = (this.problem = compile({
      ...snapshot,
      definition: withoutBlackBoxes(unroll(snapshot.definition, staysWhole)),
      integers: [],
    }));
    const magnitudes = problem.structure.sizes();
    this.units = problem.start.map((_, j) => unitOf(problem, magnitudes, j));
    this.objectiveUnit =
      magnitudes.objective > 0 && magnitudes.objective < Infinity ? magnitudes.objective : 1;
    this.at = new Evaluation(problem);
    this.sizes = new Float64Array(problem.constraintCount);
    this.evaluate(start);
  }

  /** It is 0 where the slopes at the last point say nothing. */
  sizeOf(comparison: Comparison): number {
    const size = this.sizes[this.rows.get(comparison) as number];
    return size < Infinity ? size : 0;
  }

  distancesAt(x: ArrayLike<number>): Distances {
    this.evaluate(x);
    const distanceOf = (comparison: Comparison): number => {
      const value = this.at.constraints[this.rows.get(comparison) as number];
      const miss = Math.max(comparison.lower - value, value - comparison.upper);
      return Number.isNaN(miss) ? Infinity : miss / (this.sizeOf(comparison) || 1);
    };
    return this.model.disjunctions.map(({ alternatives }) =>
      alternatives.map((all) =>
        all.reduce((most, each) => Math.max(most, distanceOf(each)), -Infinity),
      ),
    );
  }

  /** The alternatives of each disjunction that hold at x. The verdict has already passed those that were imposed. */
  holdingAt(x: ArrayLike<number>, imposed?: Selection): number[][] {
    this.evaluate(x);
    const holds = rowsHolding(this.problem, this.at, this.units, this.sizes);
    return this.model.disjunctions.map(({ alternatives }, d) =>
      [...alternatives.keys()].filter(
        (k) =>
          k === imposed?.[d] ||
          alternatives[k].every((each) => holds[this.rows.get(each) as number]),
      ),
    );
  }

  /** One solve's point as the start of another. A value that only rounding keeps from 0 would pass for its variable's unit. */
  startFrom(x: ArrayLike<number>, snapshot: Snapshot): Float64Array {
    const cleaned = snapshot.start.map((_, j) =>
      Math.abs(x[j]) < NEGLIGIBLE * (this.units[j] ?? 1) ? 0 : x[j],
    );
    return withinBounds(snapshot, cleaned);
  }

  /** The model's own start, moved inside the bounds that its rows imply. An imposed comparison may be undefined outside them. */
  startInside(snapshot: Snapshot): Float64Array {
    const { lower, upper } = withImpliedBounds(snapshot);
    return snapshot.start.map((value, j) => {
      if (value > lower[j] && value < upper[j]) return value;
      const step = Math.min(this.units[j] ?? 1, (upper[j] - lower[j]) / 2);
      return value <= lower[j] ? lower[j] + step : upper[j] - step;
    });
  }

  private evaluate(x: ArrayLike<number>): void {
    const { at } = this;
    at.x.set(at.x.map((_, j) => x[j]));
    at.compute();
    at.jacobian.rowSizes(this.units, this.sizes);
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
