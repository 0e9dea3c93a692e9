import type { Kink } from '../../compile/kinks/find.js';
import { KinkGauge } from '../../compile/kinks/gauge.js';
import type { LocalSolution } from '../../local/local-solution.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { isStuck } from '../../verdict/status.js';
import type { Journal } from '../continuous/journal.js';
import type { RoughForms } from './rough-forms.js';
import { withTrueValues } from './true-values.js';
import { withinBounds } from '../../problem/vectors.js';

/** A solve that is stuck or slow this near a kink, as a share of the variables' scales, is held by it. */
export const NEAR_KINK = 1e-3;
/** A lower point gains this share of the objective's size, or rounding could lead in circles. */
const LEAST_GAIN = 1e-10;
/** One that is no optimum must gain more, since its violations may be worth that much. */
export const SURE_GAIN = 1e-6;
/** A relative violation that is worth far less than that. */
const FEASIBLE = 1e-8;
/** An infeasible point must cut the violation to this share. */
const LESS_VIOLATED = 0.999;

/** What the stages of one start on a model with rough kinks share. */
export class Attempt {
  readonly gauge: KinkGauge;

  constructor(
    readonly forms: RoughForms,
    readonly journal: Journal,
    readonly start: StartingPoint,
  ) {
    const { problem, snapshot } = forms.plain;
    const reference = withinBounds(problem, start.state ? problem.start : start.x);
    this.gauge = new KinkGauge(problem, snapshot.parameters, reference);
  }

  restore(found: LocalSolution): LocalSolution {
    return withTrueValues(this.forms.plain.problem, found);
  }

  normsNear(x: ArrayLike<number>, share: number): Kink[] {
    return this.gauge.near(x, share).flatMap(({ kink }) => (kink.kind === 'norm' ? [kink] : []));
  }

  /** Where b is infeasible, whether a is less so. */
  isLower(
    a: LocalSolution,
    b: LocalSolution,
    share: number = a.status === 'optimal' ? LEAST_GAIN : SURE_GAIN,
  ): boolean {
    if (!this.holds(b)) return this.holds(a) || a.violation < LESS_VIOLATED * b.violation;
    const gain = this.forms.plain.problem.sense * (b.objective - a.objective);
    return gain > 0 && this.holds(a) && gain > share * this.gauge.survey(b.x).objectiveSize;
  }

  private holds({ status, x }: LocalSolution): boolean {
    if (status === 'optimal' || status === 'evaluation-error') return status === 'optimal';
    return this.gauge.survey(x).violation <= FEASIBLE;
  }
}

/** Whether the status ends the whole solve. */
export function isFinal({ status }: LocalSolution): boolean {
  return status !== 'optimal' && status !== 'evaluation-error' && !isStuck(status);
}

/** A start that nothing pushes away from the point. */
export function closeTo({ x, multipliers, status, state }: LocalSolution): StartingPoint {
  return {
    x,
    multipliers: status === 'optimal' ? multipliers : [],
    state: { isSound: true, r: state.r, mu: 0, scaling: undefined },
  };
}
