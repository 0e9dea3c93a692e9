import { Interval, point, ZERO } from '../../interval/interval.js';
import { Row } from '../../simplex/row.js';

/** Builds constant + Σ weight·node ≤ 0 in interval arithmetic. It holds for some numbers within those intervals. */
export class Inequality {
  readonly terms: Map<number, Interval> = new Map();

  constructor(public constant: Interval = ZERO) {}

  add(weight: Interval, node: number): this {
    const total = this.terms.get(node)?.add(weight) ?? weight;
    if (total.isZero) this.terms.delete(node);
    else this.terms.set(node, total);
    return this;
  }

  shift(amount: Interval): this {
    this.constant = this.constant.add(amount);
    return this;
  }

  /** Nothing if a number is not finite. */
  toRow(): Row | undefined {
    const weights = [...this.terms.values()];
    if (!Number.isFinite(this.constant.lower) || !weights.every(({ isBounded }) => isBounded)) {
      return undefined;
    }
    return rowOf([...this.terms.keys()], weights, -Infinity, -this.constant.lower);
  }
}

export function rowOf(
  nodes: readonly number[],
  weights: readonly Interval[],
  lower: number,
  upper: number,
): Row {
  const radii = weights.every(({ isPoint }) => isPoint)
    ? undefined
    : weights.map(({ radius }) => radius);
  return new Row(
    nodes.slice(),
    weights.map(({ middle }) => middle),
    lower,
    upper,
    radii,
  );
}

/** The interval that holds a row's true coefficient. */
export function weightOf({ values, radii }: Row, entry: number): Interval {
  const value = point(values[entry]);
  return radii?.[entry] ? value.add(new Interval(-radii[entry], radii[entry])) : value;
}
