import type { Clock } from '../../local/clock.js';
import { LARGEST_RECORDED_MODEL, type Iteration } from '../../local/history.js';
import type { Settings } from '../../local/run.js';
import type { Problem } from '../../problem/problem.js';
import type { LinearSettings } from '../linear/engine.js';
import { within } from '../../wasm/arena.js';

/** What the local solves of one search share: the settings, the clock, one history and one count of steps. */
export class Journal {
  readonly history: Iteration[] = [];
  steps: number = 0;
  /** Present in a model with black boxes. */
  calls: { readonly count: number } | undefined;

  constructor(
    /** The model as written. */
    private readonly problem: Problem,
    readonly settings: Settings & LinearSettings,
    readonly clock: Clock,
  ) {}

  /** Keeps the model's own variables and rows, which come first in any model that extends it. */
  record(inner: Omit<Iteration, 'iteration'>): void {
    const { variableCount: n, constraintCount: m } = this.problem;
    const isSmall = n + m <= LARGEST_RECORDED_MODEL;
    const head = (
      values: readonly number[] | undefined,
      count: number,
    ): readonly number[] | undefined =>
      !isSmall ? undefined : values?.length === count ? values : values?.slice(0, count);
    const iteration = Object.assign(inner, {
      iteration: this.history.length + 1,
      x: head(inner.x, n),
      multipliers: head(inner.multipliers, m),
    });
    this.history.push(iteration);
    this.report(iteration);
  }

  /** The user's function may compile a model of its own, which must not share this one's memory. */
  report(iteration: Iteration): void {
    const { onIteration } = this.settings;
    if (this.calls) Object.assign(iteration, { evaluations: this.calls.count });
    if (onIteration) within(undefined, () => onIteration(iteration));
  }
}
