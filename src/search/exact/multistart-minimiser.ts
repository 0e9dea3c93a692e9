import type { SharpLagrangian, SharpPoint } from './sharp-lagrangian.js';
import type { Box } from '../../interval/program.js';
import type { Method, Search } from '../../local/method.js';
import { seededRandom } from '../../problem/random.js';
import type { GlobalMinimiser } from './global-minimiser.js';
import type { SearchContext } from '../tree/context.js';
import type { StartingPoint } from '../../local/local-solve.js';
import type { LocalSolves } from '../tree/local-solves.js';
import { randomStart } from '../multistart/random-start.js';

/** By default small models get the most starts, and larger ones share this many rows and columns. */
const MOST_STARTS = 32;
const START_BUDGET = 20_000;
/** The barrier s that keeps t above zero falls tenfold from 1, this many times. */
const SMOOTHING_STAGES = 8;
/** A descent whose ‖h‖ grows by this factor has found that the function has no minimum. */
const RUNAWAY = 1e4;
/** Descents whose values agree to this share have met. */
const SAME_VALUE = 1e-7;
/** A violation that withstands this many doublings of r will not yield to more. */
const MOST_OUTER_ITERATIONS = 40;

/** The seeded starts that follow the model's own, from within `box`, until the solve has to end. */
export function* otherStarts(
  context: SearchContext,
  box: Box | undefined,
): Generator<StartingPoint, void> {
  const { problem, journal, scheduler } = context;
  const { start, startMultipliers, variableCount, constraintCount } = problem;
  const lower = box ? Float64Array.from(box, (range) => range.lower) : problem.lower;
  const upper = box ? Float64Array.from(box, (range) => range.upper) : problem.upper;
  const affordable = Math.ceil(START_BUDGET / (variableCount + constraintCount));
  const starts = journal.settings.starts ?? Math.min(MOST_STARTS, affordable);
  const random = seededRandom(journal.settings.seed);
  for (let tried = 1; tried < starts && !scheduler.isStopped; tried++) {
    yield randomStart({ start, lower, upper, startMultipliers }, random);
  }
}

/** The global step without a proof: the best of local descents from seeded starts. */
export class MultistartMinimiser implements GlobalMinimiser {
  dual: number = -Infinity;
  readonly bound: number = -Infinity;
  private descents: SharpPoint[] = [];
  private outerIterations: number = 0;

  constructor(
    private readonly context: SearchContext<LocalSolves>,
    private readonly first: StartingPoint,
    private readonly box: Box | undefined,
  ) {}

  *minimize(lagrangian: SharpLagrangian): Generator<undefined, SharpPoint | undefined> {
    const { incumbent, localSolves, journal, scheduler } = this.context;
    const earlier = this.descents;
    this.descents = [];
    if (this.outerIterations++ === 0) {
      yield* this.descend(lagrangian, this.first.x);
      for (const { x } of otherStarts(this.context, this.box)) yield* this.descend(lagrangian, x);
    }
    for (const { x } of earlier) yield* this.descend(lagrangian, x);
    const [least] = this.descents.sort((a, b) => a.value - b.value);
    if (least && !scheduler.isStopped) {
      yield* localSolves.solveFrom({ x: least.x, multipliers: this.first.multipliers });
    }
    this.dual = Math.min(least?.value ?? Infinity, incumbent.value);
    // The function only grows from here on, so a basin that is above the incumbent stays above it.
    this.descents = this.descents.filter(
      ({ value, t }) =>
        value < incumbent.value - incumbent.allowance && t > journal.settings.tolerance,
    );
    return scheduler.isStopped || this.outerIterations > MOST_OUTER_ITERATIONS
      ? undefined
      : this.descents[0];
  }

  private *descend(lagrangian: SharpLagrangian, x: ArrayLike<number>): Generator<undefined, void> {
    const { descents } = this;
    const { localSolves, problem, scheduler } = this.context;
    if (scheduler.isStopped || problem.constraintCount === 0) return;
    const { multipliers, r } = lagrangian;
    const keep = (point: SharpPoint): void => {
      const apart = SAME_VALUE * Math.max(1, Math.abs(point.value));
      if (descents.every(({ value }) => Math.abs(value - point.value) > apart))
        descents.push(point);
    };
    const smoothing: Method = {
      name: 'smoothing',
      // Scaling the rows would change the norm in r‖h‖.
      safeguards: false,
      *iterate(search: Search): Generator<undefined, void> {
        const runaway = RUNAWAY * Math.max(1, search.hNorm);
        for (let stage = 0; stage <= SMOOTHING_STAGES; stage++) {
          const s = 10 ** -stage;
          const subproblem = { multipliers, r, s, epsilon: s, largestBarrier: s };
          const outcome = yield* search.minimize(subproblem);
          if (outcome === 'unfinished' || search.hNorm > runaway) return;
        }
        keep(lagrangian.at(search.x));
      },
    };
    yield* localSolves.explore({ x, multipliers: this.first.multipliers }, { method: smoothing });
  }
}
