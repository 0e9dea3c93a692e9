import type { CompiledProblem } from '../../compile/compile.js';
import type { Expression } from '../../expression/expression.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { isGlobal } from '../../methods/global-method.js';
import { BinaryFormulation } from '../../transform/choices/binaries.js';
import { toDisjunctions } from '../../transform/choices/disjunctions.js';
import { UNDECIDED } from '../../transform/choices/disjunctive-model.js';
import { DEFAULT_GAP } from '../../verdict/gap.js';
import type { Journal } from '../continuous/journal.js';
import type { SearchSolution } from '../solution.js';
import { limitsOf } from '../tree/limits.js';
import { ChoiceTree } from './choice-tree.js';
import { Comparisons, nearestOf } from './comparisons.js';
import { concludeTree } from './conclusion.js';
import type { ChoiceContext } from './context.js';
import { ChoiceHistory } from './history.js';
import { PairSearch } from './pair-search.js';
import { Pieces } from './pieces.js';
import { Subproblems, type Compiler } from './subproblems.js';

/** Searches over the model's choices, and over the segments of those tables. */
export function searchChoices(
  problem: CompiledProblem,
  tables: ReadonlySet<Expression>,
  journal: Journal,
  start: StartingPoint,
  newCompiler: () => Compiler,
): Generator<undefined, SearchSolution> {
  const { snapshot } = problem;
  const { method } = journal.settings;
  const model = toDisjunctions(snapshot, tables);
  const subproblems = new Subproblems(journal, newCompiler);
  const from = { ...start, x: model.forward(start.x) };
  const comparisons = new Comparisons(model, from.x);
  const gap = isGlobal(method) ? method.gap : DEFAULT_GAP;
  const pieces = new Pieces(problem, model, subproblems, comparisons, journal, gap);
  const context = { problem, model, journal, subproblems, pieces, comparisons };
  const isContinuous =
    snapshot.integers.length === 0 && model.disjunctions.every(({ isPair }) => isPair);
  return isContinuous && !isGlobal(method) && !journal.settings.engine
    ? new PairSearch(context, from).search()
    : searchAll(context, from);
}

/** Binaries stand for the disjunctions that have finite ranges, and the tree branches on the others. */
function* searchAll(
  context: ChoiceContext,
  start: StartingPoint,
): Generator<undefined, SearchSolution> {
  const { model, pieces, comparisons } = context;
  const history = new ChoiceHistory(context);
  const formulate = (): BinaryFormulation =>
    new BinaryFormulation(model, pieces.value + pieces.allowance, (each) =>
      comparisons.sizeOf(each),
    );
  for (let formulation = formulate(); ;) {
    const { open } = formulation;
    const tree = treeFor(context, history, formulation, pieces.best?.solution ?? start);
    // That a point has to beat the best one often bounds what was open. Halving that is worth a fresh start.
    const isOutdated = yield* tree.search(
      () => open.length > 0 && (formulation = formulate()).open.length <= open.length / 2,
    );
    if (!isOutdated) return concludeTree(context, history, tree, start);
  }
}

function treeFor(
  context: ChoiceContext,
  history: ChoiceHistory,
  formulation: BinaryFormulation,
  from: StartingPoint,
): ChoiceTree {
  const { problem, model, pieces, comparisons } = context;
  const x = Float64Array.from(from.x);
  const nearest = pieces.best?.selection ?? nearestOf(comparisons.distancesAt(x));
  // The integer search of a nonlinear model is slow on open ranges, so it is not brought in for some of the choices only.
  const isNonlinear = problem.hessianPattern.columns.length > 0;
  const needsBinaries =
    formulation.open.length === 0 || !isNonlinear || model.snapshot.integers.length > 0;
  const relaxation = needsBinaries
    ? { snapshot: formulation.snapshot, open: formulation.open.map(({ position }) => position) }
    : { snapshot: model.snapshot, open: [...nearest.keys()] };
  const root = {
    selection: nearest.map(() => UNDECIDED),
    start: { x: formulation.forward(x, nearest), multipliers: from.multipliers },
  };
  return new ChoiceTree(context, history, relaxation, root, limitsOf(context, undefined));
}
