import type { StartingPoint } from '../../local/local-solve.js';
import { seededRandom } from '../../problem/random.js';
import { UNDECIDED } from '../../transform/choices/disjunctive-model.js';
import { penaltyOf, relaxationOf, type Homotopy } from '../../transform/choices/products.js';
import { decidePairs } from '../../verdict/choices.js';
import { isLate, type Limit } from '../../verdict/status.js';
import { randomStart } from '../multistart/random-start.js';
import type { SearchSolution } from '../solution.js';
import { limitsOf, newtonWork } from '../tree/limits.js';
import { WARM_BARRIER, type Region, type Relaxation } from './choice-bounder.js';
import { ChoiceTree } from './choice-tree.js';
import { farthestOf, nearestOf } from './comparisons.js';
import { concludeTree, solutionOf } from './conclusion.js';
import { NEAR, type ChoiceContext } from './context.js';
import { ChoiceHistory } from './history.js';
import type { Piece } from './pieces.js';

/** The values of t, down to where a pair with both sides at √t is well within `NEAR`. */
const HOMOTOPY_STEPS: readonly number[] = Array.from({ length: 11 }, (_, k) => 10 ** -k);
/** Once there is a local optimum, each way of looking for a better one gets about a second's arithmetic. */
const IMPROVING_WORK = 5e8;
/** A model is small if that is enough for a solve of this many steps on the other side of each pair. */
const STEPS_PER_SIDE = 20;
/** The test for a local optimum decides the status, so it gets some seconds. */
const TESTING_WORK = 3e9;

/** The search of a model whose only choices are complementarities. Its optimum is local, unless the model is small enough for a tree. */
export class PairSearch {
  private readonly history: ChoiceHistory;
  private readonly pairs: readonly number[];
  private limit: Limit | undefined;
  /** The piece whose point has passed the test for a local optimum. */
  private stationary: Piece | undefined;
  private latest: StartingPoint;

  constructor(
    private readonly context: ChoiceContext,
    private readonly start: StartingPoint,
  ) {
    this.history = new ChoiceHistory(context);
    this.pairs = [...context.model.disjunctions.keys()];
    this.latest = start;
  }

  *search(): Generator<undefined, SearchSolution> {
    const { context, history, pairs } = this;
    const { problem, model, pieces, subproblems } = context;
    const isSmall = newtonWork(problem, STEPS_PER_SIDE * pairs.length, 0) <= IMPROVING_WORK;
    yield* this.findOptimum(isSmall);
    if (isSmall) yield* this.tryOtherSides();
    if (pieces.isUnbounded || !this.isSolved || isSmall) {
      const root = { selection: Int32Array.from(pairs, () => UNDECIDED), start: this.latest };
      const work = this.isSolved ? subproblems.work + IMPROVING_WORK : undefined;
      const tree = this.treeOf({ snapshot: model.snapshot, open: pairs }, root, work);
      if (!pieces.isUnbounded) yield* tree.search();
      if (!pieces.best || pieces.isUnbounded || tree.bound >= pieces.cutoff)
        return concludeTree(context, history, tree, this.latest);
      if (isLate(tree.limit)) this.limit = tree.limit;
      yield* this.descend();
    }
    const best = pieces.best as Piece;
    const finding = decidePairs(best.finding, best === this.stationary, this.limit);
    return { ...solutionOf(context, best, finding), isGlobal: false };
  }

  private get isSolved(): boolean {
    const { best } = this.context.pieces;
    return best === this.stationary && best?.finding.status === 'optimal';
  }

  /** The penalty takes far fewer steps on large models. The relaxation often ends elsewhere, and keeps its feet where that runs off. */
  private *findOptimum(isSmall: boolean): Generator<undefined, void> {
    const { context, start } = this;
    const { problem, model, comparisons, pieces, journal } = context;
    const { units, objectiveUnit } = comparisons;
    if (start.state?.isSound) {
      yield* pieces.offer(nearestOf(comparisons.distancesAt(start.x)), start, 'quick');
      yield* this.descend();
    }
    const penalty = penaltyOf(model, units, objectiveUnit);
    if (!this.isSolved) yield* this.follow(penalty, start);
    const random = seededRandom(journal.settings.seed);
    for (let tried = 1; tried < (journal.settings.starts ?? 1) && !this.limit; tried++)
      yield* this.follow(penalty, {
        x: model.forward(randomStart(problem, random).x),
        multipliers: [],
      });
    if (!this.isSolved || isSmall) yield* this.follow(relaxationOf(model, units), start);
  }

  /** Lowers t until the point is near a piece that is feasible. */
  private *follow(homotopy: Homotopy, first: StartingPoint): Generator<undefined, void> {
    const { subproblems, comparisons, pieces } = this.context;
    let from: StartingPoint = { ...first, state: undefined };
    for (const t of HOMOTOPY_STEPS) {
      if (this.limit || pieces.isUnbounded) return;
      const found = yield* subproblems.solveLocally(homotopy(t), from);
      if (found.status === 'infeasible') return;
      if (found.status === 'unbounded') continue;
      if (isLate(found.status)) this.limit = found.status;
      this.latest = { x: found.x, multipliers: [] };
      from = { ...found, state: { ...found.state, mu: WARM_BARRIER * t } };
      const distances = comparisons.distancesAt(found.x);
      if (!this.limit && (farthestOf(distances, this.pairs)?.distance ?? 0) > NEAR) continue;
      if (yield* pieces.offer(nearestOf(distances), found, this.limit ? 'late' : 'full')) break;
    }
    yield* this.descend();
  }

  /** Searches the pieces that meet at the best point, and goes on from any better one. */
  private *descend(): Generator<undefined, void> {
    const { model, comparisons, pieces, subproblems } = this.context;
    const work = subproblems.work + TESTING_WORK;
    this.history.note();
    while (pieces.best && pieces.best !== this.stationary && !this.limit && !pieces.isUnbounded) {
      const { best } = pieces;
      const distances = comparisons.distancesAt(best.solution.x);
      const open = this.pairs.filter((d) => distances[d].every((each) => each <= NEAR));
      const selection = best.selection.slice();
      for (const d of open) selection[d] = UNDECIDED;
      const anchor = { ...best.solution, value: pieces.value };
      const tree = this.treeOf(
        { snapshot: model.snapshot, open, anchor },
        { selection, start: anchor },
        work,
      );
      if (open.length > 0) yield* tree.search(() => true);
      if (isLate(tree.limit)) this.limit = tree.limit;
      if (pieces.best !== best) continue;
      if (open.length === 0 || tree.bound >= pieces.cutoff) this.stationary = best;
      return;
    }
  }

  /** Goes round the pairs until none is better on its other side. */
  private *tryOtherSides(): Generator<undefined, void> {
    const { pieces, subproblems, journal } = this.context;
    const count = this.pairs.length;
    const work = subproblems.work + IMPROVING_WORK;
    for (let d = 0, idle = 0; idle < count && subproblems.work < work; d = (d + 1) % count) {
      const { best } = pieces;
      if (!best || this.limit || pieces.isUnbounded) return;
      yield* pieces.offer(best.selection.with(d, 1 - best.selection[d]), best.solution, 'quick');
      idle = pieces.best === best ? idle + 1 : 0;
      if (idle === 0) yield* this.descend();
      if (journal.clock.isLate()) this.limit ??= journal.clock.resume();
    }
  }

  private treeOf(relaxation: Relaxation, root: Region, work: number | undefined): ChoiceTree {
    const { context, history } = this;
    const limits = limitsOf(context, undefined);
    return new ChoiceTree(context, history, relaxation, root, {
      ...limits,
      work: work ?? limits.work,
    });
  }
}
