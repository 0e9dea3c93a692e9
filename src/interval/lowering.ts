import { Op, type Operation } from '../operators/operators.js';
import { constantForm, loneTerm, nodeForm, type Form, type NodePool } from './forms.js';
import { ONE, point, type Interval } from './interval.js';
import { enclose } from './operations.js';
import { Special } from './partials.js';
import { holdsWholeNumber, isWhole } from './powers.js';

const MINUS_ONE: Interval = point(-1);
/** Coefficients that agree to this share are in proportion. What is left over is kept all the same. */
const SLIGHT = 1e-9;

/**
 * Turns operations on forms into forms, in the shapes that give the tightest bounds. Each rewrite
 * has the same value wherever the original is defined.
 */
export class Lowering {
  constructor(private readonly pool: NodePool) {}

  apply(op: Operation, operands: readonly Form[]): Form {
    const [a, b, c] = operands;
    if (op === Op.Select && isConstant(a) && a.offset.isPoint) return a.offset.isZero ? c : b;
    if (operands.every(isConstant)) {
      const value = enclose(op, a.offset, b?.offset, c?.offset);
      return value.isBounded ? constantForm(value) : this.plain(op, operands);
    }
    switch (op) {
      case Op.Detach:
        return a;
      case Op.Neg:
        return this.scale(MINUS_ONE, a);
      case Op.Add:
      case Op.Sub:
        return this.pool.combine([
          [ONE, a],
          [op === Op.Add ? ONE : MINUS_ONE, b],
        ]);
      case Op.Mul:
        return this.product(a, b);
      case Op.Div:
        return this.quotient(a, b);
      case Op.Pow:
        return this.power(a, b);
      case Op.Log:
        return this.logarithm(a);
      case Op.Sqrt:
        return this.power(a, constantForm(point(0.5)));
      case Op.Min: {
        const negated = operands.map((operand) => this.scale(MINUS_ONE, operand));
        return this.scale(MINUS_ONE, this.plain(Op.Max, negated));
      }
      default:
        return this.plain(op, operands);
    }
  }

  scale(weight: Interval, form: Form): Form {
    return this.pool.combine([[weight, form]]);
  }

  /** Joins the products that share a logarithm: a·log u + b·log u is (a + b)·log u. */
  collect(form: Form): Form {
    const { pool } = this;
    const terms = new Map(form.terms);
    const cofactors = new Map<number, [Interval, Form][]>();
    for (const [node, weight] of form.terms) {
      const { op, operands } = pool.nodes[node];
      const at = op === Op.Mul ? operands.findIndex((k) => pool.nodes[k].op === Op.Log) : -1;
      if (at < 0) continue;
      terms.delete(node);
      if (!cofactors.has(operands[at])) cofactors.set(operands[at], []);
      cofactors.get(operands[at])?.push([weight, pool.formOf(operands[1 - at])]);
    }
    if (cofactors.size === 0) return form;
    const products = [...cofactors].map(
      ([log, parts]) => [ONE, this.product(pool.combine(parts), nodeForm(log))] as const,
    );
    return pool.combine([[ONE, { offset: form.offset, terms }], ...products]);
  }

  private plain(op: Operation, operands: readonly Form[]): Form {
    const nodes = operands.map((operand) => this.pool.nodeOf(operand));
    return nodeForm(this.pool.make(op, nodes));
  }

  private product(a: Form, b: Form): Form {
    return this.splitEntropy(a, b) ?? this.splitEntropy(b, a) ?? this.plainProduct(a, b);
  }

  private plainProduct(a: Form, b: Form): Form {
    if (isConstant(a)) return this.scale(a.offset, b);
    if (isConstant(b)) return this.scale(b.offset, a);
    const [left, leftWeight] = this.factor(a);
    const [right, rightWeight] = this.factor(b);
    const [leftBase, leftCount] = this.asPower(left);
    const [rightBase, rightCount] = this.asPower(right);
    const node =
      leftBase === rightBase
        ? this.pool.make(Special.Power, [leftBase], leftCount.add(rightCount))
        : this.pool.make(Op.Mul, [Math.min(left, right), Math.max(left, right)]);
    return nodeForm(node, leftWeight.mul(rightWeight));
  }

  /** (k·u + e)·(w·log u + rest) is k·w·(u log u) + w·e·log u + (k·u + e)·rest. */
  private splitEntropy(a: Form, b: Form): Form | undefined {
    const { pool } = this;
    for (const [node, weight] of b.terms) {
      const { op, operands } = pool.nodes[node];
      if (op !== Op.Log) continue;
      const multiple = this.asMultiple(a, pool.formOf(operands[0]));
      if (!multiple) continue;
      const terms = new Map(b.terms);
      terms.delete(node);
      return pool.combine([
        [weight.mul(multiple.ratio), nodeForm(pool.make(Special.Entropy, [operands[0]]))],
        [weight, this.plainProduct(multiple.excess, nodeForm(node))],
        [ONE, this.product(a, { offset: b.offset, terms })],
      ]);
    }
    return undefined;
  }

  /** form = ratio·base + excess, if the excess is no more than rounded data would leave. */
  private asMultiple(form: Form, base: Form): { ratio: Interval; excess: Form } | undefined {
    if (form.terms.size !== base.terms.size || isConstant(base)) return undefined;
    const [[node, weight]] = base.terms;
    const leading = form.terms.get(node);
    if (!leading || weight.has(0)) return undefined;
    const ratio = weight.isWithin(ONE) ? leading : point(leading.middle / weight.middle);
    if (!ratio.isBounded) return undefined;
    const { offset, terms } = this.pool.combine([
      [ONE, form],
      [ratio.neg(), base],
    ]);
    const excess = { offset, terms: new Map([...terms].filter(([, rest]) => !rest.isZero)) };
    const isSlight = ({ magnitude }: Interval): boolean => magnitude <= SLIGHT * leading.magnitude;
    return [excess.offset, ...excess.terms.values()].every(isSlight)
      ? { ratio, excess }
      : undefined;
  }

  /** log(a/b) is log a − log b where both are positive, and then like terms can cancel. */
  private logarithm(form: Form): Form {
    const { pool } = this;
    const [node, weight] = this.factor(form);
    const { op, operands } = pool.nodes[node];
    const isPositive = (operand: number): boolean => pool.ranges[operand].lower > 0;
    if (op !== Op.Div || !weight.isWithin(ONE) || !operands.every(isPositive)) {
      return this.plain(Op.Log, [form]);
    }
    const [above, below] = operands.map((operand) => nodeForm(pool.make(Op.Log, [operand])));
    return this.apply(Op.Sub, [above, below]);
  }

  private quotient(a: Form, b: Form): Form {
    if (isConstant(b)) {
      return b.offset.has(0) ? this.plain(Op.Div, [a, b]) : this.scale(ONE.div(b.offset), a);
    }
    if (isConstant(a)) return this.scale(a.offset, this.power(b, constantForm(MINUS_ONE)));
    const [numerator, weight] = this.factor(a);
    return nodeForm(this.pool.make(Op.Div, [numerator, this.pool.nodeOf(b)]), weight);
  }

  private power(base: Form, exponent: Form): Form {
    if (isConstant(base) && base.offset.lower > 0) {
      return this.plain(Op.Exp, [this.scale(enclose(Op.Log, base.offset), exponent)]);
    }
    const { offset } = exponent;
    if (!isConstant(exponent) || (holdsWholeNumber(offset) && !offset.isPoint)) {
      return this.plain(Op.Pow, [base, exponent]);
    }
    if (offset.isZero) return constantForm(ONE);
    if (offset.isWithin(ONE)) return base;
    return nodeForm(this.pool.make(Special.Power, [this.pool.nodeOf(base)], offset));
  }

  /** A form as a node times a constant. */
  private factor(form: Form): [number, Interval] {
    return loneTerm(form) ?? [this.pool.nodeOf(form), ONE];
  }

  /** A node as a base and a whole exponent above 0. */
  private asPower(node: number): [number, Interval] {
    const { op, operands, constant } = this.pool.nodes[node];
    const isPower = op === Special.Power && isWhole(constant) && constant.lower > 0;
    return isPower ? [operands[0], constant] : [node, ONE];
  }
}

function isConstant(form: Form): boolean {
  return form.terms.size === 0;
}
