import { Op } from '../operators/operators.js';
import { constantForm, nodeForm, type Form, type NodePool } from './forms.js';
import { Interval, NON_NEGATIVE, ONE, point, ZERO } from './interval.js';
import { monomialOf, type Monomial } from './monomials.js';
import { isWhole } from './powers.js';
import { pressureBelow, type Pressure } from './pressure.js';
import { asSquares } from './squares.js';

/** Products of binaries are linearised exactly. Squares are added only if each has this many partners. */
const DENSE_PARTNERS = 8;

/** Bounds what writing out a long sum in each row that shares it may cost. */
const MOST_COPIED_TERMS = 200_000;

export interface LimitedForm {
  readonly form: Form;
  readonly limit: Interval;
}

/** Rewrites a row into the shapes whose relaxations are tightest. What it gives holds wherever the row does. */
export class Reformulation {
  /** Rows that those given imply. */
  readonly implied: LimitedForm[] = [];
  private room: number = MOST_COPIED_TERMS;

  constructor(
    private readonly pool: NodePool,
    private readonly isBinary: (node: number) => boolean,
  ) {}

  rewrite({ form: given, limit }: LimitedForm, pressure: Pressure): LimitedForm {
    const { pool } = this;
    const flat = this.flat(given);
    if ([...flat.terms.keys()].every((node) => pool.nodes[node].op === Op.Variable))
      return { form: flat, limit };
    const form = this.flat(this.withExponentials(flat));
    this.implied.push(...this.withoutDenominators({ form, limit }));
    for (const side of [1, -1]) {
      const own = pressureBelow(side);
      if (!(pressure & own)) continue;
      let isReplacement = pressure === own;
      const squares = asSquares(pool, scaled(form, side), (bases, count) => {
        if (!bases.every(this.isBinary)) return true;
        const isDense = 2 * count >= DENSE_PARTNERS * bases.length;
        isReplacement &&= !isDense;
        return isDense;
      });
      if (!squares) continue;
      const row = {
        form: scaled(this.flat(squares), side),
        limit:
          side === 1 ? new Interval(-Infinity, limit.upper) : new Interval(limit.lower, Infinity),
      };
      if (isReplacement) return row;
      if (row.limit.lower > -Infinity || row.limit.upper < Infinity) this.implied.push(row);
    }
    return { form, limit };
  }

  /** A row of ratios times its common denominator, where that leaves only products of two. Those have tighter envelopes. */
  private withoutDenominators({ form, limit }: LimitedForm): LimitedForm[] {
    const { pool } = this;
    const terms = [...form.terms].map(([node, weight]) => ({
      weight,
      monomial: monomialOf(pool.nodes, node),
    }));
    const below = new Set(
      terms.flatMap(({ monomial }) =>
        [...monomial].flatMap(([base, { upper }]) => (upper < 0 ? [base] : [])),
      ),
    );
    const side = limit.lower === -Infinity ? 1 : -1;
    const end = point(side > 0 ? limit.upper : limit.lower);
    const isSuited =
      below.size === 2 && end.isBounded && [...below].every((base) => pool.ranges[base].lower > 0);
    if (!isSuited) return [];
    const parts: [Interval, Form][] = [];
    for (const { weight, monomial } of [
      ...terms,
      { weight: form.offset.sub(end), monomial: new Map() as Monomial },
    ]) {
      for (const base of below) monomial.set(base, ONE.add(monomial.get(base) ?? ZERO));
      const factors = [...monomial].filter(([, exponent]) => !exponent.isZero);
      if (factors.length > 2 || !factors.every(([, exponent]) => exponent.isWithin(ONE))) return [];
      const [a, b] = factors.map(([base]) => base).sort((x, y) => x - y);
      parts.push([
        weight,
        a === undefined
          ? constantForm(ONE)
          : pool.formOf(b === undefined ? a : pool.make(Op.Mul, [a, b])),
      ]);
    }
    return [{ form: pool.combine(parts), limit: NON_NEGATIVE.scale(-side) }];
  }

  /** Writes out the long sums that have entered a form as one node each. */
  private flat(form: Form): Form {
    const { nodes } = this.pool;
    const terms = new Map<number, Interval>();
    const waiting = [...form.terms];
    let { offset } = form;
    for (const [node, weight] of waiting) {
      const { op, operands, weights, constant } = nodes[node];
      if (op !== Op.Sum || (this.room -= operands.length) < 0) {
        terms.set(node, terms.get(node)?.add(weight) ?? weight);
        continue;
      }
      offset = offset.add(weight.mul(constant));
      operands.forEach((operand, e) => waiting.push([operand, weight.mul(weights[e])]));
    }
    return { offset, terms };
  }

  /**
   * Π xᵃ is exp Σ a·log x. That is convex in every step if each a is below 0, and a long product has
   * one wide gap that way in place of one for each factor.
   */
  private withExponentials(form: Form): Form {
    const { pool } = this;
    const parts = [...form.terms].map(([node, weight]): [Interval, Form] => {
      const factors = [...monomialOf(pool.nodes, node)];
      const isExponential = (base: number): boolean => pool.nodes[base].op === Op.Exp;
      const isSuited =
        (factors.length > 1 && factors.every(([base]) => isExponential(base))) ||
        (factors.every(([base]) => pool.ranges[base].lower > 0) &&
          ((factors.length > 1 && factors.every(([, exponent]) => exponent.upper < 0)) ||
            factors.filter(([, exponent]) => !isWhole(exponent)).length > 2));
      if (!isSuited) return [weight, nodeForm(node)];
      const logarithms = factors.map(([base, exponent]): [Interval, Form] => [
        exponent,
        isExponential(base)
          ? pool.formOf(pool.nodes[base].operands[0])
          : nodeForm(pool.make(Op.Log, [base])),
      ]);
      return [weight, nodeForm(pool.make(Op.Exp, [pool.nodeOf(pool.combine(logarithms))]))];
    });
    return pool.combine(parts, form.offset);
  }
}

function scaled({ offset, terms }: Form, factor: number): Form {
  return {
    offset: offset.scale(factor),
    terms: new Map([...terms].map(([node, weight]) => [node, weight.scale(factor)])),
  };
}
