import type { Propagation } from '../../interval/propagation.js';
import type { Row } from '../../simplex/row.js';
import { Throttle } from '../tree/throttle.js';
import type { Relaxation } from './relaxation.js';
import { RootCuts } from './root-cuts.js';

/** Solves at one box. A fractional point is split soon anyway, and its parts inherit the cuts. */
const MOST_ROUNDS = { first: 40, fractional: 3, other: 6 };
/** Another round of tangents has to promise this share of the way to the cutoff. */
const PROMISING_SHARE = 0.2;
/** A round that gains less than this share of the way is slow. Only the first box goes on after one. */
const SLOW_SHARE = 0.005;
const MOST_SLOW_ROUNDS = 3;
/** Without a cutoff, the way is taken to be this share of the bound. */
const ASSUMED_GAP = 0.05;
/** Cuts other than tangents succeed if they gain this share of the way, and pay if they do so this often. */
const USEFUL_SHARE = 0.05;
const PAYS = 0.3;
/** The most that the first box spends on cuts by rounding: some tenths of a second. */
const MOST_ROUNDING_WORK = 6e7;
/** They slow every later solve, so they have to take the bound this share of the way to the cutoff. */
const WORTHWHILE_SHARE = 0.25;
const CUTS_PER_ROUND = 40;
/** A cut may have this many entries, and this share of the columns. */
const SPARSE_ENTRIES = 12;
const SPARSE_SHARE = 0.04;

/** Solves a relaxation again and again, with cuts in between, for as long as they gain enough. */
export class CutRounds {
  private readonly rootCuts: RootCuts;
  private readonly throttle: Throttle = new Throttle(PAYS);
  /** The cuts by rounding, and the first box's bound before them. */
  private readonly rounded: Set<Row> = new Set();
  private plainBound: number = -Infinity;

  constructor(
    propagation: Propagation,
    private readonly relaxation: Relaxation,
    private readonly isFractional: (values: Float64Array) => boolean,
  ) {
    const { lows, highs, program } = propagation;
    this.rootCuts = new RootCuts(
      { lows, highs, isWhole: program.isWhole, values: relaxation.values, isRigorous: true },
      relaxation.program.scaled,
      { cuts: CUTS_PER_ROUND, entries: SPARSE_ENTRIES + SPARSE_SHARE * lows.length },
    );
  }

  /** With the relaxation's. */
  get work(): number {
    return this.relaxation.work + this.rootCuts.work;
  }

  /** Returns the last bound. */
  *minimize(cutoff: number, isFirst: boolean): Generator<undefined, number> {
    const { relaxation, rounded } = this;
    const bound = yield* this.takeRounds(cutoff, isFirst);
    if (!isFirst || rounded.size === 0) return bound;
    if (!(bound - this.plainBound < WORTHWHILE_SHARE * (cutoff - this.plainBound))) return bound;
    relaxation.remove(rounded);
    rounded.clear();
    return yield* relaxation.minimize(cutoff);
  }

  /** Only cuts of the first box hold everywhere, so only those go to the pool. */
  private *takeRounds(cutoff: number, isFirst: boolean): Generator<undefined, number> {
    const { relaxation, throttle } = this;
    const { program, values } = relaxation;
    const wayFrom = (bound: number): number =>
      cutoff < Infinity ? cutoff - bound : ASSUMED_GAP * Math.abs(bound);
    const lastWork = this.work + MOST_ROUNDING_WORK;
    let bound = -Infinity;
    let hasCuts = false;
    for (let round = 1, slow = 0; ; round++) {
      const before = bound;
      bound = yield* relaxation.minimize(cutoff);
      if (hasCuts && !isFirst) throttle.note(bound - before > USEFUL_SHARE * wayFrom(before));
      if (bound >= cutoff) return bound;
      slow = before > -Infinity && bound - before <= SLOW_SHARE * wayFrom(before) ? slow + 1 : 0;
      const isFractional = this.isFractional(values);
      const gain = relaxation.addTangents();
      const most = MOST_ROUNDS[isFirst ? 'first' : isFractional ? 'fractional' : 'other'];
      if (round >= most || slow >= (isFirst ? MOST_SLOW_ROUNDS : 1) || program.seemsInfeasible)
        return bound;
      hasCuts = (isFirst || (round === 1 && throttle.isDue())) && relaxation.addCuts();
      // Without a cutoff, there is no telling whether these pay.
      if (
        isFirst &&
        isFractional &&
        cutoff < Infinity &&
        program.isOptimal &&
        this.work < lastWork
      ) {
        const cuts = yield* this.rootCuts.separate(program.scaled.rows);
        if (this.rounded.size === 0) this.plainBound = bound;
        for (const cut of cuts) this.rounded.add(cut);
        relaxation.add(cuts);
        relaxation.pool.push(...cuts);
        hasCuts ||= cuts.length > 0;
      }
      const enough =
        bound > -Infinity ? (isFirst ? SLOW_SHARE : PROMISING_SHARE) * wayFrom(bound) : 0;
      if (!hasCuts && !(gain > enough)) return bound;
    }
  }
}
