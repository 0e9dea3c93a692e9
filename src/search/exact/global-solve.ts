import { factorise } from '../../interval/factorise.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import type { StartingPoint } from '../../local/local-solve.js';
import type { Journal } from '../continuous/journal.js';
import type { ContinuousSolver } from '../continuous/solver.js';
import { localSolverOf, type GlobalMethod } from '../../methods/global-method.js';
import { conclude, type Proof, type SearchContext } from '../tree/context.js';
import { GlobalHistory } from '../tree/history.js';
import { Incumbent } from '../tree/incumbent.js';
import { LocalSolves } from '../tree/local-solves.js';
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
  solver: ContinuousSolver,
  journal: Journal,
  method: GlobalMethod,
  start: StartingPoint,
): Generator<undefined, SearchSolution> {
  const { problem } = solver;
  // A model too large to enclose has none.
  const program = factorise(problem.snapshot);
  const scheduler = new Scheduler(journal.clock);
  const shared = { journal, problem, scheduler, incumbent: new Incumbent(problem, method.gap) };
  const localSolves = new LocalSolves(shared, solver, localSolverOf(method));
  const context: Context = { ...shared, localSolves };
  yield* localSolves.solveFrom(start);
  let space = program && (yield* findSpace(context, program));
  const isMultistart = !isClosed(space) || journal.settings.starts !== undefined;
  // Beside a contradiction, other starts could find only points so far out that rounding hides their violation.
  const first = context.incumbent.best();
  if (isMultistart && first.isProved) return first;
  if (isMultistart) {
    for (const other of otherStarts(context, space?.root)) yield* localSolves.solveFrom(other);
    // A better incumbent may close the box.
    if (program && !scheduler.isStopped) space = yield* findSpace(context, program);
  }
  const proof = space && (yield* prove(method, context, space));
  if (!proof) {
    const minimiser = new MultistartMinimiser(context, start, space?.root);
    yield* follow(method, context, minimiser, new GlobalHistory(context));
  }
  const obstacle = !space ? 'size' : isClosed(space) ? undefined : openVariables(space.root);
  return {
    ...conclude(context, { bound: -Infinity, ...proof, isRigorous: true, obstacle }),
    optima: isMultistart ? localSolves.optima.bestFirst(problem.sense) : undefined,
  };
}

/** Returns nothing if the box is open and a first look at it gave no hope of a proof. */
function* prove(
  method: GlobalMethod,
  context: Context,
  space: Space,
): Generator<undefined, Pick<Proof, 'bound' | 'tree'> | undefined> {
  const history = new GlobalHistory(context);
  const bounder = new BoxBounder(space.program, space.root, space.declared);
  const limits = limitsOf(context, method.maxBoxes, isClosed(space) ? undefined : OPEN_MODEL_WORK);
  const minimiser = new SpatialMinimiser(context, history, bounder, limits);
  if (!isClosed(space) && !(yield* minimiser.closeOpenBoxes())) return undefined;
  yield* follow(method, context, minimiser, history);
  return { bound: minimiser.bound, tree: minimiser.tree };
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
