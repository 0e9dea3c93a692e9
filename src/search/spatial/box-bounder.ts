import { closeByGrowth } from '../../interval/growth.js';
import { rowPressures } from '../../interval/pressure.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import { Propagation } from '../../interval/propagation.js';
import { Op } from '../../operators/operators.js';
import { clamp } from '../../problem/vectors.js';
import { IntegerBranching } from '../integer/integer-branching.js';
import { ObjectiveGrid } from '../integer/objective-grid.js';
import { CutRounds } from '../relaxation/cut-rounds.js';
import { findImplications } from '../relaxation/implications.js';
import { RangeProbing } from '../relaxation/range-probing.js';
import { Relaxation } from '../relaxation/relaxation.js';
import { Throttle } from '../tree/throttle.js';
import type { NodeBounder } from '../tree/tree.js';
import type { BoxBounds } from './box-bounds.js';
import { Branching } from './branching.js';
import { Expansion } from './expansion.js';
import { bytesOf, Regions, ROOT, type Region } from './regions.js';
import { Splitter, type Examined } from './splitter.js';

const PROPAGATION_ROUNDS = 5;
/** For the first box, and for an open one, whose ends may have far to go. */
const LONG_PROPAGATION_ROUNDS = 20;
/** A box is examined again, and not split, while a pass leaves at most this share of its volume. */
const WORTHWHILE_SHARE = 0.3;
const MOST_PASSES = 8;
/** Probing succeeds if it leaves this share of each range, in the geometric mean, and pays if it does so this often. */
const PROBED_SHARE = 0.95;
const PROBING_PAYS = 0.5;
/** Probing takes two linear programs for each variable, and is cheap up to this many. */
const CHEAPLY_PROBED = 10;
/** What a pass costs however small the model, in the simplex method's units of work. */
const PASS_WORK = 15_000;

/** Shrinks a box and bounds the objective on it, by every means that the model's size allows. */
export class BoxBounder implements NodeBounder<Region, BoxBounds> {
  readonly propagation: Propagation;
  readonly relaxation: Relaxation;
  readonly regions: Regions;
  readonly integers: IntegerBranching;
  /** Whether the first box has an operation that neither tangents nor whole values make exact. */
  readonly isNonconvex: boolean;
  /** Whether fixing the integers leaves nothing nonconvex. */
  readonly isExactAtWholePoints: boolean;
  readonly bytesOf: (region: Region) => number = bytesOf;
  /** While set, boxes are examined for speed, and bounds are not proved. */
  isHasty: boolean = false;
  private readonly rounds: CutRounds;
  private readonly expansion: Expansion;
  private readonly splitter: Splitter;
  private readonly grid: ObjectiveGrid | undefined;
  private readonly hasIntegers: boolean;
  /** The variables that some nonlinear operation depends on. Only their ranges shape the relaxation. */
  private readonly curved: readonly number[];
  private readonly probing: RangeProbing;
  private readonly probingThrottle: Throttle;
  private passes: number = 0;
  private last: Examined = { region: ROOT, bound: NaN };

  /** `box` lies within the `declared` bounds, and is absent if those hold no point of interest. */
  constructor(
    private readonly program: FactorableProgram,
    box: Box | undefined,
    declared: Box,
    /** If false, a bound passes over a slope of next to nothing on an open range. */
    public isRigorous: boolean = true,
  ) {
    const propagation = (this.propagation = new Propagation(program));
    const isLeft =
      box !== undefined &&
      propagation.load(box) &&
      propagation.contract(Infinity, LONG_PROPAGATION_ROUNDS);
    if (!isLeft) propagation.evaluate(declared);
    const relaxation = (this.relaxation = new Relaxation(
      propagation,
      rowPressures(program, declared),
    ));
    const whole = [...declared.keys()].filter((j) => program.isWhole[j]);
    const integers = (this.integers = new IntegerBranching(whole, propagation, relaxation));
    const spatial = new Branching(propagation, relaxation);
    this.isNonconvex = spatial.isNonconvex;
    this.hasIntegers = integers.variables.length > 0;
    this.regions = new Regions(propagation, relaxation, spatial.candidates);
    this.regions.rebase(isLeft);
    this.splitter = new Splitter(propagation, this.regions, integers, spatial, relaxation.values);
    this.rounds = new CutRounds(propagation, relaxation, (values) => integers.isFractional(values));
    this.expansion = new Expansion(propagation);
    if (this.hasIntegers && isLeft)
      this.grid = ObjectiveGrid.of(program, declared, propagation.ranges);
    this.curved = curvedVariables(program);
    this.isExactAtWholePoints = !this.isNonconvex || this.curved.every((j) => program.isWhole[j]);
    this.probing = new RangeProbing(propagation, relaxation, this.curved);
    this.probingThrottle = new Throttle(
      PROBING_PAYS,
      Math.max(1, this.curved.length / CHEAPLY_PROBED) ** 1.5,
    );
  }

  get work(): number {
    return PASS_WORK * this.passes + this.propagation.work + this.rounds.work + this.expansion.work;
  }

  /** What is left of the first box, if anything. */
  get firstBox(): Box | undefined {
    return this.regions.base?.ranges.slice(0, this.program.variableCount);
  }

  /** At most the objective at its feasible points, from intervals alone. */
  get firstBound(): number {
    return this.regions.base?.lows[this.program.objective] ?? Infinity;
  }

  /** Infinite unless the objective moves in whole steps. */
  get objectiveStep(): number {
    return this.grid?.step ?? Infinity;
  }

  /** The cutoff to search with. It is lower where the objective can only move in steps. */
  cutoffFor(cutoff: number): number {
    return this.grid?.lower(cutoff) ?? cutoff;
  }

  *examine(region: Region, cutoff: number): Generator<undefined, BoxBounds | undefined> {
    const { propagation, relaxation, regions } = this;
    const bounds: BoxBounds = {
      bound: -Infinity,
      lagrangianBound: -Infinity,
      multipliers: new Float64Array(0),
      objectiveBound: -Infinity,
      x: new Float64Array(this.program.variableCount),
      box: [],
      isFractional: false,
    };
    this.last = { region, bound: NaN };
    relaxation.program.dualBound.isRigorous = this.isRigorous && !this.isHasty;
    let isLeft = regions.enter(region) && (yield* this.tighten(bounds, cutoff, region === ROOT));
    this.splitter.noteGain(region, isLeft ? this.last.bound : Infinity, cutoff);
    if (region === ROOT)
      regions.rebase((isLeft &&= propagation.contract(cutoff, PROPAGATION_ROUNDS)));
    if (!isLeft) return undefined;
    bounds.bound = Math.max(bounds.lagrangianBound, bounds.objectiveBound);
    bounds.box = propagation.box;
    for (let j = 0; j < bounds.x.length; j++) {
      bounds.x[j] = clamp(bounds.x[j] || 0, propagation.lows[j], propagation.highs[j]);
    }
    return bounds;
  }

  split(): Region[] {
    return this.splitter.split(this.last, this.isHasty);
  }

  /** Splits the last box at an integer variable of the caller's choice. */
  splitWhole(variable: number, value: number): Region[] {
    return this.splitter.splitWhole({ ...this.last, fractional: undefined }, variable, value);
  }

  /** Each of these returns false once the box is ruled out. */
  private *tighten(
    bounds: BoxBounds,
    cutoff: number,
    isFirst: boolean,
  ): Generator<undefined, boolean> {
    const { propagation, relaxation, hasIntegers, isNonconvex } = this;
    if (isFirst && hasIntegers && !(yield* findImplications(propagation, relaxation, cutoff)))
      return false;
    for (let pass = 1; pass <= MOST_PASSES; pass++) {
      if (!this.contract(cutoff)) return false;
      const before = propagation.box;
      if (!(yield* this.relax(bounds, cutoff, isFirst))) return false;
      yield;
      if (isFirst && hasIntegers && isNonconvex && pass === 1) {
        if (!(yield* this.probe(cutoff))) return false;
      } else if (bounds.isFractional) {
        const choice = this.integers.choose(cutoff, !this.isHasty && pass < MOST_PASSES);
        if (typeof choice === 'number') this.last.fractional = choice;
        if (choice !== 'narrowed') return choice !== 'empty';
      } else {
        if (this.isHasty || (hasIntegers && !isNonconvex)) break;
        if (!this.expansion.tighten(bounds, cutoff)) return false;
        // The first box goes without, so that a short time limit still gets a bound.
        const isProbed = pass === 1 && !isFirst && this.probingThrottle.isDue();
        if (isProbed && !(yield* this.probe(cutoff))) return false;
        // A split reads the objective's solution, which probing has lost.
        if (!isProbed && shareLeft(before, propagation.box) > WORTHWHILE_SHARE) break;
      }
    }
    return true;
  }

  private contract(cutoff: number): boolean {
    const { propagation } = this;
    this.passes++;
    if (!propagation.contract(cutoff, PROPAGATION_ROUNDS)) return false;
    if (this.curved.every((j) => propagation.ranges[j].isBounded)) return true;
    return closeByGrowth(propagation) && propagation.contract(cutoff, LONG_PROPAGATION_ROUNDS);
  }

  private *relax(
    bounds: BoxBounds,
    cutoff: number,
    isFirst: boolean,
  ): Generator<undefined, boolean> {
    const { relaxation, propagation } = this;
    const { values, program } = relaxation;
    bounds.objectiveBound = propagation.lows[this.program.objective];
    const bound = (this.last.bound = yield* this.rounds.minimize(cutoff, isFirst));
    if (bound >= cutoff) return false;
    bounds.isFractional = this.integers.isFractional(values);
    if (bound >= bounds.lagrangianBound || this.hasIntegers) {
      bounds.lagrangianBound = bound;
      if (!bounds.isFractional) bounds.multipliers = relaxation.constraintMultipliers();
      bounds.x.set(values.subarray(0, bounds.x.length));
    }
    return program.seemsInfeasible || relaxation.narrowByCost(bound, cutoff);
  }

  private *probe(cutoff: number): Generator<undefined, boolean> {
    const { propagation, curved } = this;
    const before = propagation.box;
    const isLeft = yield* this.probing.narrow(cutoff);
    this.probingThrottle.note(
      !isLeft || shareLeft(before, propagation.box) < PROBED_SHARE ** curved.length,
    );
    return isLeft;
  }
}

function curvedVariables({ nodes, variableCount }: FactorableProgram): number[] {
  const isInner = new Uint8Array(nodes.length);
  for (let k = nodes.length - 1; k >= variableCount; k--) {
    if (nodes[k].op !== Op.Sum || isInner[k])
      for (const operand of nodes[k].operands) isInner[operand] = 1;
  }
  return [...isInner.keys()].filter((j) => j < variableCount && isInner[j]);
}

/** Closing an open range counts as leaving none of it. */
function shareLeft(before: Box, after: Box): number {
  return before.reduce(
    (share, { width }, j) => (after[j].width < width ? (share * after[j].width) / width : share),
    1,
  );
}
