import { WHOLE_TOLERANCE } from '../../../interval/propagation.js';
import type { StartingPoint } from '../../../local/local-solve.js';
import { clamp } from '../../../problem/vectors.js';
import { randomStart } from '../../multistart/random-start.js';
import { fractionOf } from '../integer-branching.js';
import type { IntegerContext } from '../integer-context.js';
import type { Heuristic } from './heuristic.js';
import { fixInTurn } from './rounding.js';

/** Local solves in one dive. Each fixes an equal share of the fractional variables. */
const STAGES = 4;

/** Solves the model locally with integrality dropped, rounds the clearest variables, and solves again. */
export class Diving implements Heuristic {
  readonly ownWork: number = 0;
  private dives: number = 0;

  constructor(
    private readonly context: IntegerContext,
    private readonly first: StartingPoint,
  ) {}

  /** A convex model's tree dives as well, and more cheaply. */
  isApt(): boolean {
    return this.context.bounder.branching.isNonconvex;
  }

  *run(relaxed?: Float64Array): Generator<undefined, void> {
    const { bounder, localSolves, incumbent, scheduler, problem, random } = this.context;
    const { propagation } = bounder;
    if (!bounder.enter(bounder.root)) return;
    const { lows: lower, highs: upper } = propagation;
    const { start: centre, startMultipliers } = problem;
    let start = !relaxed
      ? this.first
      : this.dives++ % 2
        ? { x: relaxed, multipliers: startMultipliers }
        : randomStart({ start: centre, startMultipliers, lower, upper }, random);
    for (let left = relaxed ? STAGES : 1; left > 0 && !scheduler.isStopped; left--) {
      const { status, objective, x } = yield* localSolves.relax(propagation.box, start);
      if (
        status === 'infeasible' ||
        (status === 'optimal' && problem.sense * objective >= incumbent.cutoff)
      )
        return;
      // Large values go first: rounding them up tends to settle the small ones.
      const doubtOf = (j: number): number =>
        (fractionOf(x[j]) > WHOLE_TOLERANCE ? 1 : 0) + Math.ceil(x[j] - WHOLE_TOLERANCE) - x[j];
      const order = incumbent.integers.toSorted((a, b) => doubtOf(a) - doubtOf(b));
      const fractional = order.filter((j) => fractionOf(x[j]) > WHOLE_TOLERANCE);
      const isLast = left === 1 || fractional.length === 0;
      if (
        !fixInTurn(
          propagation,
          isLast ? order : fractional.slice(0, Math.ceil(fractional.length / left)),
          x,
        )
      )
        return;
      start = { x, multipliers: startMultipliers };
      if (!isLast) continue;
      yield* localSolves.complete(
        x.map((value, j) => clamp(value, lower[j], upper[j])),
        true,
      );
      return;
    }
  }
}
