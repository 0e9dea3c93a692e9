import { isSquare } from '../../interval/curves.js';
import { point, type Interval } from '../../interval/interval.js';
import type { Propagation } from '../../interval/propagation.js';
import { Op } from '../../operators/operators.js';
import type { Row } from '../../simplex/row.js';
import { Inequality, weightOf } from './inequality.js';

/** Keeps a scan of all the pairs about as cheap as a solve. */
const MOST_TERMS = 20_000;
/** A cut has to be missed by this share of its terms. */
const LEAST_MISS = 1e-5;
const UNKNOWN = -1;

/** A row, a node to multiply it by, and for each of its terms the node that is that product. */
interface Pair {
  readonly row: Row;
  readonly factor: number;
  readonly products: readonly number[];
}

/**
 * Sherali and Adams's cuts: a row's room times a node's distance from an end is at least 0, and that
 * is linear in the products which the model has anyway. McCormick's cuts stand in for the others.
 */
export class RowProducts {
  readonly pairs: Pair[] = [];
  termCount: number = 0;

  constructor(
    private readonly propagation: Propagation,
    rows: readonly Row[],
  ) {
    const partners = partnersOf(propagation);
    const { lows, highs, program } = propagation;
    const isBinary = (node: number): boolean =>
      program.isWhole[node] === 1 && lows[node] === 0 && highs[node] === 1;
    for (const row of rows) {
      const counts = new Map<number, number>();
      for (const column of row.columns) {
        for (const factor of partners.get(column)?.keys() ?? [])
          counts.set(factor, (counts.get(factor) ?? 0) + 1);
      }
      for (const [factor, count] of counts) {
        if (count < 2 || 2 * count < row.columns.length || this.termCount > MOST_TERMS) continue;
        const products = row.columns.map(
          (column) =>
            partners.get(column)?.get(factor) ??
            (column === factor && isBinary(factor) ? factor : UNKNOWN),
        );
        this.pairs.push({ row, factor, products });
        this.termCount += products.length;
      }
    }
  }

  /** Up to `most` cuts that these values miss, the deepest first. */
  separate(values: Float64Array, most: number): Row[] {
    const { lows, highs } = this.propagation;
    const found: [miss: number, pair: Pair, rowSide: number, factorSide: number][] = [];
    for (const pair of this.pairs) {
      const { factor } = pair;
      if (!(lows[factor] < values[factor] && values[factor] < highs[factor])) continue;
      for (let corner = 0; corner < 4; corner++) {
        const rowSide = corner & 1 ? 1 : -1;
        const factorSide = corner & 2 ? 1 : -1;
        const miss = this.missOf(pair, rowSide, factorSide, values);
        if (miss > LEAST_MISS) found.push([miss, pair, rowSide, factorSide]);
      }
    }
    return found
      .sort((a, b) => b[0] - a[0])
      .slice(0, most)
      .flatMap(
        ([, pair, rowSide, factorSide]) => this.cut(pair, rowSide, factorSide, values) ?? [],
      );
  }

  /** Of rowSide·(row − limit)·factorSide·(factor − end) ≤ 0, as a share of its terms. */
  private missOf(
    { row, factor, products }: Pair,
    rowSide: number,
    factorSide: number,
    values: Float64Array,
  ): number {
    const { lows, highs } = this.propagation;
    const limit = rowSide > 0 ? row.upper : row.lower;
    const end = factorSide > 0 ? lows[factor] : highs[factor];
    if (!Number.isFinite(limit + end)) return 0;
    const x = values[factor];
    let total = -limit * (x - end);
    let size = Math.abs(total);
    for (let e = 0; e < products.length; e++) {
      const column = row.columns[e];
      let product = products[e] === UNKNOWN ? NaN : values[products[e]];
      if (products[e] === UNKNOWN) {
        const [a, b] = this.corner(factor, column, rowSide * factorSide * row.values[e], values);
        product = a * values[column] + b * x - a * b;
      }
      const term = row.values[e] * (product - end * values[column]);
      total += term;
      size += Math.abs(term);
    }
    return (
      (rowSide * factorSide * total) / (size + LEAST_MISS * Math.abs(limit * end) + LEAST_MISS)
    );
  }

  private cut(
    { row, factor, products }: Pair,
    rowSide: number,
    factorSide: number,
    values: Float64Array,
  ): Row | undefined {
    const { lows, highs } = this.propagation;
    const side = rowSide * factorSide;
    const limit = point(side * (rowSide > 0 ? row.upper : row.lower));
    const end = factorSide > 0 ? lows[factor] : highs[factor];
    const cut = new Inequality(limit.scale(end)).add(limit.neg(), factor);
    for (const [e, column] of row.columns.entries()) {
      const weight: Interval = weightOf(row, e).scale(side);
      cut.add(weight.scale(-end), column);
      if (products[e] !== UNKNOWN) cut.add(weight, products[e]);
      else if (weight.has(0)) return undefined;
      else {
        const [a, b] = this.corner(factor, column, weight.lower, values);
        cut
          .add(weight.scale(a), column)
          .add(weight.scale(b), factor)
          .shift(weight.scale(-a).scale(b));
      }
    }
    return cut.toRow();
  }

  /** The ends of two nodes whose McCormick plane bounds sign·product from below most tightly. */
  private corner(
    first: number,
    second: number,
    sign: number,
    values: Float64Array,
  ): [number, number] {
    const { lows, highs } = this.propagation;
    const [near, far] = sign > 0 ? [lows[second], highs[second]] : [highs[second], lows[second]];
    const atLow = Math.abs((values[first] - lows[first]) * (values[second] - near));
    const atHigh = Math.abs((values[first] - highs[first]) * (values[second] - far));
    return atLow <= atHigh || Number.isNaN(atHigh) ? [lows[first], near] : [highs[first], far];
  }
}

/** By node and then by partner, the node that is their product. */
function partnersOf({ program }: Propagation): Map<number, Map<number, number>> {
  const partners = new Map<number, Map<number, number>>();
  const link = (a: number, b: number, product: number): void =>
    void partners.set(a, (partners.get(a) ?? new Map<number, number>()).set(b, product));
  program.nodes.forEach((node, k) => {
    const { op, operands } = node;
    if (!program.isRequired[k] || !(isSquare(node) || op === Op.Mul || op === Op.Div)) return;
    const [a, b = a] = operands;
    const [left, product] = op === Op.Div ? [k, a] : [a, k];
    link(left, b, product);
    link(b, left, product);
  });
  return partners;
}
