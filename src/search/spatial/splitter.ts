import { Interval } from '../../interval/interval.js';
import type { Propagation } from '../../interval/propagation.js';
import { addDown } from '../../interval/rounding.js';
import { clamp } from '../../problem/vectors.js';
import type { IntegerBranching } from '../integer/integer-branching.js';
import type { Branching } from './branching.js';
import type { Region, Regions } from './regions.js';

/** A box whose only misses are convex is put back whole, for more tangents, at most this many times in a row. */
const MOST_RETURNS = 10;
/** A dive rounds up from this fraction on, since switching a thing on settles more than switching it off. */
const UPWARD_FROM = 0.4;
/** A split of a continuous range is taken to gain this share of what its miss costs. */
const SPATIAL_SHARE = 0.2;

/** How an examination left a box. */
export interface Examined {
  readonly region: Region;
  /** The relaxation's. */
  bound: number;
  /** The best fractional variable to split at, if there is one. */
  fractional?: number;
}

/** Decides between a split at an integer, one of a continuous range, and none, and learns from what each gains. */
export class Splitter {
  constructor(
    private readonly propagation: Propagation,
    private readonly regions: Regions,
    private readonly integers: IntegerBranching,
    private readonly spatial: Branching,
    /** The relaxation's solution. */
    private readonly values: Float64Array,
  ) {}

  split(box: Examined, isHasty: boolean): Region[] {
    const { integers, spatial, regions, values } = this;
    const { fractional, bound } = box;
    if (fractional !== undefined && (isHasty || !this.prefersSpatial(fractional, bound))) {
      return this.splitWhole(box, fractional, values[fractional]);
    }
    const blame = spatial.assess(bound > -Infinity);
    const { returns } = box.region.parent;
    if (blame === 'convex' && returns < MOST_RETURNS)
      return [{ parent: regions.pack(bound, returns + 1) }];
    // With nothing else amiss, an integer that is all but whole has let too much through.
    const choice = blame === 'nonconvex' ? spatial.choose() : undefined;
    const whole = choice ? undefined : integers.leastSettled(values);
    if (whole !== undefined) return this.splitWhole(box, whole, values[whole]);
    const { variable, at } = choice ?? spatial.choose() ?? {};
    if (variable === undefined || at === undefined) return [];
    if (this.propagation.program.isWhole[variable]) return this.splitWhole(box, variable, at);
    const parent = regions.pack(bound, 0);
    const ranges = [new Interval(-Infinity, at), new Interval(at, Infinity)];
    if (values[variable] > at) ranges.reverse();
    return ranges.map((range) => ({ parent, narrowing: { variable, range } }));
  }

  /** Splits between the whole numbers around a value. The part to try first comes first. */
  splitWhole({ bound, fractional }: Examined, variable: number, value: number): Region[] {
    const { lows, highs } = this.propagation;
    const floor = clamp(Math.floor(value), lows[variable], highs[variable] - 1);
    const parent = this.regions.pack(bound, 0);
    // Where doubles are more than 1 apart, the parts share an end.
    const parts = [new Interval(-Infinity, floor), new Interval(addDown(floor, 1), Infinity)].map(
      (range, up) => ({
        parent,
        narrowing: { variable, range },
        move: fractional === variable ? floor + up - value : undefined,
      }),
    );
    return value - floor > UPWARD_FROM ? parts.reverse() : parts;
  }

  /** `reached` is the relaxation's bound, or ∞ if the box was ruled out. */
  noteGain({ parent, narrowing, move }: Region, reached: number, cutoff: number): void {
    if (!narrowing) return;
    const gain = Math.min(reached, cutoff) - parent.objective;
    const share = reached < Infinity ? gain / (cutoff - parent.objective) : 1;
    if (move) this.integers.costs.note(narrowing.variable, move, gain);
    else this.spatial.record.note(narrowing.variable, share);
  }

  /** Whether a nonconvex miss costs the bound far more than a split at this integer is likely to gain. */
  private prefersSpatial(variable: number, bound: number): boolean {
    const { spatial, integers, values } = this;
    if (!spatial.isNonconvex || !(bound > -Infinity)) return false;
    spatial.assess(true);
    const expected = Math.sqrt(integers.costs.expectedScore(variable, values[variable]));
    return SPATIAL_SHARE * spatial.largestCost > expected;
  }
}
