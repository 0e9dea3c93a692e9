import { Interval, ONE, point } from '../../interval/interval.js';
import type { Propagation } from '../../interval/propagation.js';
import { Row } from '../../simplex/row.js';
import { Inequality, weightOf } from './inequality.js';

/** A right-hand side this near a whole number gives a cut with wild coefficients. */
const LEAST_FRACTION = 0.01;
/** Limits this close, relatively, are an equality's. */
const NARROW = 1e-9;
/** A term that can move a cut by less than this share of the largest is folded into its limit. */
const SLIGHT = 1e-6;
/** The least distance from the solution, in units of the columns' ranges, at which a cut is worth a row. */
const LEAST_DEPTH = 1e-4;
const MOST_DIVISORS = 6;
const HALVINGS = [1, 2, 4];

export type Combination = readonly (readonly [multiplier: number, row: Row])[];

/** weight·t, where t = side·(source − end) is at least 0. */
interface Term {
  readonly weight: number;
  readonly source: number | Row;
  readonly side: number;
  readonly end: number;
  readonly isWhole: boolean;
  /** t in the solution. */
  readonly value: number;
}

export interface DeepCut {
  readonly cut: Row;
  readonly depth: number;
}

/** Mixed-integer rounding of a combination of rows, in interval arithmetic. Gomory's cuts are those of the tableau's. */
export class RoundingCuts {
  constructor(
    private readonly propagation: Propagation,
    private readonly values: Float64Array,
  ) {}

  from(combination: Combination): DeepCut | undefined {
    const base = this.measureFromEnds(combination);
    if (!base) return undefined;
    const { terms, limit } = base;
    const inside = terms.filter(({ isWhole, value }) => isWhole && value > LEAST_FRACTION);
    const sizes = [...new Set(inside.map(({ weight }) => Math.abs(weight)))].slice(
      0,
      MOST_DIVISORS,
    );
    let best = { factor: 0, depth: 0 };
    for (const factor of sizes.flatMap((size) => HALVINGS.map((times) => times / size))) {
      const depth = depthOf(terms, limit, factor);
      if (depth > best.depth) best = { factor, depth };
    }
    return best.depth > 0 ? this.tidy(round(terms, limit, best.factor)) : undefined;
  }

  /** Σ terms ≤ limit */
  private measureFromEnds(combination: Combination): { terms: Term[]; limit: number } | undefined {
    const { values } = this;
    const { ranges, program } = this.propagation;
    const sum = new Inequality();
    const terms: Term[] = [];
    for (const [multiplier, row] of combination) {
      const value = row.valueAt(values);
      const isEquality = row.upper - row.lower <= NARROW * Math.max(1, Math.abs(value));
      const side = (isEquality ? multiplier < 0 : value - row.lower < row.upper - value) ? 1 : -1;
      const end = side > 0 ? row.lower : row.upper;
      row.columns.forEach((column, e) => sum.add(weightOf(row, e).scale(multiplier), column));
      sum.shift(point(end).scale(-multiplier));
      if (isEquality) continue;
      const isWhole =
        Number.isInteger(end) &&
        !row.radii &&
        row.columns.every(
          (column, e) => program.isWhole[column] && Number.isInteger(row.values[e]),
        );
      terms.push({
        weight: -side * multiplier,
        source: row,
        side,
        end,
        isWhole,
        value: side * (value - end),
      });
    }
    for (const [column, weight] of sum.terms) {
      const range = ranges[column];
      const change = weight.mul(range);
      if (change.width < NARROW) {
        sum.shift(change);
        continue;
      }
      const side = values[column] - range.lower <= range.upper - values[column] ? 1 : -1;
      const end = side > 0 ? range.lower : range.upper;
      if (!Number.isFinite(end)) return undefined;
      sum.shift(weight.scale(end));
      const isWhole = program.isWhole[column] === 1 && Number.isInteger(end);
      terms.push({
        weight: weight.scale(side).lower,
        source: column,
        side,
        end,
        isWhole,
        value: side * (values[column] - end),
      });
    }
    return sum.constant.isBounded ? { terms, limit: -sum.constant.lower } : undefined;
  }

  private tidy(cut: Inequality): DeepCut | undefined {
    const { values } = this;
    const { ranges } = this.propagation;
    const reachOf = ([column, { magnitude }]: [number, Interval]): number =>
      magnitude *
      Math.min(ranges[column].width, Math.max(1, Math.abs(values[column])) / LEAST_FRACTION);
    const reaches = [...cut.terms].map(reachOf);
    const length = Math.sqrt(reaches.reduce((total, reach) => total + reach * reach, 0));
    for (const [column, weight] of cut.terms) {
      const change = weight.mul(ranges[column]);
      if (!(change.width < SLIGHT * length)) continue;
      cut.shift(change).terms.delete(column);
    }
    const row = cut.toRow();
    const depth = row ? (row.valueAt(values) - row.upper) / length : 0;
    return row && depth > LEAST_DEPTH ? { cut: row, depth } : undefined;
  }
}

/** How far the solution lies beyond the cut that `round` would give, roughly. */
function depthOf(terms: readonly Term[], limit: number, factor: number): number {
  const floor = Math.floor(factor * limit);
  const fraction = factor * limit - floor;
  if (!(fraction > LEAST_FRACTION && fraction < 1 - LEAST_FRACTION)) return 0;
  let miss = -floor;
  let squares = 0;
  for (const { weight, isWhole, value } of terms) {
    const scaled = factor * weight;
    const whole = isWhole ? Math.floor(scaled) : 0;
    const rounded =
      whole +
      (isWhole ? Math.max(0, scaled - whole - fraction) : Math.min(0, scaled)) / (1 - fraction);
    miss += rounded * value;
    squares += rounded * rounded;
  }
  return miss / Math.sqrt(squares);
}

function round(terms: readonly Term[], limit: number, factor: number): Inequality {
  const scaledLimit = point(limit).scale(factor).upper;
  const floor = Math.floor(scaledLimit);
  const fraction = point(scaledLimit).sub(point(floor));
  const cut = new Inequality(point(-floor));
  for (const { weight, source, side, end, isWhole } of terms) {
    const scaled = point(weight).scale(factor).lower;
    const whole = point(isWhole ? Math.floor(scaled) : 0);
    const rest = isWhole
      ? Math.max(0, point(scaled).sub(whole).sub(fraction).lower)
      : Math.min(0, scaled);
    const rounded = side * whole.add(point(rest).div(ONE.sub(fraction))).lower;
    if (rounded === 0) continue;
    cut.shift(point(end).scale(-rounded));
    if (source instanceof Row)
      source.columns.forEach((column, e) => cut.add(weightOf(source, e).scale(rounded), column));
    else cut.add(point(rounded), source);
  }
  return cut;
}
