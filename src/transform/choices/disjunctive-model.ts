import { evaluateExpressions } from '../../compile/evaluate.js';
import type { Expression } from '../../expression/expression.js';
import type { Snapshot } from '../../model/snapshot.js';
import { placeTotals } from '../../model/unroll.js';
import { clamp, join, withinBounds } from '../../problem/vectors.js';

/** lower ≤ a variable or a row ≤ upper. The row is off until the comparison is imposed. */
export interface Comparison {
  readonly isBound: boolean;
  /** Of the variable or row. */
  readonly index: number;
  readonly lower: number;
  readonly upper: number;
}

/** At least one alternative holds, with all of its comparisons. */
export interface Disjunction {
  /** What the user calls it. */
  readonly name: string;
  readonly alternatives: readonly (readonly Comparison[])[];
  /** The `either` or `implies` that it came from, whose multiplier is the sum of its comparisons'. */
  readonly constraint?: number;
  /** Whether it is a complementarity: one of two variables rests on a bound. */
  readonly isPair?: boolean;
}

/** The alternative that is imposed for each disjunction, or `UNDECIDED`. */
export type Selection = Int32Array;
export const UNDECIDED = -1;

/** A model with no choices in it, and beside it the disjunctions that make it the user's again. */
export class DisjunctiveModel {
  constructor(
    /** It begins with the user's variables and rows. No comparison is imposed. */
    readonly snapshot: Snapshot,
    readonly disjunctions: readonly Disjunction[],
    /** The value of each added variable at a feasible point, as a formula of the user's. */
    readonly meanings: readonly Expression[],
  ) {}

  bodyOf({ isBound, index }: Comparison): Expression {
    const { variables, constraints } = this.snapshot.definition;
    return isBound ? variables[index] : constraints[index].body;
  }

  /** The user's point, followed by the added variables. */
  forward(x: ArrayLike<number>): Float64Array {
    const { snapshot, meanings } = this;
    const own = withinBounds(
      snapshot,
      join(
        Float64Array.from(x),
        meanings.map(() => 0),
      ),
    );
    const values = evaluateExpressions(
      placeTotals(snapshot.definition, meanings),
      own,
      snapshot.parameters,
    );
    values.forEach((value, k) => {
      const j = x.length + k;
      if (Number.isFinite(value)) own[j] = clamp(value, snapshot.lower[j], snapshot.upper[j]);
    });
    return own;
  }

  /** This model, or one that extends it, with those alternatives. Absent if their bounds leave no point. */
  impose(selection: Selection, base: Snapshot = this.snapshot): Snapshot | undefined {
    const [lower, upper, off] = [base.lower.slice(), base.upper.slice(), new Set(base.off)];
    for (const [d, { alternatives }] of this.disjunctions.entries()) {
      for (const comparison of alternatives[selection[d]] ?? []) {
        const { isBound, index } = comparison;
        if (!isBound) {
          off.delete(index);
          continue;
        }
        lower[index] = Math.max(lower[index], comparison.lower);
        upper[index] = Math.min(upper[index], comparison.upper);
        if (lower[index] > upper[index]) return undefined;
      }
    }
    return { ...base, lower, upper, off: off.size === base.off.length ? base.off : [...off] };
  }
}
