import { factorise } from '../../interval/factorise.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import type { StartingPoint } from '../../local/local-solve.js';
import type { Run } from '../../local/run.js';
import { localSolverOf, type GlobalMethod } from '../../methods/global-method.js';
import type { Snapshot } from '../../model/snapshot.js';
import type { SearchContext } from '../tree/context.js';
import { GlobalHistory } from '../tree/history.js';
import { openVerdict, provedVerdict, unprovedVerdict, type Ending } from '../global-verdict.js';
import { Incumbent } from '../tree/incumbent.js';
import { LocalSolves } from './local-solves.js';
import { MultistartMinimiser, otherStarts } from './multistart-minimiser.js';
import { follow } from './outer-steps.js';
import { Scheduler } from '../tree/scheduler.js';
import type { SearchSolution } from '../solution.js';
import { BoxBounder } from '../spatial/box-bounder.js';
import { declaredBox, deriveBox, forgiveRounding, isOpen } from '../spatial/first-box.js';
import { SpatialMinimiser } from '../spatial/spatial-minimiser.js';
import { limitsOf, OPEN_MODEL_WORK } from '../tree/limits.js';

type Context = SearchContext<LocalSolves>;

/** Where to search. There is no root if the bounds hold no feasible point below the cutoff. */
interface Space {
  readonly program: FactorableProgram;
  readonly declared: Box;
  readonly root: Box | undefined;
}

/** Drives a method whose steps are global. */
export function* solveGlobally(
  run: Run,
  method: GlobalMethod,
  start: StartingPoint,
  snapshot: Snapshot,
): Generator<undefined, SearchSolution> {
  // A model too large to enclose has none.
  const program = factorise(snapshot);
  const { problem } = run.workspace;
  const scheduler = new Scheduler(run.clock);
  const incumbent = new Incumbent(problem, method.gap, run.settings.tolerance);
  const localSolves = new LocalSolves(run, localSolverOf(method), scheduler, incumbent);
  const context: Context = { run, problem, scheduler, incumbent, localSolves };
  yield* localSolves.solveFrom(start);
  let space = program && (yield* findSpace(context, program));
  const isMultistart = !isClosed(space) || run.settings.starts !== undefined;
  if (isMultistart) {
    for (const other of otherStarts(context, space?.root)) yield* localSolves.solveFrom(other);
    // A better incumbent may close the box.
    if (program && !scheduler.isStopped) space = yield* findSpace(context, program);
  }
  const { status, message, certificate } =
    (space && (yield* prove(method, context, space))) ??
    (yield* searchUnproved(method, context, start, space?.root));
  return {
    ...incumbent.best(),
    status,
    message,
    certificate,
    optima: isMultistart ? localSolves.optima.bestFirst(problem.sense) : undefined,
    innerIterations: localSolves.newtonSteps,
  };
}

/** Returns nothing if the box is open and a first look at it gave no hope of a proof. */
function* prove(
  method: GlobalMethod,
  context: Context,
  space: Space,
): Generator<undefined, Ending | undefined> {
  const { program, root, declared } = space;
  const history = new GlobalHistory(context);
  const bounder = new BoxBounder(program, root, declared);
  const open = openVariables(root);
  const limits = limitsOf(context, method.maxBoxes, open.length > 0 ? OPEN_MODEL_WORK : undefined);
  const minimiser = new SpatialMinimiser(context, history, bounder, limits);
  if (open.length > 0 && !(yield* minimiser.closeOpenBoxes())) return undefined;
  yield* follow(method, context, minimiser, history);
  return open.length > 0
    ? openVerdict(context, minimiser, open)
    : provedVerdict(context, minimiser);
}

function* searchUnproved(
  method: GlobalMethod,
  context: Context,
  start: StartingPoint,
  box: Box | undefined,
): Generator<undefined, Ending> {
  const minimiser = new MultistartMinimiser(context, start, box);
  yield* follow(method, context, minimiser, new GlobalHistory(context));
  return unprovedVerdict(context, box && openVariables(box));
}

function* findSpace(context: Context, given: FactorableProgram): Generator<undefined, Space> {
  const { incumbent, problem, scheduler } = context;
  const declared = declaredBox(problem);
  const { x, violation } = incumbent.best();
  const isFound = incumbent.value < Infinity;
  // Where the local solver could not get rid of a violation, there may be no exactly feasible point.
  // A bound would then say nothing, unless it covers the points that are as feasible as this one.
  const leeway = isFound && !incumbent.isPolished ? violation : 0;
  const program = forgiveRounding(given, isFound ? x : undefined, leeway);
  const root = yield* scheduler.pace(deriveBox(program, declared, incumbent.cutoff, x));
  return { program, declared, root: scheduler.isStopped ? declared : root };
}

function openVariables(box: Box | undefined): number[] {
  return box?.flatMap((range, j) => (isOpen(range) ? [j] : [])) ?? [];
}

function isClosed(space: Space | undefined): boolean {
  return space !== undefined && openVariables(space.root).length === 0;
}
