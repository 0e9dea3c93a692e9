import type { Method } from './method.js';
import type { Problem } from '../problem/problem.js';
import { clamp, toArray } from '../problem/vectors.js';
import { Grade, type Candidate } from './termination/candidate.js';
import { explain } from './termination/messages.js';
import { roomToFall } from './termination/residuals.js';
import type { Status } from './termination/status.js';
import { startCold } from './start/starting-point.js';
import { startWarm, type SolverState } from './start/warm-start.js';
import { restarts } from './start/restarts.js';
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

/** Solves from one start, with a few fresh attempts if the method gets stuck. */
export function* solveLocally(
  run: Run,
  method: Method,
  start: StartingPoint,
): Generator<undefined, LocalSolution> {
  const { workspace, settings } = run;
  const { iterate, judge, problem, solver } = workspace;
  const isScaled = method.safeguards !== false;
  const lastIteration = run.history.length + settings.maxIterations;
  judge.reset(settings.tolerance);
  const { x, multipliers, state } = start;
  const isWarm = isScaled && state?.isSound && startWarm(workspace, { x, multipliers, state });
  workspace.warmR = isWarm ? state.r : undefined;
  // The multipliers of a failed solve have run away, and would drag this one after them.
  const cold = { x, multipliers: state ? problem.startMultipliers : multipliers, isScaled };
  if (!isWarm && !startCold(workspace, cold)) {
    const { evaluation } = iterate.point;
    judge.note(evaluation, Float64Array.from(multipliers));
    return summarise(run, 'evaluation-error', problem.explainUndefined(evaluation.x));
  }
  let status = yield* run.follow(method, lastIteration);
  if (!isStuck(status)) return summarise(run, status, undefined);

  const cause = solver.undefinedAt && problem.explainUndefined(solver.undefinedAt);
  workspace.warmR = undefined;
  for (const restart of isScaled ? restarts(problem, state ? problem.start : x, judge) : []) {
    if (!startCold(workspace, restart)) continue;
    status = yield* run.follow(method, lastIteration);
    if (!isStuck(status)) break;
  }
  return summarise(run, status, cause);
}

function isStuck(status: Status): boolean {
  return status === 'stalled' || status === 'infeasible';
}

function summarise(run: Run, status: Status, cause: string | undefined): LocalSolution {
  const { iterate, barrier, judge, problem } = run.workspace;
  const { scaling } = iterate.form;
  const best = judge.pointFor(status);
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
      isSound: !isStuck(status) && status !== 'unbounded' && status !== 'evaluation-error',
      r: best.grade >= Grade.NearlyOptimal ? run.history.at(-1)?.r : undefined,
      mu: barrier.mu,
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
