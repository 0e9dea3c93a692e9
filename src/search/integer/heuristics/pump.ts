import { clamp } from '../../../problem/vectors.js';
import { Row } from '../../../simplex/row.js';
import { ROOT } from '../../spatial/regions.js';
import { fractionOf } from '../integer-branching.js';
import type { IntegerContext } from '../integer-context.js';
import type { Heuristic } from './heuristic.js';
import { fixInTurn } from './rounding.js';

const MOST_ROUNDS = 20;
/** The threshold of rounding is drawn from this far around ½, which breaks cycles. */
const JITTER = 0.4;

/** The feasibility pump: rounds a point, finds the nearest one that the relaxation allows, and repeats. */
export class Pump implements Heuristic {
  readonly ownWork: number = 0;
  /** Where it does not succeed soon, the tree finds a point first. */
  readonly mostShare: number = 0.15;

  constructor(private readonly context: IntegerContext) {}

  isApt(): boolean {
    return this.context.isEnclosed && this.context.incumbent.value === Infinity;
  }

  *run(relaxed: Float64Array): Generator<undefined, void> {
    const { bounder, incumbent, localSolves, scheduler, random } = this.context;
    const { propagation, relaxation } = bounder;
    const { lows, highs } = propagation;
    const { integers } = incumbent;
    let x = relaxed;
    for (let round = 0; round < MOST_ROUNDS && bounder.regions.enter(ROOT); round++) {
      const shaken = x.map((value) => value + (round > 0 ? JITTER * 2 * (random() - 0.5) : 0));
      const order = integers.toSorted((a, b) => fractionOf(x[a]) - fractionOf(x[b]));
      const isConsistent = yield* scheduler.pace(fixInTurn(propagation, order, shaken));
      const target = localSolves.round(x.map((value, j) => clamp(value, lows[j], highs[j])));
      if (isConsistent && !localSolves.hasCompleted(target) && (yield* this.admits()))
        yield* localSolves.complete(target);
      if (!this.isApt() || scheduler.isStopped || !bounder.regions.enter(ROOT)) return;
      // The distance is linear on the side of the target where the point now is, and at an end.
      const slopes = integers.map((j) =>
        target[j] === lows[j] ? 1 : target[j] === highs[j] ? -1 : Math.sign(x[j] - target[j]),
      );
      const goal = { terms: new Row(integers.slice(), slopes, -Infinity, Infinity), offset: 0 };
      if (((yield* scheduler.pace(relaxation.minimize(Infinity, goal))) ?? Infinity) === Infinity)
        return;
      x = relaxation.values.slice(0, x.length);
    }
  }

  /** Whether the relaxation has a point with the integers as they are fixed. */
  private *admits(): Generator<undefined, boolean> {
    const { bounder, scheduler } = this.context;
    yield* scheduler.pace(bounder.relaxation.minimize(Infinity));
    return !bounder.relaxation.program.seemsInfeasible;
  }
}
