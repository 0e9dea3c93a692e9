import { WHOLE_TOLERANCE } from '../../interval/whole.js';
import { clamp } from '../../problem/vectors.js';
import { fractionOf } from '../integer/integer-branching.js';
import type { LinearModel } from './linear-model.js';
import type { NodeProgram } from './node-program.js';
import type { Root } from './root.js';
import type { Sink } from './sink.js';

/** Their share of all the work while they succeed, and at least. It halves over this many failures in a row. */
const MOST_SHARE = 0.4;
const LEAST_SHARE = 0.08;
const PATIENCE = 5;
/** Even a try that ends at once costs something. */
const TRY_WORK = 1e5;
/** A dive gives up once this many of its roundings have had to be turned round. */
const MOST_TURNS = 10;
/** The share of the integers that a neighbourhood fixes starts here, and moves by this step after each try. */
const FIRST_KEPT = 0.6;
const KEPT_STEP = 0.07;
/** Up to this share more are fixed if the relaxation agrees on them. */
const AGREEING_SHARE = 0.2;

type PartSearch = (part: LinearModel) => Generator<undefined, { isDone: boolean; work: number }>;

/** Looks for good points of a linear model, by dives and by small searches of neighbourhoods. Each starts from the node in place. */
export class LinearHeuristics {
  /** That of the neighbourhoods. The program counts that of the dives. */
  work: number = 0;
  private spent: number = 0;
  private failures: number = 0;
  private keptShare: number = FIRST_KEPT;

  constructor(
    private readonly node: NodeProgram,
    private readonly root: Root,
    private readonly sink: Sink,
    private readonly random: () => number,
    private readonly searchPart: PartSearch,
  ) {}

  *begin(isThorough: boolean): Generator<undefined, void> {
    const { node, sink } = this;
    if (!node.program.isOptimal) return;
    const relaxed = node.values.slice();
    yield* this.attempt(this.dive(Math.ceil));
    if (isThorough && this.root.bound < sink.cutoff())
      yield* this.attempt(this.searchAround(relaxed));
  }

  isDue(totalWork: number): boolean {
    const share = Math.max(LEAST_SHARE, MOST_SHARE / (1 + this.failures / PATIENCE));
    return this.node.program.isOptimal && this.spent < share * totalWork;
  }

  follow(): Generator<undefined, void> {
    const { random, node, sink } = this;
    const roundAtRandom = (value: number): number => Math.floor(value + random());
    return this.attempt(sink.best() ? this.searchAround(node.values) : this.dive(roundAtRandom));
  }

  private *attempt(heuristic: Generator<undefined, void>): Generator<undefined, void> {
    const [cutoff, work] = [this.sink.cutoff(), this.work + this.node.work];
    yield* heuristic;
    this.spent += this.work + this.node.work - work + TRY_WORK;
    this.failures = this.sink.cutoff() < cutoff ? 0 : this.failures + 1;
  }

  /** Rounds one integer at a time and solves again. The one that is nearest to its whole target goes first. */
  private *dive(targetOf: (value: number) => number): Generator<undefined, void> {
    const { node, sink } = this;
    const { domain, values, integers, program } = node;
    const cutoff = sink.cutoff();
    for (let turns = 0, left = 2 * integers.variables.length + 1; left > 0; left--) {
      let [column, step] = [-1, Infinity];
      for (const j of integers.variables) {
        if (fractionOf(values[j]) <= WHOLE_TOLERANCE) continue;
        const own = targetOf(values[j]) - values[j];
        if (Math.abs(own) < Math.abs(step)) [column, step] = [j, own];
      }
      if (column < 0) return yield* sink.offer(values);
      const [floor, mark] = [Math.floor(values[column]), domain.trail.length];
      let bound = Infinity;
      for (const isUp of [step > 0, step <= 0]) {
        domain.undo(mark);
        const [lower, upper] = isUp ? [floor + 1, Infinity] : [-Infinity, floor];
        if (domain.narrow(column, { lower, upper })) bound = yield* node.minimize(cutoff);
        if (bound < cutoff || ++turns > MOST_TURNS) break;
      }
      if (bound >= cutoff || !program.isOptimal) return;
      node.narrowByCost(bound, cutoff);
      yield;
    }
  }

  /**
   * Fixes most integers at the best point's values, first those on which the relaxation agrees, as RINS
   * does. Without a point, it fixes only some that are whole in the relaxation, as RENS does.
   */
  private *searchAround(relaxed: Float64Array): Generator<undefined, void> {
    const { keptShare, random } = this;
    const { model } = this.root;
    const best = this.sink.best();
    const centre = best ?? relaxed.map(Math.round);
    const differs = (j: number): boolean => Math.abs(relaxed[j] - centre[j]) > WHOLE_TOLERANCE;
    const order = this.node.integers.variables
      .map((j) => ({ j, rank: Number(differs(j)) + random() }))
      .sort((a, b) => a.rank - b.rank);
    const agreeing = order.filter(({ rank }) => rank < 1).length / order.length;
    const share = clamp(agreeing, best ? keptShare : 0, keptShare + AGREEING_SHARE);
    const [lows, highs] = [model.lows.slice(), model.highs.slice()];
    for (const { j } of order.slice(0, share * order.length)) {
      const value = Math.round(centre[j]);
      if (lows[j] <= value && value <= highs[j]) lows[j] = highs[j] = value;
    }
    const { isDone, work } = yield* this.searchPart({ ...model, lows, highs });
    this.work += work;
    this.keptShare = clamp(keptShare + (isDone ? -KEPT_STEP : KEPT_STEP), KEPT_STEP, 1 - KEPT_STEP);
  }
}
