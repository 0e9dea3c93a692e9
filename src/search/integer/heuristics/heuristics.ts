import type { StartingPoint } from '../../../local/local-solve.js';
import type { BoxBounds } from '../../spatial/box-bounds.js';
import { ROOT } from '../../spatial/regions.js';
import { cutoffOf, type IntegerContext } from '../integer-context.js';
import { Annealing } from './annealing.js';
import { Diving } from './diving.js';
import type { Heuristic } from './heuristic.js';
import { Neighbourhoods } from './neighbourhoods.js';
import { Pump } from './pump.js';
import { SpatialSearch } from './spatial-search.js';
import { TabuSearch } from './tabu-search.js';

/** Their work as a share of the rest, while they succeed and at least. A proof needs the tree most. */
const SHARES = { proving: { most: 0.6, least: 0.1 }, seeking: { most: 2, least: 0.7 } };
/** A tree that has closed less than this share of its gap after about a second is far from its end, and leaves them more. */
const FAR = { closed: 0.5, work: 3e8, share: 6 };
/** The share halves over this many failures in a row. */
const PATIENCE = 12;
/** A tree that ends within this much work, some hundredths of a second, needs no help. */
const HEAD_START = 1e7;
/** Local solves at the tree's own whole points may take this share of its work. */
const COMPLETION_SHARE = 0.5;
/** The first box is examined again once the cutoff has come this share of the way to its bound. */
const RENEWING_SHARE = 0.3;
/** What a search that has trusted local solves spends on checking them: at least a few seconds. */
const LEAST_SECOND_LOOK = 1.2e9;

interface Standing {
  readonly heuristic: Heuristic;
  work: number;
  successes: number;
}

/** Shares the work between the tree and the ways of finding good points, by how well each has done. */
export class Heuristics {
  private readonly standings: Standing[];
  private readonly diving: Diving;
  private readonly tabu: TabuSearch;
  private readonly spatial: SpatialSearch;
  private spent: number = 0;
  private completing: number = 0;
  private failures: number = 0;
  /** Of the last look at the first box. */
  private first: { bound: number; cutoff: number; work: number } | undefined;

  constructor(
    private readonly context: IntegerContext,
    start: StartingPoint,
    private isProving: boolean,
  ) {
    this.diving = new Diving(context, start);
    this.tabu = new TabuSearch(context);
    const neighbourhoods = new Neighbourhoods(context);
    const annealing = new Annealing(context, neighbourhoods, () => this.first?.bound ?? -Infinity);
    this.spatial = new SpatialSearch(
      context,
      (bounds) => this.complete(bounds),
      () => !this.isProving,
    );
    const all = [
      this.tabu,
      neighbourhoods,
      annealing,
      new Pump(context),
      this.diving,
      this.spatial,
    ];
    this.standings = all.map((heuristic) => ({ heuristic, work: 0, successes: 0 }));
  }

  private get work(): number {
    const { bounder, localSolves } = this.context;
    return this.standings.reduce(
      (total, { heuristic }) => total + heuristic.ownWork,
      bounder.work + localSolves.work,
    );
  }

  /** Before the tree: a cutoff makes its first box far stronger. */
  *begin(starts: number): Generator<undefined, void> {
    const { bounder, scheduler } = this.context;
    const { diving, tabu } = this;
    const relaxed = bounder.firstBox && !scheduler.isStopped ? yield* diving.begin() : undefined;
    for (let tried = 1; tried < starts && !scheduler.isStopped; tried++)
      yield* diving.fromRandomStart();
    if (relaxed && tabu.isApt() && !scheduler.isStopped) yield* tabu.run(relaxed);
  }

  /** Follows each box that the tree has split. A tree that need not prove anything gives its least bound. */
  *follow(bounds: BoxBounds, leastBound: number = Infinity): Generator<undefined, void> {
    const { context } = this;
    const { bounder, scheduler } = context;
    this.first ??= { bound: bounds.bound, cutoff: cutoffOf(context), work: bounder.work };
    if (!bounds.isFractional) yield* this.complete(bounds);
    const { most, least } = SHARES[this.isProving ? 'proving' : 'seeking'];
    const { bound: first } = this.first;
    const isFar =
      bounder.isExactAtWholePoints &&
      this.work > FAR.work &&
      leastBound - first < FAR.closed * (cutoffOf(context) - first);
    const share = isFar ? FAR.share : Math.max(least, most / (1 + this.failures / PATIENCE));
    while (
      this.spent < share * (this.work - this.spent - HEAD_START) &&
      bounder.firstBox &&
      !scheduler.isStopped
    ) {
      if (!(yield* this.runNext(bounds.x))) break;
      yield* this.renewFirstBox();
    }
    yield* this.renewFirstBox();
  }

  /** After a search that local solves have cut short: splits continuous variables too, for as long again. */
  *lookAgain(): Generator<undefined, void> {
    this.isProving = true;
    const lastWork = this.work + Math.max(this.work, LEAST_SECOND_LOOK);
    yield* this.spatial.part.resume({
      isOver: () => this.work > lastWork,
      follow: (bounds) => this.follow(bounds),
    });
  }

  private *complete({ x, bound }: BoxBounds): Generator<undefined, void> {
    const { localSolves, bounder } = this.context;
    const isNews = localSolves.offer(x);
    if (bound >= cutoffOf(this.context)) return;
    const allowed = COMPLETION_SHARE * (bounder.work + HEAD_START);
    const isNew = isNews || !localSolves.hasCompleted(x);
    // In a nonconvex model, the same integers may do better from another start.
    if (this.completing > (isNew ? allowed : bounder.isNonconvex ? allowed / 4 : -1)) return;
    const before = localSolves.work;
    yield* localSolves.complete(x, true);
    this.completing += localSolves.work - before;
  }

  private *runNext(x: Float64Array): Generator<undefined, boolean> {
    const { incumbent } = this.context;
    const { work } = this;
    const priceOf = ({ heuristic, work, successes }: Standing): number =>
      work / (1 + successes) / (heuristic.weight ?? 1);
    const [standing] = this.standings
      .filter((each) => each.heuristic.isApt() && priceOf(each) <= each.heuristic.mostShare * work)
      .sort((a, b) => priceOf(a) - priceOf(b));
    if (!standing) return false;
    const { cutoff } = incumbent;
    yield* standing.heuristic.run(x);
    // Even a try that ends at once costs something.
    const cost = this.work - work + HEAD_START / 100;
    this.spent += cost;
    standing.work += cost;
    standing.successes += Number(incumbent.value < cutoff);
    this.failures = incumbent.value < cutoff ? 0 : this.failures + 1;
    return true;
  }

  private *renewFirstBox(): Generator<undefined, void> {
    const { first, context } = this;
    const { bounder, scheduler } = context;
    const cutoff = cutoffOf(context);
    if (!first || !(cutoff < first.cutoff) || bounder.work < 3 * first.work) return;
    if (first.cutoff - cutoff < RENEWING_SHARE * (cutoff - first.bound) && first.bound > -Infinity)
      return;
    const before = bounder.work;
    const bounds = yield* scheduler.pace(bounder.examine(ROOT, cutoff));
    this.first = {
      bound: bounds?.bound ?? cutoff,
      cutoff,
      work: first.work + bounder.work - before,
    };
  }
}
