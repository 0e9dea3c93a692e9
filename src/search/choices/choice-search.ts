import type { CompiledProblem } from '../../compile/compile.js';
import type { StartingPoint } from '../../local/local-solve.js';
import { isGlobal } from '../../methods/global-method.js';
import { hasChoices } from '../../model/snapshot.js';
import { BinaryFormulation } from '../../transform/choices/binaries.js';
import { toDisjunctions } from '../../transform/choices/disjunctions.js';
import { UNDECIDED, type Comparison } from '../../transform/choices/disjunctive-model.js';
import { nonconvexTables } from '../../transform/choices/tables.js';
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

/** A comparison that can fail only by this share of its unit gets no big M, as one so small would upset the scaling. */
const NEAR_LIMIT = 1e-9;

/** Returns nothing if no choice is left to make, as when every table is convex. */
export function searchChoices(
  problem: CompiledProblem,
  journal: Journal,
  start: StartingPoint,
  newCompiler: () => Compiler,
): Generator<undefined, SearchSolution> | undefined {
  const { snapshot } = problem;
  const tables = nonconvexTables(problem);
  if (!hasChoices(snapshot) && tables.size === 0) return undefined;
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
  return isContinuous && !isGlobal(method)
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
  const slackOf = (comparison: Comparison): number => NEAR_LIMIT * comparisons.sizeOf(comparison);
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
  const first = new BinaryFormulation(model, Infinity, slackOf);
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
    const second = new BinaryFormulation(model, pieces.value + pieces.allowance, slackOf);
    if (second.open.length < first.open.length) tree = treeOf(second);
    yield* tree.search();
  }
  return concludeTree(context, history, tree, start);
}
