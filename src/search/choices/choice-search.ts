import type { CompiledProblem } from '../../compile/compile.js';
import type { Expression } from '../../expression/expression.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { isGlobal } from '../../methods/global-method.js';
import { BinaryFormulation } from '../../transform/choices/binaries.js';
import { toDisjunctions } from '../../transform/choices/disjunctions.js';
import { UNDECIDED, type Comparison } from '../../transform/choices/disjunctive-model.js';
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
  const sizeOf = (comparison: Comparison): number => comparisons.sizeOf(comparison);
  const treeOf = (formulation: BinaryFormulation): ChoiceTree => {
    const from = pieces.best?.solution ?? start;
    const x = Float64Array.from(from.x);
    const nearest = pieces.best?.selection ?? nearestOf(comparisons.distancesAt(x));
    const root = {
      selection: nearest.map(() => UNDECIDED),
      start: { x: formulation.forward(x, nearest), multipliers: from.multipliers },
    };
    const open = formulation.open.map(({ position }) => position);
    return new ChoiceTree(
      context,
      history,
      { snapshot: formulation.snapshot, open },
      root,
      limitsOf(context, undefined),
    );
  };
  const first = new BinaryFormulation(model, Infinity, sizeOf);
  let tree = treeOf(first);
  yield* tree.search(() => first.open.length > 0);
  if (
    first.open.length > 0 &&
    pieces.best &&
    !tree.tree.isExhausted &&
    !tree.limit &&
    !pieces.isUnbounded
  ) {
    // That a point has to beat the first one often bounds what was open.
    const second = new BinaryFormulation(model, pieces.value + pieces.allowance, sizeOf);
    if (second.open.length < first.open.length) tree = treeOf(second);
    yield* tree.search();
  }
  return concludeTree(context, history, tree, start);
}
