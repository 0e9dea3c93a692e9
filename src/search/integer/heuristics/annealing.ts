import { Interval } from '../../../interval/interval.js';
import { clamp } from '../../../problem/vectors.js';
import { regionWith } from '../../spatial/regions.js';
import { cutoffOf, type IntegerContext } from '../integer-context.js';
import type { Heuristic } from './heuristic.js';
import { byNearness } from './nearness.js';
import {
  ADAPTATION,
  FIRST_SHARE,
  LARGEST_SHARE,
  MOST_COMPLETIONS,
  type Neighbourhoods,
} from './neighbourhoods.js';
import { PartSearch } from './sub-search.js';

const MOST_BOXES = 60;
/** The mean rise that a move may bring, and the least gain that counts, as shares of the gap in the first box. */
const TEMPERATURE = 0.06;
const LEAST_GAIN = 1e-3;
/** Its gains come after several moves that gain nothing, as long as the relaxation tells what a move is worth. */
const WEIGHT = 4;

/**
 * Simulated annealing at one temperature, for a best point that no neighbourhood improves. A move forces
 * one integer to change, and searches those near it for the best point that is not much worse.
 */
export class Annealing implements Heuristic {
  readonly ownWork: number = 0;
  readonly mostShare: number = 1;
  /** Where it stands, with the relaxation's objective there, and the best objective when it set out. */
  private current: { x: ArrayLike<number>; value: number } = { x: [], value: Infinity };
  private origin: number = Infinity;
  private share: number = FIRST_SHARE;

  constructor(
    private readonly context: IntegerContext,
    private readonly neighbourhoods: Neighbourhoods,
    private readonly firstBound: () => number,
  ) {}

  get weight(): number {
    return this.context.bounder.isExactAtWholePoints ? WEIGHT : 1;
  }

  isApt(): boolean {
    return this.neighbourhoods.isStuck && this.firstBound() > -Infinity;
  }

  *run(): Generator<undefined, void> {
    const { context } = this;
    const { bounder, incumbent, localSolves, random } = context;
    const box = bounder.firstBox ?? [];
    if (incumbent.point && incumbent.cutoff < this.origin)
      this.current = { x: incumbent.point.x, value: (this.origin = incumbent.cutoff) };
    const { x, value } = this.current;
    const movable = incumbent.integers.filter((j) => !box[j].isPoint);
    if (movable.length === 0) return;
    const order = byNearness(context, movable);
    const kept = order.slice(Math.ceil(this.share * order.length)).filter((j) => box[j].has(x[j]));
    const [variable] = order;
    const [at, { lower, upper }] = [x[variable], box[variable]];
    const isUp = at <= lower || (at < upper && random() < 0.5);
    const range = isUp ? new Interval(at + 1, Infinity) : new Interval(-Infinity, at - 1);
    const gap = incumbent.value - this.firstBound();
    let cutoff = value - TEMPERATURE * gap * Math.log(1 - random());
    let { current } = this;
    let completions = 0;
    bounder.isHasty = true;
    const region = { ...regionWith(kept, x), narrowing: { variable, range } };
    const isDone = yield* new PartSearch(context, region).resume({
      cutoff: () => cutoff,
      isOver: (examined) => examined >= MOST_BOXES || completions >= MOST_COMPLETIONS,
      *follow({ x: found, bound, isFractional }): Generator<undefined, void> {
        if (isFractional || bound === -Infinity) return;
        cutoff = bound - LEAST_GAIN * gap;
        current = { x: localSolves.round(found), value: bound };
        if (bound >= cutoffOf(context) || localSolves.hasCompleted(found)) return;
        completions++;
        yield* localSolves.complete(found);
      },
    });
    bounder.isHasty = false;
    this.current = current;
    // Many moves fail at once whatever their size, so those that finish count for less.
    this.share = clamp(
      this.share * ADAPTATION ** (isDone ? 0.5 : -1),
      2 / order.length,
      LARGEST_SHARE,
    );
  }
}
