import { Interval } from '../../interval/interval.js';
import type { Findings, Propagation } from '../../interval/propagation.js';
import type { Legacy, Relaxation } from '../relaxation/relaxation.js';

/** What the parts of one box share. */
export interface Parent {
  /** A node and its two ends, for each that differs from the first box. */
  readonly ends: readonly number[];
  readonly legacy: Legacy | undefined;
  /** The relaxation's bound. */
  readonly objective: number;
  /** How often in a row this box has been put back whole. */
  readonly returns: number;
}

/** A waiting box: its parent's, with at most one range narrowed. */
export interface Region {
  readonly parent: Parent;
  readonly narrowing?: { readonly variable: number; readonly range: Interval };
  /** For an integer variable, the step from the parent's solution to that range. */
  readonly move?: number;
}

/** The first box. Examining it strengthens every box that is examined later. */
export const ROOT: Region = { parent: { ends: [], legacy: undefined, objective: NaN, returns: 0 } };

/** Under V8: a node with its region and its parent, and a cut, which is mostly shared with other nodes. */
const REGION_BYTES = 700;
const CUT_BYTES = 100;

/** A parent counts in full for each part, since the other has often been examined. */
export function bytesOf({ parent: { ends, legacy } }: Region): number {
  const inherited = legacy ? legacy.sides.length + CUT_BYTES * legacy.cuts.length : 0;
  return REGION_BYTES + Float64Array.BYTES_PER_ELEMENT * ends.length + inherited;
}

/** The part of the first box in which these variables have these values. */
export function regionWith(variables: readonly number[], x: ArrayLike<number>): Region {
  return { parent: { ...ROOT.parent, ends: variables.flatMap((j) => [j, x[j], x[j]]) } };
}

/** Moves boxes between their waiting form and the propagation and relaxation that work on them. */
export class Regions {
  /** What is known of the first box. Absent once that is ruled out. */
  base: Findings | undefined;
  private baseLegacy: Legacy | undefined;
  /** The box that is still in place, so that its parts need no loading. */
  private held: Parent | undefined;

  /** `splittable` lists the nodes whose ranges a split may narrow. */
  constructor(
    private readonly propagation: Propagation,
    private readonly relaxation: Relaxation,
    private readonly splittable: readonly number[],
  ) {}

  /** Makes the box in place the first. */
  rebase(isLeft: boolean): void {
    this.base = isLeft ? this.propagation.save() : undefined;
    this.baseLegacy = this.relaxation.bequeath();
  }

  /** Returns false if loading already shows the box to be empty. */
  enter({ parent, narrowing }: Region): boolean {
    const { propagation, base, held } = this;
    const { ends, legacy = this.baseLegacy } = parent;
    this.held = undefined;
    if (!base || !legacy) return false;
    if (parent !== held) {
      propagation.restore(base);
      this.relaxation.inherit(legacy);
      for (let k = 0; k < ends.length; k += 3) {
        if (!propagation.narrow(ends[k], new Interval(ends[k + 1], ends[k + 2]))) return false;
      }
    }
    return !narrowing || propagation.narrow(narrowing.variable, narrowing.range);
  }

  /** The box in place, as a parent. */
  pack(objective: number, returns: number): Parent {
    const { lows, highs } = this.propagation;
    const base = this.base as Findings;
    const ends: number[] = [];
    for (const j of this.splittable) {
      if (lows[j] !== base.lows[j] || highs[j] !== base.highs[j]) ends.push(j, lows[j], highs[j]);
    }
    // A copy has no spare room.
    return (this.held = {
      ends: ends.slice(),
      legacy: this.relaxation.bequeath(),
      objective,
      returns,
    });
  }
}
