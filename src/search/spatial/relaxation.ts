import { isCurve } from '../../interval/curves.js';
import { rangeOf, type Enclosure } from '../../interval/enclosure.js';
import { Interval, point, REALS } from '../../interval/interval.js';
import type { Box, FactorableProgram } from '../../interval/program.js';
import { addDown, addUp, roundingError } from '../../interval/rounding.js';
import { Op } from '../../operators/operators.js';
import { UnitCoordinates, partWithin, type Combination } from './unit-coordinates.js';
import { Cuts } from './cuts.js';
import { Simplex, type Row } from './simplex.js';

/** The simplex method is dense, and past this many variables and nonlinear nodes too slow to help. */
const MOST_COLUMNS = 300;
const MOST_CONSTRAINTS = 1000;
/** A curve that misses by less than this share of its range gets no new tangent. */
const NEGLIGIBLE_MISS = 1e-5;
/** A coordinate beyond this is as good as at its end. */
const AT_END = 0.99;

interface LabelledRow extends Row {
  /** The nonlinear node that a cut surrounds, or −1. */
  readonly node: number;
  /** The constraint that the row states, or −1. */
  readonly constraint: number;
  /** Turns the row's multiplier into the constraint's. */
  readonly factor: number;
}

export function canRelax({ nodes, rows }: FactorableProgram): boolean {
  const isSum = (position: number): boolean => nodes[position].op === Op.Sum;
  return (
    rows.length <= MOST_CONSTRAINTS &&
    nodes.filter(({ op }) => op !== Op.Sum).length <= MOST_COLUMNS &&
    nodes.every(({ operands }, k) => !isSum(k) || !operands.some(isSum))
  );
}

/**
 * A linear program that holds every feasible point of a box, with a column for each variable and
 * nonlinear node. Its bounds are worked out afresh from the multipliers, with rounding allowed for.
 */
export class Relaxation {
  readonly coordinates: UnitCoordinates;
  readonly simplex: Simplex;
  private readonly cuts: Cuts;
  private readonly cost: Float64Array;
  private readonly reducedCosts: Float64Array;
  private rows: LabelledRow[] = [];
  /** The minimised combination is at least cost·d + offset. */
  private offset: number = 0;
  private duals: [row: number, multiplier: number][] = [];
  private cutNode: number = -1;

  constructor(private readonly enclosure: Enclosure) {
    this.coordinates = new UnitCoordinates(enclosure.program);
    const size = this.coordinates.nodes.length;
    this.simplex = new Simplex(size);
    this.cuts = new Cuts(enclosure, (combination, limit) => this.add(combination, limit, -1, 0));
    this.cost = new Float64Array(size);
    this.reducedCosts = new Float64Array(size);
  }

  /** Builds the rows from the enclosure's present ranges. */
  load(): void {
    const { ranges, program } = this.enclosure;
    this.coordinates.load(ranges);
    this.rows = [];
    this.cutNode = -1;
    program.rows.forEach((row, i) => {
      const { lower, upper } = program.limits[i];
      if (upper < Infinity) this.add([[1, row]], upper, i, 1);
      if (lower > -Infinity) this.add([[-1, row]], -lower, i, -1);
    });
    for (const node of this.coordinates.nodes) {
      if (node >= program.variableCount) this.cuts.surround((this.cutNode = node));
    }
  }

  /** Keeps only the points whose objective is at most the cutoff. */
  limitObjective(cutoff: number): void {
    this.cutNode = -1;
    this.add([[1, this.enclosure.program.objective]], cutoff, -1, 0);
  }

  /** A lower bound on side·node: ∞ if the box is proved to hold no feasible point. */
  *minimize(node: number, side: number): Generator<undefined, number> {
    const row = this.coordinates.row([[side, node]], 0);
    this.cost.fill(0);
    row?.columns.forEach((column, e) => (this.cost[column] = row.values[e]));
    this.offset = row ? -row.limit : -Infinity;
    this.simplex.start(this.cost);
    return yield* this.resolve();
  }

  /** The same after rows were added. */
  *resolve(): Generator<undefined, number> {
    const { simplex } = this;
    if (!(yield* simplex.solve(this.rows)) && this.combine(simplex.ray(), 0) > 0) return Infinity;
    this.duals = simplex.multipliers();
    const least = this.combine(this.duals, 1);
    return Number.isFinite(least) ? addDown(least, this.offset) : -Infinity;
  }

  /** Adds tangents that cut the solution off. Returns whether there were any. */
  sharpen(): boolean {
    const { program } = this.enclosure;
    const count = this.rows.length;
    this.misses().forEach((miss, column) => {
      const position = (this.cutNode = this.coordinates.nodes[column]);
      const node = program.nodes[position];
      if (!isCurve(node) || !(Math.abs(miss) > NEGLIGIBLE_MISS * this.coordinates.radii[column]))
        return;
      this.cuts.sharpen(position, this.valueOf(node.operands[0]), miss < 0);
    });
    return this.rows.length > count;
  }

  /** Each variable's range, from up to two solves. Nothing if there is no feasible point. */
  *ranges(): Generator<undefined, Box | undefined> {
    const { variableCount } = this.enclosure.program;
    const { vertex } = this.simplex;
    const ends = new Float64Array(2 * variableCount).fill(-Infinity);
    const isReached = new Uint8Array(2 * variableCount);
    for (let k = 0; k < ends.length; k++) {
      if (isReached[k] || this.coordinates.radii[k >> 1] === 0) continue;
      ends[k] = yield* this.minimize(k >> 1, k & 1 ? -1 : 1);
      if (ends[k] === Infinity) return undefined;
      // An end that one solution reaches cannot be moved.
      for (let j = 0; j < variableCount; j++) {
        if (Math.abs(vertex[j]) > AT_END) isReached[2 * j + (vertex[j] > 0 ? 1 : 0)] = 1;
      }
      yield;
    }
    return Array.from(
      { length: variableCount },
      (_, j) => new Interval(ends[2 * j], -ends[2 * j + 1]),
    );
  }

  /** What a column can be where the minimised combination, proved at least `bound`, is at most `cutoff`. */
  allowed(column: number, bound: number, cutoff: number): Interval {
    const margin = addUp(cutoff, -bound);
    const slope = this.reducedCosts[column];
    if (!(2 * Math.abs(slope) > margin)) return REALS;
    return this.coordinates.valuesOf(column, partWithin(margin, slope));
  }

  /** A node's value in the solution. */
  valueOf(node: number): number {
    return this.coordinates.valueAt(node, this.simplex.vertex);
  }

  /** The multiplier of each constraint in the solution. */
  constraintMultipliers(): Float64Array {
    const multipliers = new Float64Array(this.enclosure.program.rows.length);
    for (const [row, multiplier] of this.duals) {
      const { constraint, factor } = this.rows[row];
      if (constraint >= 0) multipliers[constraint] += factor * multiplier;
    }
    return multipliers;
  }

  /** By column: the solution's value less the one that its operands' values would give. */
  misses(): number[] {
    const { nodes, variableCount } = this.enclosure.program;
    const values: Box = nodes.map((_, k) => point(this.valueOf(k)));
    return this.coordinates.nodes.map((k) =>
      k < variableCount ? 0 : values[k].lower - rangeOf(nodes[k], values).middle,
    );
  }

  /** By column: what a unit of its coordinate would be worth, were its own cuts not holding it. */
  forces(): Float64Array {
    const forces = this.cost.slice();
    for (const [row, multiplier] of this.duals) {
      const { columns, values, node } = this.rows[row];
      columns.forEach((column, e) => {
        if (this.coordinates.nodes[column] !== node) forces[column] += multiplier * values[e];
      });
    }
    return forces;
  }

  private add(combination: Combination, given: number, constraint: number, side: number): void {
    const row = this.coordinates.row(combination, given);
    if (!row) return;
    let squares = 0;
    let reach = 0;
    for (const value of row.values) {
      squares += value * value;
      reach += Math.abs(value);
    }
    const scale = 1 / Math.sqrt(squares);
    if (reach <= row.limit || !(scale > 0 && scale < Infinity)) return;
    const limit = scale * row.limit;
    this.rows.push({
      columns: row.columns,
      values: row.values.map((value) => scale * value),
      limit: limit + roundingError(2, scale * reach + Math.abs(limit)),
      node: this.cutNode,
      constraint,
      factor: side * scale,
    });
  }

  /** The least value over the cube of share·cost·d + Σ multiplier·(row − limit), from below. */
  private combine(multipliers: readonly [number, number][], share: 0 | 1): number {
    const { reducedCosts, cost } = this;
    let least = 0;
    let size = 0;
    for (let j = 0; j < cost.length; j++) size += Math.abs((reducedCosts[j] = share * cost[j]));
    for (const [row, multiplier] of multipliers) {
      const { columns, values, limit } = this.rows[row];
      least -= multiplier * limit;
      size += multiplier * Math.abs(limit);
      for (let e = 0; e < columns.length; e++) {
        reducedCosts[columns[e]] += multiplier * values[e];
        size += multiplier * Math.abs(values[e]);
      }
    }
    for (let j = 0; j < cost.length; j++) least -= Math.abs(reducedCosts[j]);
    return least - roundingError(2 * multipliers.length + cost.length, size);
  }
}
