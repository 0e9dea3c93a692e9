import { Interval } from '../../interval/interval.js';
import type { Propagation } from '../../interval/propagation.js';
import { Row } from '../../simplex/row.js';
import { Throttle } from '../tree/throttle.js';
import type { Relaxation } from './relaxation.js';

/** An end is worth a solve if it moves by this share of the range. So one that a solution is this near is not. */
const WORTHWHILE_SHARE = 0.1;
/** For that, a range counts for at most this many times the value's size. */
const WIDEST = 10;
/** The rate of success at which an end is tried every time, and how quickly it is given up. */
const PAYS = 0.7;
const COST = 4;
/** The most for one box: some tenths of a second. */
const MOST_WORK = 6e7;

/** Minimises and maximises columns over the relaxation. Each end is tried for as long as that pays. */
export class RangeProbing {
  /** By end: twice the column, and 1 more for the upper. */
  private readonly throttles: ReadonlyMap<number, Throttle>;

  constructor(
    private readonly propagation: Propagation,
    private readonly relaxation: Relaxation,
    columns: readonly number[],
  ) {
    const ends = columns.flatMap((j) => [2 * j, 2 * j + 1]);
    this.throttles = new Map(ends.map((end) => [end, new Throttle(PAYS, COST)]));
  }

  /** Returns false if no point below the cutoff is left. The relaxation keeps its basis, but not its solution. */
  *narrow(cutoff: number): Generator<undefined, boolean> {
    const { propagation, relaxation } = this;
    const { program, values } = relaxation;
    const ceiling = [relaxation.objectiveRow(cutoff)];
    const legacy = relaxation.bequeath();
    const lastWork = relaxation.work + MOST_WORK;
    const waiting = new Map([...this.throttles].filter(([, throttle]) => throttle.isDue()));
    let isLoaded = false;
    this.passOverReached(waiting);
    for (const [end, throttle] of waiting) {
      if (relaxation.work > lastWork) break;
      const [column, side] = [end >> 1, end & 1 ? -1 : 1];
      const goal = { terms: new Row([column], [side], -Infinity, Infinity), offset: 0 };
      const least: number = yield* isLoaded
        ? program.reminimize(goal)
        : relaxation.minimize(Infinity, goal, ceiling);
      if (least === Infinity) return false;
      if (program.seemsInfeasible) break;
      isLoaded = true;
      program.scaled.readValues(values);
      const { lower, width } = propagation.ranges[column].scale(side);
      throttle.note(least - lower >= WORTHWHILE_SHARE * width);
      if (!propagation.suggest(column, new Interval(least, Infinity).scale(side))) return false;
      this.passOverReached(waiting);
      yield;
    }
    relaxation.inherit(legacy);
    return true;
  }

  private passOverReached(waiting: Map<number, Throttle>): void {
    const { lows, highs } = this.propagation;
    const { values } = this.relaxation;
    for (const end of waiting.keys()) {
      const j = end >> 1;
      const room = end & 1 ? highs[j] - values[j] : values[j] - lows[j];
      const width = Math.min(highs[j] - lows[j], WIDEST * Math.max(1, Math.abs(values[j])));
      if (room <= WORTHWHILE_SHARE * width) waiting.delete(end);
    }
  }
}
