import { addDown } from '../../interval/rounding.js';
import type { Ends, Row } from '../../simplex/row.js';
import { ScaledProgram } from '../../simplex/scaled-program.js';
import type { Outcome } from '../../simplex/simplex.js';
import { DualBound } from './dual-bound.js';

/** The method stops early this far past the cutoff, in scaled units, since its costs are perturbed. */
const CUTOFF_MARGIN = 1e-6;
/** Costs are resolved to a fixed share of this many times the objective's size. */
const COST_RANGE = 100;
/** A bound this far below the simplex method's own objective, relatively, has lost something to a vast range. */
const LOSS = 1e-8;
const MOST_NUDGES = 2;
/** How far along a ray to go, in units of the multipliers, where rounding keeps it from being a proof itself. */
const RAY_LENGTHS = [1, 1e3];

/** offset + Σ terms, to be minimised. */
export interface Goal {
  readonly terms: Row;
  readonly offset: number;
}

/** Solves linear programs over the ranges of a box. Every bound is proved, whatever the simplex method returns. */
export class LinearProgram {
  readonly scaled: ScaledProgram;
  readonly dualBound: DualBound;
  /** Whether the last solve found an optimal basis. */
  isOptimal: boolean = false;
  /** Whether it found no feasible one, be that proved or not. */
  seemsInfeasible: boolean = false;
  /** The size of the objective, as far as it is known. */
  private size: number = Infinity;

  constructor(columns: readonly number[], ends: Ends) {
    this.scaled = new ScaledProgram(columns, ends);
    this.dualBound = new DualBound(ends);
  }

  /** From the last basis. Returns a lower bound, which is ∞ if no point meets the rows. */
  *minimize(rows: readonly Row[], goal: Goal, cutoff: number): Generator<undefined, number> {
    this.scaled.load(rows);
    return yield* this.resume(goal, cutoff, false);
  }

  /** The same over the rows that are loaded. `isFactorised` says that the basis is still that of the last solve. */
  *resume(goal: Goal, cutoff: number, isFactorised: boolean): Generator<undefined, number> {
    const { scaled } = this;
    if (cutoff < Infinity) this.size = Math.abs(cutoff);
    scaled.setCost(goal.terms, COST_RANGE * Math.max(1, this.size));
    scaled.simplex.start(isFactorised);
    let outcome = yield* scaled.simplex.reachFeasibility(this.scaledCutoff(goal, cutoff));
    let bound = this.proveEnding(outcome, goal, cutoff);
    if (outcome === 'cutoff' && bound < cutoff) {
      outcome = yield* scaled.simplex.reachFeasibility(Infinity);
      bound = this.proveEnding(outcome, goal, cutoff);
    }
    this.isOptimal = false;
    this.seemsInfeasible = outcome === 'infeasible';
    if (outcome === 'optimal') bound = yield* this.improve(goal);
    scaled.readSides();
    return bound;
  }

  /** The same for another goal over the same rows and ranges, after a solve that was optimal. */
  reminimize(goal: Goal): Generator<undefined, number> {
    this.scaled.setCost(goal.terms, Infinity);
    return this.improve(goal);
  }

  /**
   * After a solve that was optimal, about what the objective becomes with a basic column held to other
   * ends. It is ∞ only if that is proved to leave nothing below the cutoff.
   */
  peek(
    column: number,
    ends: readonly [number, number],
    goal: Goal,
    cutoff: number,
    pivots: number,
  ): number {
    const { scaled, dualBound } = this;
    const place = scaled.basicPlaceOf(column);
    if (place === undefined) return goal.offset + scaled.objective;
    const scaledEnds = [
      scaled.scaleValue(column, ends[0]),
      scaled.scaleValue(column, ends[1]),
    ] as const;
    const limits = { cutoff: this.scaledCutoff(goal, cutoff), pivots };
    return scaled.simplex.peek(place, scaledEnds, limits, (outcome) => {
      const estimate = goal.offset + scaled.objective;
      const bound = dualBound.within(column, ends, () =>
        this.proveEnding(outcome, goal, cutoff, false),
      );
      return bound >= cutoff ? Infinity : estimate;
    });
  }

  private scaledCutoff({ offset }: Goal, cutoff: number): number {
    return this.scaled.scaleObjective(cutoff - offset) + CUTOFF_MARGIN;
  }

  private *improve(goal: Goal): Generator<undefined, number> {
    const { scaled } = this;
    this.isOptimal = (yield* scaled.simplex.improve()) === 'optimal';
    const estimate = goal.offset + scaled.objective;
    let bound = this.prove(goal);
    for (let round = 0; round < MOST_NUDGES && this.isOptimal; round++) {
      if (estimate - bound <= LOSS * Math.max(1, Math.abs(estimate)) || !scaled.nudgeCosts()) break;
      yield* scaled.simplex.improve();
      bound = this.prove(goal);
    }
    return bound;
  }

  private proveEnding(
    outcome: Outcome,
    goal: Goal,
    cutoff: number,
    needsBound: boolean = true,
  ): number {
    const { scaled, dualBound } = this;
    if (outcome === 'optimal' || (outcome === 'unfinished' && !needsBound)) return -Infinity;
    const ray = outcome === 'infeasible' ? scaled.ray() : undefined;
    if (ray && dualBound.least(undefined, scaled.rows, ray) > 0) return Infinity;
    const direction = ray?.slice(0, scaled.rows.length);
    scaled.simplex.tableau.computeReducedCosts();
    let bound = this.prove(goal);
    if (bound >= cutoff) return bound;
    if (bound === -Infinity && scaled.nudgeCosts()) {
      scaled.simplex.tableau.computeReducedCosts();
      bound = this.prove(goal);
    }
    return direction ? Math.max(bound, this.proveAlong(direction, goal)) : bound;
  }

  private proveAlong(ray: Float64Array, goal: Goal): number {
    const { scaled } = this;
    const bounds = RAY_LENGTHS.map((length) => {
      const multipliers = scaled.multipliers();
      ray.forEach((rate, i) => (multipliers[i] += length * scaled.costUnit * rate));
      return this.prove(goal, multipliers);
    });
    return Math.max(...bounds);
  }

  private prove(
    { terms, offset }: Goal,
    multipliers: Float64Array = this.scaled.multipliers(),
  ): number {
    const least = this.dualBound.least(terms, this.scaled.rows, multipliers);
    return least > -Infinity && offset > -Infinity ? addDown(least, offset) : -Infinity;
  }
}
