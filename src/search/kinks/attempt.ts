import type { CompiledProblem } from '../../compile/compile.js';
import type { Kink } from '../../compile/kinks/find.js';
import { KinkGauge } from '../../compile/kinks/gauge.js';
import type { LocalSolution } from '../solution.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { isStuck } from '../../verdict/status.js';
import type { Journal } from '../continuous/journal.js';
import type { SmoothForms } from './smooth-forms.js';
import { shapeOf } from '../../convexity/shape.js';
import { ROUNDING } from '../../verdict/tolerances.js';
import type { GivesUpAt, SmoothSolver } from '../continuous/smooth-solver.js';
import { withinBounds } from '../../problem/vectors.js';

/** A solve that is stuck or slow this near a kink, as a share of the variables' scales, is held by it. */
export const NEAR_KINK = 1e-3;
/** A lower point gains this share of the objective's size, or rounding could lead in circles. */
const LEAST_GAIN = 1e-10;
/** One that is no optimum must gain more, since its violations may be worth that much. */
export const SURE_GAIN = 1e-6;
/** An infeasible point must cut the violation to this share. */
const LESS_VIOLATED = 0.999;

/** What the stages of one start share, on a model whose kinks have no exact rewrite. */
export class Attempt {
  readonly problem: CompiledProblem;
  readonly gauge: KinkGauge;

  constructor(
    readonly forms: SmoothForms,
    private readonly journal: Journal,
    readonly start: StartingPoint,
  ) {
    const problem = (this.problem = forms.base.problem);
    const reference = withinBounds(problem, start.state ? problem.start : start.x);
    this.gauge = new KinkGauge(problem, problem.snapshot.parameters, reference);
  }

  get isConvex(): boolean {
    return shapeOf(this.problem) !== 'unknown';
  }

  /** Multipliers that the start lacks are 0, and any beyond this form's rows are dropped. */
  solve(
    form: SmoothSolver,
    start: StartingPoint,
    givesUpAt?: GivesUpAt,
  ): Generator<undefined, LocalSolution> {
    const multipliers = form.problem.startMultipliers.map((_, i) => start.multipliers[i] ?? 0);
    return form.solve(this.journal, { x: start.x, multipliers, state: start.state }, givesUpAt);
  }

  restore(found: LocalSolution): LocalSolution {
    return { ...this.forms.base.verdict.confirm(found), state: found.state };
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
    if (!b.isFeasible) return a.isFeasible || a.violation < LESS_VIOLATED * b.violation;
    const gain =
      this.problem.sense * (b.objective - a.objective) - ROUNDING * Math.abs(b.objective);
    return gain > 0 && a.isFeasible && gain > share * this.gauge.survey(b.x).objectiveSize;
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
