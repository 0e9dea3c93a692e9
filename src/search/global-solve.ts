import { Interval } from '../interval/interval.js';
import type { Box, FactorableProgram } from '../interval/program.js';
import type { StartingPoint } from '../local/local-solve.js';
import type { Run } from '../local/run.js';
import {
  localSolverOf,
  type GlobalMethod,
  type GlobalMinimum,
  type GlobalSearch,
} from '../methods/global-method.js';
import { createContext, type SearchContext } from './context.js';
import { GlobalHistory } from './global-history.js';
import type { GlobalMinimiser } from './global-minimiser.js';
import { provedVerdict, unprovedVerdict } from './global-verdict.js';
import { MultistartMinimiser, otherStarts } from './multistart/multistart-minimiser.js';
import { SharpLagrangian } from './sharp-lagrangian.js';
import type { SearchSolution } from './solution.js';
import { deriveBox, forgiveRounding, isOpen } from './spatial/first-box.js';
import { SpatialMinimiser } from './spatial/spatial-minimiser.js';

/** Where to search. There is no root if the bounds hold no feasible point below the cutoff. */
interface Space {
  readonly program: FactorableProgram;
  readonly root: Box | undefined;
}

type Ending = Pick<SearchSolution, 'status' | 'message' | 'certificate'>;

const FINISHED: GlobalMinimum = { x: new Float64Array(0), h: new Float64Array(0), t: 0 };

/** Drives a method whose steps are global. A model too large to enclose has no program. */
export function* solveGlobally(
  run: Run,
  method: GlobalMethod,
  start: StartingPoint,
  program: FactorableProgram | undefined,
): Generator<undefined, SearchSolution> {
  const context = createContext(run, localSolverOf(method), method.gap);
  const { incumbent, localSolves, problem, scheduler } = context;
  yield* localSolves.solveFrom(start);
  let space = program && (yield* findSpace(context, program));
  const isMultistart = !isClosed(space) || run.settings.starts !== undefined;
  if (isMultistart) {
    for (const other of otherStarts(context, space?.root)) yield* localSolves.solveFrom(other);
    // A better incumbent may close the box.
    if (program && !scheduler.isStopped) space = yield* findSpace(context, program);
  }
  const { status, message, certificate } = yield* space && isClosed(space)
    ? prove(method, context, space)
    : searchUnproved(method, context, start, space?.root);
  return {
    ...incumbent.best(),
    status,
    message,
    certificate,
    optima: isMultistart ? localSolves.optima.bestFirst(problem.sense) : undefined,
    innerIterations: localSolves.newtonSteps,
  };
}

function* prove(
  method: GlobalMethod,
  context: SearchContext,
  space: Space,
): Generator<undefined, Ending> {
  const history = new GlobalHistory(context);
  const minimiser = new SpatialMinimiser(context, history, { ...space, maxBoxes: method.maxBoxes });
  yield* follow(method, context, minimiser, history);
  const isUnbounded = context.scheduler.stopReason === 'unbounded';
  const certificate = isUnbounded ? undefined : context.incumbent.certify(minimiser.bound);
  return { ...provedVerdict(context, minimiser, certificate), certificate };
}

function* searchUnproved(
  method: GlobalMethod,
  context: SearchContext,
  start: StartingPoint,
  box: Box | undefined,
): Generator<undefined, Ending> {
  const minimiser = new MultistartMinimiser(context, start, box);
  yield* follow(method, context, minimiser, new GlobalHistory(context));
  return unprovedVerdict(
    context,
    box?.flatMap((range, j) => (isOpen(range) ? [j] : [])),
  );
}

function* findSpace(context: SearchContext, given: FactorableProgram): Generator<undefined, Space> {
  const { incumbent, problem, scheduler } = context;
  const { lower, upper } = problem;
  const declared = Array.from(lower, (end, j) => new Interval(end, upper[j]));
  const { x } = incumbent.best();
  const program = forgiveRounding(given, incumbent.value < Infinity ? x : undefined);
  const root = yield* scheduler.pace(deriveBox(program, declared, incumbent.cutoff, x));
  return { program, root: scheduler.isStopped ? declared : root };
}

function isClosed(space: Space | undefined): boolean {
  return space !== undefined && !space.root?.some(isOpen);
}

function* follow(
  method: GlobalMethod,
  context: SearchContext,
  minimiser: GlobalMinimiser,
  history: GlobalHistory,
): Generator<undefined, void> {
  const { localSolves, problem, run, scheduler } = context;
  const search: GlobalSearch = {
    problem,
    *minimize(multipliers: Float64Array, r: number): Generator<undefined, GlobalMinimum> {
      if (run.history.length >= run.settings.maxIterations) {
        scheduler.stop('iteration-limit');
        return FINISHED;
      }
      const point = yield* minimiser.minimize(new SharpLagrangian(problem, multipliers, r));
      if (point) return point;
      yield* localSolves.polish();
      history.recordLast(r, minimiser);
      return FINISHED;
    },
  };
  for (const outer of method.iterateGlobally(search)) {
    if (outer) history.record(outer, minimiser);
    else yield;
  }
}
