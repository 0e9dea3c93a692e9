import { WHOLE_TOLERANCE } from '../../../interval/whole.js';
import type { StartingPoint } from '../../../local/local-solve.js';
import { clamp } from '../../../problem/vectors.js';
import { randomStart } from '../../multistart/random-start.js';
import { ROOT } from '../../spatial/regions.js';
import { fractionOf } from '../integer-branching.js';
import type { IntegerContext } from '../integer-context.js';
import type { Heuristic } from './heuristic.js';
import { fixInTurn } from './rounding.js';

/** Local solves in one dive. Each fixes an equal share of the fractional variables. */
const STAGES = 4;

/** Solves the model locally with integrality dropped, rounds the clearest variables, and solves again. */
export class Diving implements Heuristic {
  readonly ownWork: number = 0;
  /** Local solves are dear, and the tree's own whole points get them too. */
  readonly mostShare: number = 0.07;
  private dives: number = 0;

  constructor(
    private readonly context: IntegerContext,
    private readonly first: StartingPoint,
  ) {}

  /** A convex model's tree dives as well, and more cheaply. */
  isApt(): boolean {
    return this.context.bounder.isNonconvex || !this.context.isEnclosed;
  }

  /** Rounds once, from the model's own start. Returns where the local solve ended. */
  begin(): Generator<undefined, Float64Array | undefined> {
    return this.dive(this.first, 1);
  }

  *run(relaxed: Float64Array): Generator<undefined, void> {
    if (this.dives++ % 2 === 1) yield* this.fromRandomStart();
    else
      yield* this.dive({ x: relaxed, multipliers: this.context.problem.startMultipliers }, STAGES);
  }

  *fromRandomStart(): Generator<undefined, void> {
    const { bounder, problem, random } = this.context;
    const { start, startMultipliers } = problem;
    const { lows: lower, highs: upper } = bounder.propagation;
    if (!bounder.regions.enter(ROOT)) return;
    yield* this.dive(randomStart({ start, startMultipliers, lower, upper }, random), STAGES);
  }

  private *dive(
    from: StartingPoint,
    stages: number,
  ): Generator<undefined, Float64Array | undefined> {
    const { bounder, localSolves, incumbent, scheduler, problem } = this.context;
    const { propagation } = bounder;
    const { lows: lower, highs: upper } = propagation;
    const { startMultipliers } = problem;
    let start = from;
    if (!bounder.regions.enter(ROOT)) return undefined;
    for (let left = stages; left > 0 && !scheduler.isStopped; left--) {
      const { status, objective, x } = yield* localSolves.relax(propagation.box, start);
      start = { x, multipliers: startMultipliers };
      if (
        status === 'infeasible' ||
        (status === 'optimal' && problem.sense * objective >= incumbent.cutoff)
      )
        break;
      // Large values go first: rounding them up tends to settle the small ones.
      const doubtOf = (j: number): number =>
        (fractionOf(x[j]) > WHOLE_TOLERANCE ? 1 : 0) + Math.ceil(x[j] - WHOLE_TOLERANCE) - x[j];
      const order = incumbent.integers.toSorted((a, b) => doubtOf(a) - doubtOf(b));
      const fractional = order.filter((j) => fractionOf(x[j]) > WHOLE_TOLERANCE);
      const isLast = left === 1 || fractional.length === 0;
      const fixed = isLast ? order : fractional.slice(0, Math.ceil(fractional.length / left));
      if (!(yield* scheduler.pace(fixInTurn(propagation, fixed, x)))) break;
      if (!isLast) continue;
      yield* localSolves.complete(
        x.map((value, j) => clamp(value, lower[j], upper[j])),
        true,
      );
      break;
    }
    return Float64Array.from(start.x);
  }
}
