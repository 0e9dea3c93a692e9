import type { Expression } from '../../expression/expression.js';
import { linearCombination } from '../../expression/reductions.js';
import type { Variable } from '../../expression/symbols.js';
import { REALS, type Interval } from '../../interval/interval.js';
import type { Snapshot } from '../../model/snapshot.js';
import { NO_BOUND } from '../../problem/problem.js';
import { join } from '../../problem/vectors.js';
import { Additions } from './additions.js';
import type { Comparison, Disjunction, DisjunctiveModel, Selection } from './disjunctive-model.js';
import { impliedRanges } from './implied-ranges.js';

/** In units of its comparison. A smaller M is rounding, and would upset the scaling, so it gets no row. */
const SMALLEST_M = 1e-9;
/** With a larger one, a binary that is whole to a solver's tolerance lets too much through. Its disjunction is left open. */
const LARGEST_M = 1e4;

/** The limits that each alternative sets on one expression. Where it sets none, that of the expression's range stands. A side that none narrows is absent. */
interface Limits {
  readonly body: Expression;
  lower?: number[];
  upper?: number[];
  isUnsafe?: boolean;
}

/** A disjunction that binaries cannot stand for, and the expression in it that has no finite range. */
export interface OpenDisjunction {
  readonly position: number;
  readonly body: Expression;
}

/**
 * Gives each alternative a binary zₖ, and holds each compared expression between Σ lowerₖ·zₖ and Σ upperₖ·zₖ.
 * For alternatives on one expression that is their convex hull. Otherwise it is a big M, from the expression's range.
 */
export class BinaryFormulation {
  readonly snapshot: Snapshot;
  readonly open: OpenDisjunction[] = [];
  /** The disjunction and alternative of each added binary. */
  private readonly binaries: [disjunction: number, alternative: number][] = [];
  private readonly additions: Additions;
  private readonly integers: ReadonlySet<number>;

  /** It may leave out points whose minimised objective is above the cutoff. Where `sizeOf` tells a comparison's usual size, only a safe M is used. */
  constructor(
    private readonly model: DisjunctiveModel,
    cutoff: number = Infinity,
    private readonly sizeOf: (comparison: Comparison) => number = (): number => 0,
  ) {
    this.additions = new Additions(model.snapshot);
    this.integers = new Set(model.snapshot.integers);
    const ranges = impliedRanges(model, cutoff);
    model.disjunctions.forEach((disjunction, position) => {
      const all = this.limitsOf(disjunction, ranges);
      const open = all.find((limits) => !ranges.has(limits.body) || isOpen(limits));
      if (open) this.open.push({ position, body: open.body });
      else this.addRows(disjunction, position, all);
    });
    const isUnchanged = this.open.length === model.disjunctions.length;
    this.snapshot = isUnchanged ? model.snapshot : this.additions.finish();
  }

  /** A point of the disjunctive model, followed by the binaries of that selection. */
  forward(x: Float64Array, selection: Selection): Float64Array {
    return join(
      x,
      this.binaries.map(([d, k]) => Number(selection[d] === k)),
    );
  }

  private limitsOf({ alternatives }: Disjunction, ranges: Map<Expression, Interval>): Limits[] {
    const byBody = new Map<Expression, Limits>();
    alternatives.forEach((comparisons, k) => {
      for (const comparison of comparisons) {
        const body = this.model.bodyOf(comparison);
        const { lower, upper } = ranges.get(body) ?? REALS;
        const limits = byBody.get(body) ?? { body };
        const size = this.sizeOf(comparison);
        const [below, above] = [comparison.lower - lower, upper - comparison.upper];
        if (size > 0 && (below > LARGEST_M * size || above > LARGEST_M * size))
          limits.isUnsafe = true;
        if (below > SMALLEST_M * size) {
          const ends = (limits.lower ??= alternatives.map(() => lower));
          ends[k] = Math.max(ends[k], comparison.lower);
        }
        if (above > SMALLEST_M * size) {
          const ends = (limits.upper ??= alternatives.map(() => upper));
          ends[k] = Math.min(ends[k], comparison.upper);
        }
        byBody.set(body, limits);
      }
    });
    return [...byBody.values()];
  }

  private addRows(disjunction: Disjunction, position: number, all: readonly Limits[]): void {
    const { additions } = this;
    const { name, alternatives } = disjunction;
    const own = alternatives.length === 2 ? this.ownBinary(alternatives) : undefined;
    const addBinary = (k: number): Variable => {
      this.binaries.push([position, k]);
      return additions.addVariable(`${name}:is${k}`, 0, 1, 'binary');
    };
    const binaries = own
      ? [own.binary]
      : alternatives.length === 2
        ? [addBinary(1)]
        : alternatives.map((_, k) => addBinary(k));
    if (alternatives.length !== 2)
      additions.addRow(name, linearCombination(binaries, undefined, 0), 1, 1);
    // Measuring from the first alternative keeps an offset out of the coefficients.
    const addRow = (
      body: Expression,
      given: number[],
      hasLower: boolean,
      hasUpper: boolean,
    ): void => {
      const ends = own?.isReversed ? given.toReversed() : given;
      const weights = ends.slice(-binaries.length).map((end) => ends[0] - end);
      const used = [...weights.keys()].filter((k) => weights[k] !== 0);
      const row = linearCombination(
        [body, ...used.map((k) => binaries[k])],
        [1, ...used.map((k) => weights[k])],
        0,
      );
      additions.addRow(name, row, hasLower ? ends[0] : -Infinity, hasUpper ? ends[0] : Infinity);
    };
    for (const { body, lower, upper } of all) {
      if (body === own?.binary && own.isAlone) continue;
      const isEquality = lower?.every((end, k) => end === upper?.[k]) ?? false;
      if (lower) addRow(body, lower, true, isEquality);
      if (upper && !isEquality) addRow(body, upper, false, true);
    }
  }

  /** If one of two alternatives only fixes a binary of the user's, that binary says which is imposed. */
  private ownBinary(
    alternatives: Disjunction['alternatives'],
  ): { binary: Variable; isReversed: boolean; isAlone: boolean } | undefined {
    const { lower, upper, definition } = this.model.snapshot;
    const allows = (comparison: Comparison, value: number): boolean =>
      comparison.lower <= value && value <= comparison.upper;
    for (const [k, [first, ...others]] of alternatives.entries()) {
      const { isBound, index } = first;
      const isBinary =
        isBound && this.integers.has(index) && lower[index] >= 0 && upper[index] <= 1;
      if (!isBinary || others.length > 0 || allows(first, 0) === allows(first, 1)) continue;
      return {
        binary: definition.variables[index],
        isReversed: allows(first, 1) === (k === 0),
        isAlone: !alternatives[1 - k].some((other) => other.isBound && other.index === index),
      };
    }
    return undefined;
  }
}

function isOpen({ lower = [], upper = [], isUnsafe }: Limits): boolean {
  return isUnsafe || [...lower, ...upper].some((end) => !(Math.abs(end) < NO_BOUND));
}
