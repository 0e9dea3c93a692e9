import { closeByGrowth } from '../../interval/growth.js';
import { Interval } from '../../interval/interval.js';
import { rowPressures } from '../../interval/pressure.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import { Propagation, type Findings } from '../../interval/propagation.js';
import { clamp } from '../../problem/vectors.js';
import { IntegerBranching } from '../integer/integer-branching.js';
import { ObjectiveGrid } from '../integer/objective-grid.js';
import { findImplications } from '../relaxation/implications.js';
import { nonlinearVariables, probeRanges } from '../relaxation/range-probing.js';
import { Relaxation } from '../relaxation/relaxation.js';
import { RootCuts } from '../relaxation/root-cuts.js';
import type { NodeBounder } from '../tree.js';
import type { BoxBounds } from './box-bounds.js';
import { Branching } from './branching.js';
import { Expansion } from './expansion.js';
import { bytesOf, type Parent, type Region } from './region.js';
import { Throttle } from './throttle.js';

const PROPAGATION_ROUNDS = 5;
const FIRST_PROPAGATION_ROUNDS = 20;
/** Solves of one relaxation, with cuts added between them. */
const MOST_ROUNDS = { first: 40, fractional: 3, other: 6 };
/** Another round has to promise this share of the way to the cutoff. */
const PROMISING_SHARE = 0.2;
/** Rounds at the first box go on until this many in a row have each gained less than this share. */
const MOST_SLOW_ROUNDS = 3;
const SLOW_SHARE = 0.005;
/** Without a cutoff, the way is taken to be this share of the bound. */
const ASSUMED_GAP = 0.05;
/** A box is examined again, and not split, while a pass leaves at most this share of its volume. */
const WORTHWHILE_SHARE = 0.3;
const MOST_PASSES = 8;
/** A box whose only misses are convex is put back whole, at most this many times in a row. */
const MOST_RETURNS = 10;
/** Probing succeeds if it leaves this share of each variable's range, in the geometric mean. */
const PROBED_SHARE = 0.5;
/** The rates of success at which each test pays for its cost. */
const PROBING_PAYS = 0.5;
const CUTTING_PAYS = 0.3;
/** Probing takes two linear programs for each variable, and is cheap up to this many. */
const CHEAPLY_PROBED = 10;
/** The most that one box spends on probing or on cuts by rounding: some tenths of a second. */
const MOST_EXTRA_WORK = 6e7;
/** A dive rounds up from this fraction on, since switching a thing on settles more than switching it off. */
const UPWARD_FROM = 0.4;
/** A split of a continuous range is taken to gain this share of what its miss costs. */
const SPATIAL_SHARE = 0.2;
/** What a pass costs however small the model. */
const PASS_WORK = 15_000;

/** Shrinks a box and bounds the objective on it, by every means that the model's size allows. */
export class BoxBounder implements NodeBounder<Region, BoxBounds> {
  /** The first box. Examining it strengthens every box that is examined later. */
  readonly root: Region = { parent: { ends: [], legacy: undefined, objective: NaN, returns: 0 } };
  readonly propagation: Propagation;
  readonly relaxation: Relaxation;
  readonly integers: IntegerBranching;
  readonly branching: Branching;
  readonly bytesOf: (region: Region) => number = bytesOf;
  /** While set, boxes are examined for speed, and bounds are not proved. */
  isHasty: boolean = false;
  /** Absent once the first box is ruled out. */
  private base: Findings | undefined;
  private rootLegacy: Parent['legacy'];
  private readonly expansion: Expansion;
  private readonly rootCuts: RootCuts;
  private readonly grid: ObjectiveGrid | undefined;
  private readonly probed: readonly number[];
  private readonly probing: Throttle;
  private readonly cutting: Throttle = new Throttle(CUTTING_PAYS);
  private passes: number = 0;
  private hasImplications: boolean = false;
  /** The box that the propagation and the relaxation still hold, so that its parts need no loading. */
  private held: Parent | undefined;
  private last: { region: Region; bound: number; variable?: number } = {
    region: this.root,
    bound: NaN,
  };

  /** `box` lies within the `declared` bounds, and is absent if those hold no point of interest. */
  constructor(
    private readonly program: FactorableProgram,
    box: Box | undefined,
    declared: Box,
    private readonly isRigorous: boolean = true,
  ) {
    const propagation = (this.propagation = new Propagation(program));
    if (box && propagation.load(box) && propagation.contract(Infinity, FIRST_PROPAGATION_ROUNDS)) {
      this.base = propagation.save();
    } else propagation.evaluate(declared);
    this.relaxation = new Relaxation(propagation, rowPressures(program, declared));
    this.integers = new IntegerBranching(propagation, this.relaxation);
    this.branching = new Branching(propagation, this.relaxation);
    this.expansion = new Expansion(propagation);
    this.rootCuts = new RootCuts(propagation, this.relaxation);
    if (this.integers.variables.length > 0)
      this.grid = ObjectiveGrid.of(program, declared, propagation.ranges);
    this.probed = nonlinearVariables(propagation);
    this.probing = new Throttle(
      PROBING_PAYS,
      Math.max(1, this.probed.length / CHEAPLY_PROBED) ** 1.5,
    );
  }

  get work(): number {
    const { propagation, relaxation, expansion, rootCuts, passes } = this;
    return PASS_WORK * passes + propagation.work + relaxation.work + expansion.work + rootCuts.work;
  }

  /** What is left of the first box, if anything. */
  get firstBox(): Box | undefined {
    return this.base?.ranges.slice(0, this.program.variableCount);
  }

  /** At most the objective at its feasible points, from intervals alone. */
  get firstBound(): number {
    return this.base?.lows[this.program.objective] ?? Infinity;
  }

  /** The cutoff to search with. It is lower where the objective can only move in steps. */
  cutoffFor(cutoff: number): number {
    return this.grid?.lower(cutoff) ?? cutoff;
  }

  /** The part of the first box in which these variables have these values. */
  regionWith(values: Iterable<readonly [variable: number, value: number]>): Region {
    const ends = [...values].flatMap(([variable, value]) => [variable, value, value]);
    return { parent: { ...this.root.parent, ends } };
  }

  /** Loads a box into the propagation. Returns false if that already shows it to be empty. */
  enter({ parent, narrowing }: Region): boolean {
    const { propagation, base, held } = this;
    const { ends, legacy } = parent;
    this.held = undefined;
    if (!base) return false;
    if (parent !== held) {
      propagation.restore(base);
      if (legacy) this.relaxation.inherit(legacy);
      else this.relaxation.inherit((this.rootLegacy ??= this.relaxation.bequeath()));
      for (let k = 0; k < ends.length; k += 3) {
        if (!propagation.narrow(ends[k], new Interval(ends[k + 1], ends[k + 2]))) return false;
      }
    }
    return !narrowing || propagation.narrow(narrowing.variable, narrowing.range);
  }

  *examine(region: Region, cutoff: number): Generator<undefined, BoxBounds | undefined> {
    const { propagation, relaxation, program } = this;
    const bounds: BoxBounds = {
      bound: -Infinity,
      lagrangianBound: -Infinity,
      multipliers: new Float64Array(0),
      objectiveBound: -Infinity,
      x: new Float64Array(program.variableCount),
      box: [],
      isFractional: false,
    };
    this.last = { region, bound: NaN };
    relaxation.program.dualBound.isRigorous = this.isRigorous && !this.isHasty;
    const isLeft = this.enter(region) && (yield* this.tighten(region, bounds, cutoff));
    this.noteGain(region, isLeft ? this.last.bound : Infinity, cutoff);
    if (region === this.root) {
      this.base =
        isLeft && propagation.contract(cutoff, PROPAGATION_ROUNDS) ? propagation.save() : undefined;
      this.rootLegacy = relaxation.bequeath();
      if (!this.base) return undefined;
    }
    if (!isLeft) return undefined;
    bounds.bound = Math.max(bounds.lagrangianBound, bounds.objectiveBound);
    bounds.box = propagation.box;
    for (let j = 0; j < bounds.x.length; j++) {
      bounds.x[j] = clamp(bounds.x[j] || 0, propagation.lows[j], propagation.highs[j]);
    }
    return bounds;
  }

  split(): Region[] {
    const { integers, branching, last } = this;
    const { values } = this.relaxation;
    if (last.variable !== undefined) return this.splitWhole(last.variable, values[last.variable]);
    const blame = branching.assess(last.bound > -Infinity);
    const { returns } = last.region.parent;
    if (blame === 'convex' && returns < MOST_RETURNS)
      return [{ parent: this.bequeath(returns + 1) }];
    // With nothing else amiss, an integer that is all but whole has let too much through.
    const whole = blame === 'nonconvex' ? undefined : integers.leastSettled(values);
    if (whole !== undefined) return this.splitWhole(whole, values[whole]);
    const choice = branching.choose();
    if (!choice) return [];
    const { variable, at } = choice;
    if (this.program.isWhole[variable]) return this.splitWhole(variable, at);
    const parent = this.bequeath(0);
    const ranges = [new Interval(-Infinity, at), new Interval(at, Infinity)];
    if (values[variable] > at) ranges.reverse();
    return ranges.map((range) => ({ parent, narrowing: { variable, range } }));
  }

  /** Splits the last box between the whole numbers around a value. The part to try first comes first. */
  splitWhole(variable: number, value: number): Region[] {
    const { lows, highs } = this.propagation;
    const floor = clamp(Math.floor(value), lows[variable], highs[variable] - 1);
    const parent = this.bequeath(0);
    const parts = [new Interval(-Infinity, floor), new Interval(floor + 1, Infinity)].map(
      (range, up) => ({
        parent,
        narrowing: { variable, range },
        move: this.last.variable === variable ? floor + up - value : undefined,
      }),
    );
    return value - floor > UPWARD_FROM ? parts.reverse() : parts;
  }

  private get isOpen(): boolean {
    return this.probed.some((j) => !this.propagation.ranges[j].isBounded);
  }

  private bequeath(returns: number): Parent {
    const { lows, highs } = this.propagation;
    const base = this.base as Findings;
    const ends: number[] = [];
    for (const j of this.branching.candidates) {
      if (lows[j] !== base.lows[j] || highs[j] !== base.highs[j]) ends.push(j, lows[j], highs[j]);
    }
    const legacy = this.relaxation.bequeath();
    return (this.held = { ends: ends.slice(), legacy, objective: this.last.bound, returns });
  }

  /** `reached` is the relaxation's bound, or ∞ if the box was ruled out. */
  private noteGain({ parent, narrowing, move }: Region, reached: number, cutoff: number): void {
    if (!narrowing) return;
    const gain = Math.min(reached, cutoff) - parent.objective;
    if (move) this.integers.costs.note(narrowing.variable, move, gain);
    else
      this.branching.record.note(
        narrowing.variable,
        reached < Infinity ? gain / (cutoff - parent.objective) : 1,
      );
  }

  /** Each of these returns false once the box is ruled out. */
  private *tighten(
    region: Region,
    bounds: BoxBounds,
    cutoff: number,
  ): Generator<undefined, boolean> {
    const { propagation, relaxation, integers, program, isHasty } = this;
    const isFirst = region === this.root;
    const hasIntegers = integers.variables.length > 0;
    if (isFirst && hasIntegers && !(yield* this.imply(cutoff))) return false;
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      this.passes++;
      if (!propagation.contract(cutoff, PROPAGATION_ROUNDS)) return false;
      if (
        this.isOpen &&
        !hasIntegers &&
        !(closeByGrowth(propagation) && propagation.contract(cutoff, FIRST_PROPAGATION_ROUNDS))
      )
        return false;
      const before = propagation.box;
      bounds.objectiveBound = propagation.lows[program.objective];
      if (!(yield* this.relax(bounds, cutoff, isFirst))) return false;
      yield;
      if (isFirst && hasIntegers && pass === 0 && this.branching.isNonconvex) {
        if (!(yield* this.probe(cutoff))) return false;
        continue;
      }
      const ranked = bounds.isFractional ? integers.rank(relaxation.values) : [];
      if (ranked.length > 0) {
        const isTried = !isHasty && relaxation.program.isOptimal && pass < MOST_PASSES - 1;
        const choice = isTried ? integers.choose(ranked, cutoff) : ranked[0];
        if (choice === 'narrowed') continue;
        if (choice === 'empty') return false;
        if (!this.prefersSpatial(choice)) this.last.variable = choice;
        return true;
      }
      if (bounds.isFractional) continue;
      if (isHasty || (hasIntegers && !this.branching.isNonconvex)) break;
      if (!this.expansion.tighten(bounds, cutoff)) return false;
      // The first box goes without, so that a short time limit still gets a bound.
      if (pass === 0 && !isFirst && this.probing.isDue()) {
        // Branching reads the objective's solution.
        if (!((yield* this.probe(cutoff)) && propagation.contract(cutoff, PROPAGATION_ROUNDS)))
          return false;
        if (shareLeft(before, propagation.box) > WORTHWHILE_SHARE && !hasIntegers)
          return (yield* relaxation.minimize(cutoff)) < cutoff;
        continue;
      }
      if (shareLeft(before, propagation.box) > WORTHWHILE_SHARE) break;
    }
    return true;
  }

  /** Whether a nonconvex miss costs the bound far more than a split at this integer is likely to gain. */
  private prefersSpatial(variable: number): boolean {
    const { branching, integers, relaxation } = this;
    if (this.isHasty || !branching.isNonconvex || !(this.last.bound > -Infinity)) return false;
    branching.assess(true);
    return (
      SPATIAL_SHARE * branching.largestCost >
      Math.sqrt(integers.costs.expectedScore(variable, relaxation.values[variable]))
    );
  }

  private *imply(cutoff: number): Generator<undefined, boolean> {
    const { propagation, relaxation } = this;
    if (this.hasImplications) relaxation.pool.length = 0;
    this.hasImplications = true;
    return (
      propagation.contract(cutoff, PROPAGATION_ROUNDS) &&
      (yield* findImplications(propagation, relaxation, cutoff))
    );
  }

  private *relax(
    bounds: BoxBounds,
    cutoff: number,
    isFirst: boolean,
  ): Generator<undefined, boolean> {
    const { relaxation, integers, cutting } = this;
    const { program, values } = relaxation;
    const lastWork = this.work + MOST_EXTRA_WORK;
    let bound = -Infinity;
    let hasCuts = false;
    for (let round = 1, slow = 0; ; round++) {
      const before = bound;
      bound = yield* relaxation.minimize(cutoff);
      const way = cutoff < Infinity ? cutoff - before : ASSUMED_GAP * Math.abs(before);
      if (hasCuts && !isFirst) cutting.note(bound - before > (PROMISING_SHARE * way) / 4);
      if (bound >= cutoff) return false;
      slow = bound - before <= SLOW_SHARE * way && way < Infinity ? slow + 1 : 0;
      bounds.isFractional = integers.isFractional(values);
      const most = MOST_ROUNDS[isFirst ? 'first' : bounds.isFractional ? 'fractional' : 'other'];
      const gain = relaxation.addTangents();
      if (round >= most || slow >= (isFirst ? MOST_SLOW_ROUNDS : 1) || program.seemsInfeasible)
        break;
      hasCuts = (isFirst || (round === 1 && cutting.isDue())) && relaxation.addCuts();
      if (isFirst && bounds.isFractional && program.isOptimal && this.work < lastWork) {
        const cuts = yield* this.rootCuts.separate();
        relaxation.add(cuts);
        relaxation.pool.push(...cuts);
        hasCuts ||= cuts.length > 0;
      }
      const left = cutoff < Infinity ? cutoff - bound : ASSUMED_GAP * Math.abs(bound);
      const share = isFirst ? SLOW_SHARE : PROMISING_SHARE;
      if (!hasCuts && !(gain > 0 && (gain > share * left || bound === -Infinity))) break;
    }
    this.last.bound = bound;
    if (bound >= bounds.lagrangianBound || integers.variables.length > 0) {
      bounds.lagrangianBound = bound;
      if (!bounds.isFractional) bounds.multipliers = relaxation.constraintMultipliers();
      bounds.x.set(values.subarray(0, bounds.x.length));
    }
    return program.seemsInfeasible || relaxation.narrowByCost(bound, cutoff);
  }

  /** Minimises and maximises each variable over the relaxation. */
  private *probe(cutoff: number): Generator<undefined, boolean> {
    const { relaxation, propagation, probed } = this;
    const before = propagation.box;
    const lastWork = relaxation.work + MOST_EXTRA_WORK;
    const isLeft = yield* probeRanges(propagation, relaxation, probed, { cutoff, lastWork });
    this.probing.note(
      !isLeft || shareLeft(before, propagation.box) < PROBED_SHARE ** probed.length,
    );
    return isLeft;
  }
}

/** Closing an open range counts as leaving none of it. */
function shareLeft(before: Box, after: Box): number {
  return before.reduce(
    (share, { width }, j) => (after[j].width < width ? (share * after[j].width) / width : share),
    1,
  );
}
