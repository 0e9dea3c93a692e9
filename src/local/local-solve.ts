import { withinBounds } from '../problem/vectors.js';
import type { Proposal } from '../verdict/proposal.js';
import { isStuck, type Stop } from '../verdict/status.js';
import { takesTransformedProblems } from './method.js';
import type { Run } from './run.js';
import { restarts } from './start/restarts.js';
import { startCold, type Path, type Start } from './start/starting-point.js';
import { isOutdated, startNear, startWarm, type SolverState } from './start/warm-start.js';
import { SETTLED_GAIN } from './termination/tolerances.js';

/** A first attempt that takes more steps than this, and so many more for each variable, is crawling. */
const PATIENCE = 1000;
const PATIENCE_PER_VARIABLE = 10;

export interface StartingPoint {
  readonly x: ArrayLike<number>;
  readonly multipliers: ArrayLike<number>;
  /** Present for a warm start. */
  readonly state?: SolverState;
  /** Whether every start leads to the same optimum. */
  readonly isConvex?: () => boolean;
}

/** Solves from one start, with a few fresh attempts if the method gets stuck. */
export function* solveLocally(run: Run, start: StartingPoint): Generator<undefined, Proposal> {
  const { workspace, settings } = run;
  const { iterate, monitor, problem, fitter } = workspace;
  const hasSafeguards = settings.method.safeguards !== false;
  const mayFit = takesTransformedProblems(settings.method) && settings.maxIterations > 0;
  monitor.reset(settings.tolerance, hasSafeguards);
  fitter.reset();
  if (!(yield* beginFirstAttempt(run, start, hasSafeguards, mayFit))) {
    const { evaluation } = iterate.point;
    monitor.note(evaluation, Float64Array.from(start.multipliers));
    return monitor.propose('evaluation-error', problem.explainUndefined(evaluation.x));
  }
  if (hasSafeguards) monitor.noteStart(withinBounds(problem, start.x), start.multipliers);
  const patience = PATIENCE + PATIENCE_PER_VARIABLE * problem.variableCount;
  let stop = yield* run.follow(hasSafeguards ? patience : Infinity);
  const cause = causeOfStall(run, stop);
  workspace.warmR = undefined;
  if (
    !hasSafeguards ||
    monitor.hasContradiction ||
    (isStuck(stop) && run.givesUpAt(iterate.point.evaluation.x))
  )
    return monitor.propose(stop, cause);

  const x = start.state ? problem.start : start.x;
  if (mayFit && isWorthFittingAgain(run, stop, start) && (yield* beginFitted(run, x))) {
    if (stop === 'converged') monitor.reopen();
    stop = yield* run.follow();
  }
  if (mayFit && stop === 'stalled' && beginAtLeastSquares(run, monitor.best.x))
    stop = yield* run.follow();
  const others = isStuck(stop) ? restarts(problem, x, monitor, iterate.form.scaling.save()) : [];
  for (const restart of others) {
    if (!begin(workspace, restart)) continue;
    stop = yield* run.follow();
    if (!isStuck(stop) || (monitor.ray && stop === 'blocked')) break;
  }
  return monitor.propose(stop, cause);
}

/** Returns false if the model is undefined at the start. */
function* beginFirstAttempt(
  run: Run,
  { x: given, multipliers, state, isConvex }: StartingPoint,
  isScaled: boolean,
  mayFit: boolean,
): Generator<undefined, boolean> {
  const { workspace } = run;
  const { problem } = workspace;
  const isWarm =
    isScaled && state?.isSound && startWarm(workspace, { x: given, multipliers, state });
  const isUseful = isWarm && !isOutdated(workspace.iterate);
  workspace.warmR = isUseful ? state.r : undefined;
  if (isUseful) return true;
  // An outdated point lies on many bounds, which makes it a poor cold start. Only its basin is worth keeping.
  const x = isWarm && isConvex?.() ? problem.start : given;
  if (mayFit && problem.structure.isDataFit() && (yield* beginFitted(run, x))) return true;
  // The multipliers of a failed solve have run away, and would drag this one after them.
  return startCold(workspace, {
    x,
    multipliers: isWarm || state?.isSound === false ? problem.startMultipliers : multipliers,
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
  if (beginAtLeastSquares(run, fitted)) return true;
  const isNear = fitter.isUnconstrained();
  return begin(workspace, {
    x: fitted,
    multipliers: problem.startMultipliers,
    isScaled: true,
    isNear,
  });
}

/** Starts at the minimum of a sum of squares that is too ill-conditioned for Newton's method, if this is one. */
function beginAtLeastSquares({ workspace, settings }: Run, from: Float64Array): boolean {
  const { problem, monitor, fitter } = workspace;
  const mayBe =
    monitor.falseMinima.idleVariables.length === 0 && settings.tolerance >= SETTLED_GAIN;
  const x = mayBe ? fitter.solveIllConditioned(from) : undefined;
  if (!x) return false;
  const start = { x, multipliers: problem.startMultipliers, isScaled: true, isNear: true };
  return (monitor.test.isIllConditioned = begin(workspace, start));
}

/** A fit that leaves a variable undetermined has often drifted off along a valley. */
function isWorthFittingAgain({ workspace }: Run, stop: Stop, start: StartingPoint): boolean {
  const { monitor, problem, fitter } = workspace;
  const isDataFit = (): boolean => problem.structure.isDataFit();
  if (isStuck(stop)) return isDataFit() || fitter.isUnconstrained();
  const isUndetermined = !monitor.falseMinima.wasIsolated && !monitor.test.isIllConditioned;
  return (
    stop === 'converged' &&
    isUndetermined &&
    !start.state &&
    isDataFit() &&
    fitter.isUnconstrained()
  );
}

function begin(path: Path, start: Start): boolean {
  return start.isNear ? startNear(path, start) : startCold(path, start);
}

function causeOfStall({ workspace }: Run, stop: Stop): string | undefined {
  const { undefinedAt } = workspace.solver;
  return isStuck(stop) && undefinedAt ? workspace.problem.explainUndefined(undefinedAt) : undefined;
}
