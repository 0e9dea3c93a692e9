import type { Method } from '../methods/method.js';
import type { Problem } from '../problem/problem.js';
import { seededRandom } from '../problem/random.js';
import { clamp, toArray } from '../problem/vectors.js';
import { Grade, type Candidate } from '../result/candidate.js';
import { explain } from '../result/messages.js';
import { roomToFall } from '../result/residuals.js';
import type { Status } from '../result/status.js';
import { startCold } from '../subproblem/starting-point.js';
import { startWarm, type SolverState } from '../subproblem/warm-start.js';
import type { Run } from './run.js';

export interface StartingPoint {
  readonly x: ArrayLike<number>;
  readonly multipliers: ArrayLike<number>;
  /** Present for a warm start. */
  readonly state?: SolverState;
}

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

const RESTARTS = 3;
const FEASIBILITY_FIRST = 2 ** -13;
const SHAKE = 0.5;

/** Solves from one start, with a few fresh attempts if the method gets stuck. */
export function* solveLocally(
  run: Run,
  method: Method,
  start: StartingPoint,
): Generator<undefined, LocalSolution> {
  const { workspace, settings } = run;
  const { iterate, judge, problem } = workspace;
  const isScaled = method.safeguards !== false;
  const lastIteration = run.history.length + settings.maxIterations;
  judge.reset(settings.tolerance);
  const { x, multipliers, state } = start;
  const isWarm = state !== undefined && startWarm(iterate, { x, multipliers, state });
  workspace.warmR = isWarm ? state.r : undefined;
  if (!isWarm && !startCold(iterate, { x, multipliers, isScaled })) {
    const { evaluation } = iterate.point;
    judge.note(evaluation, Float64Array.from(multipliers));
    return summarise(run, 'evaluation-error', problem.explainUndefined(evaluation.x));
  }
  let status = yield* run.follow(method, lastIteration);

  workspace.warmR = undefined;
  for (let attempt = 0; isScaled && attempt < RESTARTS; attempt++) {
    if (status !== 'stalled' && status !== 'infeasible') break;
    const random = seededRandom(attempt);
    const from =
      attempt === 0
        ? judge.best.x
        : attempt === 1
          ? x
          : Array.from(
              x,
              (value) => value + SHAKE * Math.max(1, Math.abs(value)) * (2 * random() - 1),
            );
    const objectiveShare = attempt === 1 ? FEASIBILITY_FIRST : 1;
    if (
      !startCold(iterate, {
        x: from,
        multipliers: problem.startMultipliers,
        isScaled,
        objectiveShare,
      })
    )
      continue;
    status = yield* run.follow(method, lastIteration);
  }
  return summarise(run, status, undefined);
}

function summarise(run: Run, status: Status, cause: string | undefined): LocalSolution {
  const { iterate, judge, problem } = run.workspace;
  const { scaling } = iterate.form;
  const { best } = judge;
  return {
    status,
    message: explain(status, problem, best, cause),
    objective: best.objective,
    x: toArray(best.x),
    multipliers: toArray(best.multipliers),
    boundMultipliers: boundMultipliers(problem, best),
    kkt: best.kkt,
    violation: best.violation,
    state: {
      r: best.grade >= Grade.NearlyOptimal ? run.history.at(-1)?.r : undefined,
      mu: iterate.mu,
      objectiveScale: scaling.objective,
      rowScales: toArray(scaling.rows),
    },
  };
}

/** A bound takes up the gradient that presses on it, if it is nearer than that gradient is large. */
function boundMultipliers({ lower, upper, sense }: Problem, best: Candidate): number[] {
  const values = toArray(best.lagrangianGradient);
  for (let j = 0; j < values.length; j++) {
    const room = roomToFall(sense * values[j], best.x[j], lower[j], upper[j]);
    values[j] = room < clamp(Math.abs(values[j]), 0, 1) ? -values[j] : 0;
  }
  return values;
}
