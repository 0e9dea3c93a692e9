import { bareProgram, factorise } from '../../interval/factorise.js';
import { point } from '../../interval/interval.js';
import type { Box } from '../../interval/program.js';
import { wholePart } from '../../interval/whole.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { isGlobal, localSolverOf } from '../../methods/global-method.js';
import type { Snapshot } from '../../model/snapshot.js';
import { seededRandom } from '../../problem/random.js';
import { DEFAULT_GAP } from '../../verdict/gap.js';
import { listVariables } from '../../verdict/messages.js';
import type { Journal } from '../continuous/journal.js';
import type { ContinuousSolver } from '../continuous/solver.js';
import { follow } from '../exact/outer-steps.js';
import type { SearchSolution } from '../solution.js';
import { BoxBounder } from '../spatial/box-bounder.js';
import { declaredBox, deriveBox, forgiveRounding } from '../spatial/first-box.js';
import { conclude, type Proof } from '../tree/context.js';
import { GlobalHistory } from '../tree/history.js';
import { Incumbent } from '../tree/incumbent.js';
import { limitsOf } from '../tree/limits.js';
import { Scheduler } from '../tree/scheduler.js';
import { Heuristics } from './heuristics/heuristics.js';
import type { IntegerContext } from './integer-context.js';
import { IntegerMinimiser } from './integer-minimiser.js';
import { IntegerSolves } from './integer-solves.js';
import { hasNoWholeSolution } from './lattice.js';
import { LocalTree } from './local-tree.js';

const NO_POINT: Proof = { bound: Infinity, isRigorous: true };

export function* searchIntegers(
  solver: ContinuousSolver,
  journal: Journal,
  start: StartingPoint,
): Generator<undefined, SearchSolution> {
  const { problem } = solver;
  const { snapshot } = problem;
  const { method, seed, starts } = journal.settings;
  const scheduler = new Scheduler(journal.clock);
  const { declared, empty } = roundBounds(snapshot);
  const enclosed = factorise(snapshot);
  yield* scheduler.pause();
  const program = forgiveRounding(enclosed ?? bareProgram(snapshot), undefined);
  const incumbent = new Incumbent(problem, isGlobal(method) ? method.gap : DEFAULT_GAP);
  const shared = { journal, problem, scheduler, incumbent };
  const localSolver = isGlobal(method) ? localSolverOf(method) : method;
  const localSolves = new IntegerSolves(shared, solver, localSolver, program, declared);

  function* search(): Generator<undefined, Proof> {
    if (!incumbent.point && (yield* scheduler.pace(hasNoWholeSolution(program, declared))))
      return NO_POINT;
    // The gap is not yet known, since it depends on the objective's steps.
    const root = yield* scheduler.pace(
      deriveBox(program, declared, incumbent.value, incumbent.best().x),
    );
    const box = scheduler.isStopped || !enclosed ? declared : root;
    yield* scheduler.pause();
    const bounder = new BoxBounder(program, box, declared, isGlobal(method));
    incumbent.useStep(bounder.objectiveStep);
    yield* scheduler.pause();
    const context: IntegerContext = {
      ...shared,
      localSolves,
      bounder,
      isEnclosed: enclosed !== undefined,
      random: seededRandom(seed),
    };
    const history = new GlobalHistory(context);
    const heuristics = new Heuristics(context, start, isGlobal(method));
    yield* heuristics.begin(starts ?? 1);
    if (isGlobal(method) && enclosed) {
      const minimiser = new IntegerMinimiser(
        context,
        history,
        heuristics,
        limitsOf(context, method.maxBoxes),
      );
      if (yield* minimiser.boundOpenBoxes()) {
        yield* follow(method, context, minimiser, history);
        return { bound: minimiser.bound, tree: minimiser.tree, isRigorous: true };
      }
    }
    bounder.isRigorous = false;
    return yield* new LocalTree(context, history, heuristics).search();
  }

  yield* scheduler.pause();
  yield* localSolves.begin(start);
  if (empty.length > 0) {
    const message = `Proved that no whole number lies within the bounds of the integer variable ${listVariables(problem, empty)}.`;
    return { ...conclude(shared, NO_POINT), message };
  }
  const solution = conclude(shared, yield* search());
  return starts === undefined
    ? solution
    : { ...solution, optima: localSolves.optima.bestFirst(problem.sense) };
}

/** The `empty` variables have no whole number within their bounds. Each stands at the nearest one. */
function roundBounds(snapshot: Snapshot): { declared: Box; empty: number[] } {
  const declared = declaredBox(snapshot);
  const empty = snapshot.integers.filter((j) => wholePart(declared[j]).isEmpty);
  for (const j of snapshot.integers) {
    const range = wholePart(declared[j]);
    declared[j] = range.isEmpty ? point(Math.round(declared[j].middle)) : range;
  }
  return { declared, empty };
}
