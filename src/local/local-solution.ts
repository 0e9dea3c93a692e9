import type { Problem } from '../problem/problem.js';
import { toArray } from '../problem/vectors.js';
import type { Scaling } from '../transform/scaling.js';
import type { Run } from './run.js';
import type { SolverState } from './start/warm-start.js';
import { Grade, type Candidate } from './termination/candidate.js';
import { explain } from '../verdict/messages.js';
import { roomToFall } from '../verdict/residuals.js';
import { isStuck, type Status } from '../verdict/status.js';

/** Where one start ended. */
export interface LocalSolution {
  readonly status: Status;
  readonly message: string;
  readonly objective: number;
  readonly x: number[];
  readonly multipliers: number[];
  readonly boundMultipliers: number[];
  readonly kkt: number;
  readonly violation: number;
  readonly state: SolverState;
}

export function summarise(run: Run, status: Status, cause: string | undefined): LocalSolution {
  const { iterate, barrier, judge, problem } = run.workspace;
  const { scaling } = iterate.form;
  const best = judge.pointFor(status);
  return {
    status,
    message: explain(status, problem, best, judge.objections, cause, run.settings.vocabulary),
    objective: best.objective,
    x: toArray(best.x),
    multipliers: toArray(best.multipliers),
    boundMultipliers: boundMultipliers(problem, scaling, best, iterate.trial.evaluation.gradient),
    kkt: best.kkt,
    violation: best.violation,
    state: {
      isSound: !isStuck(status) && status !== 'unbounded' && status !== 'evaluation-error',
      r: best.grade >= Grade.NearlyOptimal ? run.history.at(-1)?.r : undefined,
      mu: status === 'optimal' ? 0 : barrier.mu,
      scaling: scaling.save(),
    },
  };
}

/** A bound takes up the gradient that presses on it, if in scaled units it is nearer than that gradient is large. */
function boundMultipliers(
  { lower, upper, sense }: Problem,
  scaling: Scaling,
  best: Candidate,
  /** Room to work in. */
  values: Float64Array,
): number[] {
  values.set(best.lagrangianGradient);
  // @wasm
  for (let j = 0; j < values.length; j++) {
    const room = roomToFall(sense * values[j], best.x[j], lower[j], upper[j]);
    const unit = scaling.variables[j];
    const pressure = scaling.objective * unit * Math.abs(values[j]);
    values[j] = room / unit < Math.min(pressure, 1) ? -values[j] : 0;
  }
  return toArray(values);
}
