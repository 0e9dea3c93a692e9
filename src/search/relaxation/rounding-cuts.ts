import { Row, type Ends } from '../../simplex/row.js';
import { RowSum } from './row-sum.js';

/** A right-hand side this near a whole number gives a cut with wild coefficients. */
const LEAST_FRACTION = 0.001;
/** A term that can move a combination by less than this share of its largest weight is folded into its limit. */
const NARROW = 1e-11;
/** The same for a finished cut, whose small weights would trouble the simplex method. */
const SLIGHT = 1e-6;
/** The least distance from the solution, in the columns' units, at which a cut is worth a row. */
const LEAST_DEPTH = 1e-4;
/** A value this near an end is at it. */
export const NEAR = 1e-6;
const MOST_DIVISORS = 8;
const HALVINGS = [2, 4, 8];
/** Covers the rounding of the few operations that make one weight. */
const ROUNDED = 8 * Number.EPSILON;
/** What looking at one term costs, in the simplex method's units of work. */
const TERM_WORK = 12;

export type Combination = readonly (readonly [multiplier: number, row: Row])[];

/** The columns of a linear program, and their values in its solution. */
export interface CutSpace extends Ends {
  readonly isWhole: Uint8Array;
  readonly values: Float64Array;
  /** If false, a weight that has cancelled to rounding is 0, even on an open range. */
  readonly isRigorous: boolean;
}

/** weight·t, where t = side·(source − end) lies between 0 and `range`. */
interface Term {
  weight: number;
  /** How far the true weight may be from that. */
  readonly doubt: number;
  readonly source: number | Row;
  side: number;
  end: number;
  readonly range: number;
  readonly isWhole: boolean;
  /** t in the solution. */
  value: number;
  readonly unit: number;
}

/** Σ terms ≤ limit + doubt */
interface Base {
  readonly terms: Term[];
  limit: number;
  doubt: number;
}

export interface DeepCut {
  readonly cut: Row;
  readonly depth: number;
}

/**
 * Complemented mixed-integer rounding of a combination of rows, after Marchand and Wolsey. Gomory's cuts
 * are those of the tableau's rows. Every rounding error goes into the cut's limit or its radii.
 */
export class RoundingCuts {
  work: number = 0;
  private readonly sum: RowSum;

  constructor(private readonly space: CutSpace) {
    this.sum = new RowSum(space.lows.length);
  }

  /** `boundOf` may give a row such as x ≤ 100·open, to measure a continuous column from. */
  from(
    combination: Combination,
    boundOf: (column: number, weight: number) => Row | undefined,
  ): DeepCut | undefined {
    const base = this.measureFromEnds(combination, boundOf);
    const factor = base && this.chooseFactor(base);
    return factor ? this.tidy(this.round(base, factor)) : undefined;
  }

  private measureFromEnds(
    combination: Combination,
    boundOf: (column: number, weight: number) => Row | undefined,
  ): Base | undefined {
    const { sum } = this;
    const { lows, highs, values, isWhole, isRigorous } = this.space;
    const terms: Term[] = [];
    sum.clear();
    for (const part of combination) this.takeRow(part[0], part[1], terms);
    let largest = 0;
    for (let k = sum.count - 1; k >= 0; k--) {
      const j = sum.columns[k];
      largest = Math.max(largest, Math.abs(sum.weights[j]) * this.unitOf(j));
      const row = isWhole[j] || sum.hasCancelled(j) ? undefined : boundOf(j, sum.weights[j]);
      if (row) this.takeRow(-sum.weights[j] / row.values[row.columns.indexOf(j)], row, terms);
    }
    this.work += 4 * TERM_WORK * sum.count;
    for (let k = 0; k < sum.count; k++) {
      const j = sum.columns[k];
      const weight = sum.weights[j];
      const doubt = sum.doubtOf(j);
      const range = highs[j] - lows[j];
      if ((Math.abs(weight) + doubt) * range < NARROW * largest) sum.fold(j, lows[j], highs[j]);
      else if (isRigorous || !sum.hasCancelled(j)) {
        const side = values[j] - lows[j] <= highs[j] - values[j] ? 1 : -1;
        const end = side > 0 ? lows[j] : highs[j];
        if (!Number.isFinite(end)) return undefined;
        sum.fold(j, end, end);
        terms.push({
          weight: side * weight,
          doubt,
          source: j,
          side,
          end,
          range,
          isWhole: isWhole[j] === 1 && Number.isInteger(end),
          value: side * (values[j] - end),
          unit: this.unitOf(j),
        });
      }
    }
    return { terms, limit: -sum.constant, doubt: sum.constantDoubt };
  }

  /** Adds a row as an equation, with a term for its slack. */
  private takeRow(multiplier: number, row: Row, terms: Term[]): void {
    const { values, isWhole } = this.space;
    const { columns, lower, upper } = row;
    const value = row.valueAt(values);
    const isEquality = upper - lower <= NARROW * Math.abs(value);
    const side = (isEquality ? multiplier < 0 : value - lower < upper - value) ? 1 : -1;
    const end = side > 0 ? lower : upper;
    this.sum.addRow(multiplier, row, end);
    this.work += TERM_WORK * columns.length;
    if (isEquality) return;
    let squares = 0;
    let isSlackWhole = Number.isInteger(end) && !row.radii;
    for (let e = 0; e < columns.length; e++) {
      squares += (row.values[e] * this.unitOf(columns[e])) ** 2;
      isSlackWhole &&= isWhole[columns[e]] === 1 && Number.isInteger(row.values[e]);
    }
    terms.push({
      weight: -side * multiplier,
      doubt: 0,
      source: row,
      side,
      end,
      range: Infinity,
      isWhole: isSlackWhole,
      value: side * (value - end),
      unit: Math.sqrt(squares),
    });
  }

  /** Also measures terms from their other ends, where that deepens the cut. It is 0 if there is no cut. */
  private chooseFactor(base: Base): number {
    const inside = base.terms.filter(({ isWhole, value }) => isWhole && value > NEAR);
    const sizes = [...new Set(inside.map(({ weight }) => Math.abs(weight)))];
    let best = { factor: 0, depth: 0 };
    const improves = (factor: number): boolean => {
      const depth = depthOf(base, factor);
      this.work += TERM_WORK * base.terms.length;
      if (!(depth > best.depth + NARROW)) return false;
      best = { factor, depth };
      return true;
    };
    for (const size of sizes.slice(0, MOST_DIVISORS)) improves(1 / size);
    const { factor } = best;
    if (factor === 0) return 0;
    for (const times of HALVINGS) improves(times * factor);
    for (const term of inside.filter(({ range }) => Number.isSafeInteger(range))) {
      complement(base, term);
      if (!improves(best.factor)) complement(base, term);
    }
    return best.factor;
  }

  private round({ terms, limit, doubt }: Base, factor: number): RowSum {
    const { sum } = this;
    const scaledLimit = factor * (limit + doubt) + ROUNDED * factor * (Math.abs(limit) + doubt);
    const floor = Math.floor(scaledLimit);
    const fraction = Math.min(1, scaledLimit - floor + Number.EPSILON);
    sum.clear();
    sum.shift(-floor);
    for (const term of terms) {
      const { weight, source, side, end, isWhole } = term;
      const error = factor * term.doubt + ROUNDED * (factor * Math.abs(weight) + Number(isWhole));
      const nearest = roundedWeight(factor * weight, fraction, isWhole);
      // Rounding is steepest on its ramps, and a weight that is clear of them is exact.
      const isExact = roundedWeight(factor * weight - error, fraction, isWhole) === nearest;
      const rounded =
        isExact && Number.isInteger(nearest) ? nearest : nearest - (2 * error) / (1 - fraction);
      if (rounded === 0) continue;
      if (source instanceof Row) sum.addRow(side * rounded, source, end);
      else sum.addColumn(side * rounded, source, end);
    }
    return sum;
  }

  private tidy(sum: RowSum): DeepCut | undefined {
    const { lows, highs, values, isRigorous } = this.space;
    const all = Array.from(sum.columns.subarray(0, sum.count));
    const squares = all.reduce((total, j) => total + (sum.weights[j] * this.unitOf(j)) ** 2, 0);
    const length = Math.sqrt(squares);
    const columns = all.filter((j) => {
      const reach = (Math.abs(sum.weights[j]) + sum.doubtOf(j)) * (highs[j] - lows[j]);
      if (reach >= SLIGHT * length) return isRigorous || !sum.hasCancelled(j);
      if (reach > 0 || lows[j] === highs[j]) sum.fold(j, lows[j], highs[j]);
      return false;
    });
    const weights = columns.map((j) => sum.weights[j]);
    const radii = isRigorous ? columns.map((j) => sum.doubtOf(j)) : undefined;
    const cut = new Row(columns, weights, -Infinity, sum.constantDoubt - sum.constant, radii);
    const depth = cut.missAt(values) / length;
    this.work += 4 * TERM_WORK * all.length;
    return depth > LEAST_DEPTH && depth < Infinity ? { cut, depth } : undefined;
  }

  /** The step in which a column's distances are measured. */
  private unitOf(column: number): number {
    const { lows, highs, values, isWhole } = this.space;
    if (isWhole[column]) return 1;
    return Math.min(highs[column] - lows[column], Math.max(1, Math.abs(values[column])));
  }
}

function complement(base: Base, term: Term): void {
  const change = term.weight * term.range;
  base.doubt += term.doubt * term.range + ROUNDED * (Math.abs(change) + Math.abs(base.limit));
  base.limit -= change;
  term.end += term.side * term.range;
  term.side = -term.side;
  term.weight = -term.weight;
  term.value = term.range - term.value;
}

/** The weight of a term in the cut of an inequality whose limit has this fractional part. */
function roundedWeight(weight: number, fraction: number, isWhole: boolean): number {
  if (!isWhole) return Math.min(0, weight) / (1 - fraction);
  const whole = Math.floor(weight);
  return whole + Math.max(0, weight - whole - fraction) / (1 - fraction);
}

/** How far the solution lies beyond the cut that `round` would give, roughly. */
function depthOf({ terms, limit, doubt }: Base, factor: number): number {
  const scaledLimit = factor * (limit + doubt);
  const fraction = scaledLimit - Math.floor(scaledLimit);
  if (!(fraction > LEAST_FRACTION && fraction < 1 - LEAST_FRACTION)) return 0;
  let miss = -Math.floor(scaledLimit);
  let squares = 0;
  for (let k = 0; k < terms.length; k++) {
    const { weight, isWhole, value, unit } = terms[k];
    const rounded = roundedWeight(factor * weight, fraction, isWhole);
    miss += rounded * value;
    if (value > NEAR || !isWhole) squares += (rounded * unit) ** 2;
  }
  return miss / Math.sqrt(squares);
}
