import { summarise, type LocalSolution } from './local-solution.js';
import { takesTransformedProblems, type Method } from './method.js';
import type { Run } from './run.js';
import { restarts } from './start/restarts.js';
import { startCold, type Path, type Start } from './start/starting-point.js';
import { startNear, startWarm, type SolverState } from './start/warm-start.js';
import { isStuck, type Status } from '../verdict/status.js';
import { SETTLED_GAIN } from './termination/tolerances.js';
import { withinBounds } from '../problem/vectors.js';

/** A first attempt that takes more steps than this, and so many more for each variable, is crawling. */
const PATIENCE = 1000;
const PATIENCE_PER_VARIABLE = 10;

export interface StartingPoint {
  readonly x: ArrayLike<number>;
  readonly multipliers: ArrayLike<number>;
  /** Present for a warm start. */
  readonly state?: SolverState;
}

/** Solves from one start, with a few fresh attempts if the method gets stuck. */
export function* solveLocally(
  run: Run,
  method: Method,
  start: StartingPoint,
): Generator<undefined, LocalSolution> {
  const { workspace, settings } = run;
  const { iterate, judge, problem, fitter } = workspace;
  const hasSafeguards = method.safeguards !== false;
  const mayFit = takesTransformedProblems(method) && settings.maxIterations > 0;
  const lastIteration = run.history.length + settings.maxIterations;
  judge.reset(settings.tolerance, hasSafeguards);
  fitter.reset();
  if (!(yield* beginFirstAttempt(run, start, hasSafeguards, mayFit))) {
    const { evaluation } = iterate.point;
    judge.note(evaluation, Float64Array.from(start.multipliers));
    return summarise(run, 'evaluation-error', problem.explainUndefined(evaluation.x));
  }
  if (!hasSafeguards) {
    const status = yield* run.follow(method, lastIteration);
    return summarise(run, status, causeOfStall(run, status));
  }

  judge.noteStart(withinBounds(problem, start.x), start.multipliers);
  const patience = PATIENCE + PATIENCE_PER_VARIABLE * problem.variableCount;
  let status = yield* run.follow(method, lastIteration, patience);
  const cause = causeOfStall(run, status);
  workspace.warmR = undefined;
  if (isStuck(status) && run.givesUpAt(iterate.point.evaluation.x))
    return summarise(run, status, cause);
  const x = start.state ? problem.start : start.x;
  if (mayFit && isWorthFittingAgain(run, status, start) && (yield* beginFitted(run, x))) {
    if (status === 'optimal') judge.reopen();
    status = yield* run.follow(method, lastIteration);
  }
  if (mayFit && status === 'stalled' && (yield* isFitted(run))) status = judge.acceptFit();
  for (const restart of isStuck(status)
    ? restarts(problem, x, judge, iterate.form.scaling.save())
    : []) {
    if (!begin(workspace, restart)) continue;
    status = yield* run.follow(method, lastIteration);
    if (!isStuck(status)) break;
  }
  return summarise(run, status, cause);
}

/** Returns false if the model is undefined at the start. */
function* beginFirstAttempt(
  run: Run,
  { x, multipliers, state }: StartingPoint,
  isScaled: boolean,
  mayFit: boolean,
): Generator<undefined, boolean> {
  const { workspace } = run;
  const { problem } = workspace;
  const isWarm = isScaled && state?.isSound && startWarm(workspace, { x, multipliers, state });
  workspace.warmR = isWarm ? state.r : undefined;
  if (isWarm) return true;
  if (mayFit && problem.structure.isDataFit() && (yield* beginFitted(run, x))) return true;
  // The multipliers of a failed solve have run away, and would drag this one after them.
  return startCold(workspace, {
    x,
    multipliers: state?.isSound === false ? problem.startMultipliers : multipliers,
    isScaled,
  });
}

/** Starts from where the structure of a sum of squares leads. Returns false if that is nowhere new. */
function* beginFitted(run: Run, x: ArrayLike<number>): Generator<undefined, boolean> {
  const { workspace, clock } = run;
  const { fitter, problem } = workspace;
  yield* run.pace(fitter.search(x, clock));
  const fitted = fitter.takePoint();
  if (!fitted) return false;
  const isNear = problem.constraintCount === 0;
  return begin(workspace, {
    x: fitted,
    multipliers: problem.startMultipliers,
    isScaled: true,
    isNear,
  });
}

function* isFitted(run: Run): Generator<undefined, boolean> {
  const { problem, judge, fitter } = run.workspace;
  const mayBe =
    problem.constraintCount === 0 &&
    judge.objections.idleVariables.length === 0 &&
    run.settings.tolerance >= SETTLED_GAIN;
  return mayBe && ((yield* run.pace(fitter.confirms(judge.best.x, run.clock))) ?? false);
}

/** A fit that leaves a variable undetermined has often drifted off along a valley. */
function isWorthFittingAgain({ workspace }: Run, status: Status, start: StartingPoint): boolean {
  const { judge, problem } = workspace;
  const isDataFit = (): boolean => problem.structure.isDataFit();
  if (isStuck(status)) return problem.constraintCount === 0 || isDataFit();
  return (
    status === 'optimal' &&
    !judge.objections.wasIsolated &&
    !start.state &&
    problem.constraintCount === 0 &&
    isDataFit()
  );
}

function begin(path: Path, start: Start): boolean {
  return start.isNear ? startNear(path, start) : startCold(path, start);
}

function causeOfStall({ workspace }: Run, status: Status): string | undefined {
  const { undefinedAt } = workspace.solver;
  return isStuck(status) && undefinedAt
    ? workspace.problem.explainUndefined(undefinedAt)
    : undefined;
}
