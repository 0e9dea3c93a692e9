import { LARGEST_RECORDED_MODEL, type Iteration } from '../../local/history.js';
import { certify } from '../../verdict/branch-and-bound.js';
import type { Finding } from '../../verdict/proposal.js';
import { REPORT_INTERVAL } from '../tree/history.js';
import type { ChoiceContext } from './context.js';

/** Each better point of a search over choices is an outer iteration. Between them, it reports its progress. */
export class ChoiceHistory {
  private recorded: Finding | undefined;
  private recordedSteps: number = 0;
  private lastReport: number = 0;

  constructor(private readonly context: ChoiceContext) {}

  /** `boundOf` is only called if there is something to tell, since it looks at every node. */
  note(boundOf: () => number = (): number => -Infinity): void {
    const { journal, pieces } = this.context;
    const best = pieces.best?.finding;
    if (best && best !== this.recorded) return this.record(best, boundOf());
    if (!journal.settings.onIteration || journal.clock.seconds < this.lastReport + REPORT_INTERVAL)
      return;
    this.lastReport = journal.clock.seconds;
    if (best) journal.report({ ...this.describe(best, boundOf()), provisional: true });
  }

  record(finding: Finding, bound: number): void {
    const { journal } = this.context;
    journal.record(this.describe(finding, bound));
    [this.recorded, this.recordedSteps, this.lastReport] = [
      finding,
      journal.steps,
      journal.clock.seconds,
    ];
  }

  private describe(
    { objective, violation, kkt, x, multipliers, isFeasible }: Finding,
    bound: number,
  ): Iteration {
    const { journal, problem } = this.context;
    const isSmall = x.length + multipliers.length <= LARGEST_RECORDED_MODEL;
    return {
      iteration: journal.history.length + 1,
      objective,
      infeasibility: violation,
      kkt,
      r: 0,
      t: 0,
      innerIterations: journal.steps - this.recordedSteps,
      ...(isSmall && { x, multipliers }),
      ...certify(problem, bound, isFeasible ? objective : undefined),
      seconds: journal.clock.seconds,
      ...(isFeasible && { best: objective }),
    };
  }
}
