import type { OuterIteration } from '../../methods/global-method.js';
import { Evaluation } from '../../problem/evaluation.js';
import { certify } from '../../verdict/branch-and-bound.js';
import { Residuals } from '../../verdict/residuals.js';
import { toArray } from '../../problem/vectors.js';
import { LARGEST_RECORDED_MODEL, type Iteration } from '../../local/history.js';
import type { TreeContext } from './context.js';
import type { GlobalMinimiser } from '../exact/global-minimiser.js';

/** Seconds between reports from inside one outer iteration. */
export const REPORT_INTERVAL = 0.5;

type Bounds = Pick<GlobalMinimiser, 'dual' | 'bound'>;

/** Writes the history of a global solve, and reports progress between its entries. */
export class GlobalHistory {
  private recordedSteps: number = 0;
  private lastReport: number = 0;

  private readonly at: Evaluation;
  private readonly residuals: Residuals;

  constructor(private readonly context: TreeContext) {
    this.at = new Evaluation(context.problem);
    this.residuals = new Residuals(context.problem);
  }

  /** Records an outer iteration that ended at an infeasible point. */
  record(outer: OuterIteration, minimiser: Bounds): void {
    const { sense } = this.context.problem;
    const multipliers = outer.multipliers.map((value) => sense * value);
    this.append(this.describe({ ...outer, multipliers }, minimiser));
  }

  /** Records the last outer iteration, which ends at the point that is returned. */
  recordLast(r: number, minimiser: Bounds): void {
    this.append(this.describeBest(r, minimiser));
  }

  /** Tells `onIteration` how the outer iteration in hand is going, if it has been silent a while. */
  report(r: number, minimiser: Bounds): void {
    const { settings, clock } = this.context.journal;
    if (!settings.onIteration || clock.seconds < this.lastReport + REPORT_INTERVAL) return;
    this.lastReport = clock.seconds;
    this.context.journal.report({ ...this.describeBest(r, minimiser), provisional: true });
  }

  private append(iteration: Iteration): void {
    const { journal } = this.context;
    this.recordedSteps = journal.steps;
    this.lastReport = journal.clock.seconds;
    journal.record(iteration);
  }

  private describeBest(r: number, minimiser: Bounds): Iteration {
    const { incumbent } = this.context;
    const best = incumbent.best();
    const x = Float64Array.from(best.x);
    const multipliers = Float64Array.from(best.multipliers);
    const iteration = this.describe({ x, multipliers, r, t: 0 }, minimiser);
    const t = incumbent.value < Infinity ? 0 : iteration.infeasibility;
    return { ...iteration, t };
  }

  private describe({ x, multipliers, r, t }: OuterIteration, minimiser: Bounds): Iteration {
    const { problem, journal, incumbent } = this.context;
    const { at, residuals } = this;
    at.x.set(x);
    at.compute();
    residuals.measure(at, multipliers, incumbent.integers);
    const { infeasibility, kkt } = residuals;
    const isSmall = x.length + multipliers.length <= LARGEST_RECORDED_MODEL;
    const { dual, bound } = minimiser;
    const best = incumbent.point && incumbent.best().objective;
    return {
      iteration: journal.history.length + 1,
      objective: at.objective,
      infeasibility,
      kkt,
      r,
      t,
      innerIterations: journal.steps - this.recordedSteps,
      x: isSmall ? toArray(x) : undefined,
      multipliers: isSmall ? toArray(multipliers) : undefined,
      ...(Number.isFinite(dual) && { dual: problem.sense * dual }),
      ...certify(problem, bound, best),
      seconds: journal.clock.seconds,
      ...(best !== undefined && { best }),
    };
  }
}
