import { Op } from '../operators/operators.js';
import { nodeForm, type Form, type NodePool } from './forms.js';
import { Interval, point, ZERO } from './interval.js';
import { monomialOf } from './monomials.js';
import { isWhole } from './powers.js';
import { Pressure } from './pressure.js';
import { asSquares } from './squares.js';

/** Products of binaries are linearised exactly. Squares are added only if each has this many partners. */
const DENSE_PARTNERS = 8;

export interface LimitedForm {
  readonly form: Form;
  readonly limit: Interval;
}

/** Rewrites a row into the shapes whose relaxations are tightest. What it gives holds wherever the row does. */
export class Reformulation {
  /** Rows that those given imply. */
  readonly implied: LimitedForm[] = [];

  constructor(
    private readonly pool: NodePool,
    private readonly isBinary: (node: number) => boolean,
  ) {}

  rewrite({ form: given, limit }: LimitedForm, pressure: Pressure): LimitedForm {
    const { pool } = this;
    const form = this.withExponentials(given);
    for (const side of [1, -1]) {
      const own = side === 1 ? Pressure.Down : Pressure.Up;
      if (!(pressure & own)) continue;
      let isReplacement = pressure === own;
      const squares = asSquares(pool, pool.combine([[point(side), form]]), (bases, count) => {
        if (!bases.every(this.isBinary)) return true;
        const isDense = 2 * count >= DENSE_PARTNERS * bases.length;
        isReplacement &&= !isDense;
        return isDense;
      });
      if (!squares) continue;
      const row = {
        form: pool.combine([[point(side), squares]]),
        limit:
          side === 1 ? new Interval(-Infinity, limit.upper) : new Interval(limit.lower, Infinity),
      };
      if (isReplacement) return row;
      if (row.limit.lower > -Infinity || row.limit.upper < Infinity) this.implied.push(row);
    }
    return { form, limit };
  }

  /**
   * Π xᵃ is exp Σ a·log x. That is convex in every step if each a is below 0, and a long product has
   * one wide gap that way in place of one for each factor.
   */
  private withExponentials(form: Form): Form {
    const { pool } = this;
    const parts = [...form.terms].map(([node, weight]): [Interval, Form] => {
      const factors = [...monomialOf(pool.nodes, node)];
      const isSuited =
        factors.every(([base]) => pool.ranges[base].lower > 0) &&
        ((factors.length > 1 && factors.every(([, exponent]) => exponent.upper < 0)) ||
          factors.filter(([, exponent]) => !isWhole(exponent)).length > 2);
      if (!isSuited) return [weight, nodeForm(node)];
      const terms = new Map(
        factors.map(([base, exponent]) => [pool.make(Op.Log, [base]), exponent]),
      );
      return [weight, nodeForm(pool.make(Op.Exp, [pool.nodeOf({ offset: ZERO, terms })]))];
    });
    return pool.combine(parts, form.offset);
  }
}
