import { Interval, ONE, point, ZERO } from '../../interval/interval.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import { roundingError } from '../../interval/rounding.js';
import { Op } from '../../operators/operators.js';
import type { Row } from './simplex.js';

/** Σ factor·node */
export type Combination = readonly (readonly [factor: number, node: number])[];

/** A node as offset + Σ weight·column, with each interval as a middle and a radius. */
interface Expansion {
  readonly offset: number;
  readonly offsetRadius: number;
  readonly terms: readonly { column: number; weight: number; radius: number }[];
}

/**
 * Gives each variable and nonlinear node a coordinate d in [−1, 1], with value middle + radius·d,
 * and writes combinations of nodes in those coordinates. No sum may have a sum as an operand.
 */
export class UnitCoordinates {
  /** The node of each column. Variables come first. */
  readonly nodes: number[] = [];
  readonly middles: Float64Array;
  /** 0 for a column that is fixed or unbounded. */
  readonly radii: Float64Array;
  private readonly expansions: Expansion[];
  private readonly totals: Float64Array;
  private ranges: Box = [];

  constructor(program: FactorableProgram) {
    const columnOf = program.nodes.map(({ op }, k) =>
      op === Op.Sum ? -1 : this.nodes.push(k) - 1,
    );
    this.expansions = program.nodes.map(({ op, operands, weights, constant }, k) => {
      const isSum = op === Op.Sum;
      const { middle: offset, radius: offsetRadius } = isSum ? constant : ZERO;
      const terms = (isSum ? operands : [k]).map((node, e) => {
        const { middle: weight, radius } = isSum ? weights[e] : ONE;
        return { column: columnOf[node], weight, radius };
      });
      return { offset, offsetRadius, terms };
    });
    this.middles = new Float64Array(this.nodes.length);
    this.radii = new Float64Array(this.nodes.length);
    this.totals = new Float64Array(this.nodes.length);
  }

  load(ranges: Box): void {
    this.ranges = this.nodes.map((node) => ranges[node]);
    this.ranges.forEach((range, column) => {
      this.middles[column] = range.isBounded ? range.middle : NaN;
      this.radii[column] = range.isBounded ? range.radius : 0;
    });
  }

  /** A row that holds wherever the combination is at most `limit`, if there is a finite one. */
  row(combination: Combination, limit: number): Row | undefined {
    const { totals, middles, radii } = this;
    const touched: number[] = [];
    let size = Math.abs(limit);
    let operations = 0;
    for (const [factor, node] of combination) {
      if (factor === 0) continue;
      const { offset, offsetRadius, terms } = this.expansions[node];
      limit += Math.abs(factor) * offsetRadius - factor * offset;
      size += Math.abs(factor) * (Math.abs(offset) + offsetRadius);
      operations += 4 * (terms.length + 1);
      for (const { column, weight, radius } of terms) {
        const coefficient = factor * weight;
        const value = Number.isNaN(middles[column])
          ? this.leastFavourable(column, coefficient, Math.abs(weight) > radius)
          : middles[column];
        const reach = Math.abs(factor) * (Math.abs(value) + radii[column]);
        limit += radius * reach - coefficient * value;
        size += (Math.abs(weight) + radius) * reach;
        if (totals[column] === 0) touched.push(column);
        totals[column] += coefficient * radii[column];
      }
    }
    const columns: number[] = [];
    const values: number[] = [];
    for (const column of touched) {
      if (totals[column] === 0) continue;
      columns.push(column);
      values.push(totals[column]);
      totals[column] = 0;
    }
    limit += roundingError(operations, size);
    return Number.isFinite(limit) ? { columns, values, limit } : undefined;
  }

  /** A node's value at a point of the cube. NaN if it rests on an unbounded column. */
  valueAt(node: number, d: Float64Array): number {
    const { offset, terms } = this.expansions[node];
    let value = offset;
    for (const { column, weight } of terms) {
      value += weight * (this.middles[column] + this.radii[column] * d[column]);
    }
    return value;
  }

  /** The values of a bounded column whose coordinate lies in `part`. */
  valuesOf(column: number, part: Interval): Interval {
    return point(this.middles[column]).add(part.scale(this.radii[column]));
  }

  /** The end of an unbounded column at which a term is least. */
  private leastFavourable(column: number, coefficient: number, isSignSure: boolean): number {
    const { lower, upper } = this.ranges[column];
    return !isSignSure || coefficient === 0 ? NaN : coefficient > 0 ? lower : upper;
  }
}

/**
 * The part of [−1, 1] where slope·d is within `margin` of its least value. The margin is at least 0.
 */
export function partWithin(margin: number, slope: number): Interval {
  const reach = point(margin)
    .div(point(Math.abs(slope)))
    .sub(ONE).upper;
  return slope > 0 ? new Interval(-1, reach) : new Interval(-reach, 1);
}
