import type { Clock } from '../../local/clock.js';
import { LARGEST_RECORDED_MODEL, type Iteration } from '../../local/history.js';
import type { Settings } from '../../local/run.js';
import type { Problem } from '../../problem/problem.js';

/** One history and one count of steps, for all the solves that a model with kinks takes. */
export class Journal {
  readonly history: Iteration[] = [];
  steps: number = 0;

  constructor(
    /** The model as written. */
    private readonly problem: Problem,
    readonly settings: Settings,
    readonly clock: Clock,
  ) {}

  record(inner: Iteration): void {
    const { variableCount: n, constraintCount: m } = this.problem;
    const isSmall = n + m <= LARGEST_RECORDED_MODEL;
    const iteration: Iteration = {
      ...inner,
      iteration: this.history.length + 1,
      x: isSmall ? inner.x?.slice(0, n) : undefined,
      multipliers: isSmall ? inner.multipliers?.slice(0, m) : undefined,
    };
    this.history.push(iteration);
    this.settings.onIteration?.(iteration);
  }
}
