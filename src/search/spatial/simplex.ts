import { maximumNorm } from '../../problem/vectors.js';

/** Σ values[k]·d[columns[k]] ≤ limit */
export interface Row {
  readonly columns: readonly number[];
  readonly values: readonly number[];
  readonly limit: number;
}

/** Rows have unit length, so these are distances in the cube. */
const FEASIBILITY = 1e-10;
const SMALLEST_PIVOT = 1e-9;
/** Costs are nudged by this share of the largest, so that zero multipliers do not cause cycles. */
const PERTURBATION = 1e-11;
/** Solves take two or three for each column, so one that takes this many is cycling. */
const PIVOTS_PER_COLUMN = 10;
/** A few milliseconds' worth at the largest size. */
const PIVOTS_PER_PAUSE = 32;

/**
 * The dual simplex method over the cube [−1, 1]ⁿ. It holds n constraints active and keeps their
 * matrix's inverse, so rows can be added between solves. It need not be accurate: whatever
 * multipliers it leaves give a true bound.
 */
export class Simplex {
  readonly vertex: Float64Array;
  /** Arithmetic done so far, roughly. */
  work: number = 0;
  /** A row's index, or −1 for a face of the cube. */
  private readonly active: Int32Array;
  private readonly duals: Float64Array;
  /** Edge k leaves active constraint k at unit rate and keeps the others. */
  private readonly edges: Float64Array;
  private readonly rates: Float64Array;
  private costScale: number = 1;
  /** The row that could not be met, after a solve that failed. */
  private blocked: number = -1;

  constructor(private readonly size: number) {
    this.vertex = new Float64Array(size);
    this.active = new Int32Array(size);
    this.duals = new Float64Array(size);
    this.edges = new Float64Array(size * size);
    this.rates = new Float64Array(size);
  }

  /** Goes to the corner of the cube that has the least cost. */
  start(cost: Float64Array): void {
    const { size, vertex, duals, edges } = this;
    this.costScale = maximumNorm(cost) || 1;
    this.active.fill(-1);
    edges.fill(0);
    for (let j = 0; j < size; j++) {
      edges[j * size + j] = vertex[j] = cost[j] > 0 ? -1 : 1;
      duals[j] = Math.abs(cost[j]) / this.costScale + PERTURBATION * (1 + j / size);
    }
  }

  /** Returns false if the rows appear to have no point in common. */
  *solve(rows: readonly Row[]): Generator<undefined, boolean> {
    for (let pivots = 0; pivots <= PIVOTS_PER_COLUMN * this.size; pivots++) {
      const violation = this.findViolated(rows);
      if (violation <= FEASIBILITY) break;
      const leaving = this.ratioTest();
      if (leaving < 0) return false;
      this.pivot(leaving, violation);
      if (pivots % PIVOTS_PER_PAUSE === PIVOTS_PER_PAUSE - 1) yield;
    }
    return true;
  }

  /** The multipliers of the active rows. */
  multipliers(): [row: number, multiplier: number][] {
    return this.listActive(this.duals, this.costScale);
  }

  /** After a solve that failed: multipliers whose combination of rows no point meets. */
  ray(): [row: number, multiplier: number][] {
    const ray = this.listActive(this.rates, -1);
    if (this.blocked >= 0) ray.push([this.blocked, 1]);
    return ray;
  }

  private listActive(values: Float64Array, factor: number): [number, number][] {
    const list: [number, number][] = [];
    for (let k = 0; k < this.size; k++) {
      const multiplier = factor * values[k];
      if (this.active[k] >= 0 && multiplier > 0) list.push([this.active[k], multiplier]);
    }
    return list;
  }

  /** Picks the most violated constraint, and measures its rate along each edge. */
  private findViolated(rows: readonly Row[]): number {
    const { size, vertex, edges, rates } = this;
    let worst = FEASIBILITY;
    let face = -1;
    this.blocked = -1;
    for (let j = 0; j < size; j++) {
      const violation = Math.abs(vertex[j]) - 1;
      if (violation > worst) {
        worst = violation;
        face = j;
      }
    }
    for (let i = 0; i < rows.length; i++) {
      const { columns, values, limit } = rows[i];
      let violation = -limit;
      for (let e = 0; e < columns.length; e++) violation += values[e] * vertex[columns[e]];
      if (violation > worst) {
        worst = violation;
        this.blocked = i;
      }
    }
    if (worst === FEASIBILITY) return 0;
    const { columns, values } =
      this.blocked >= 0
        ? rows[this.blocked]
        : { columns: [face], values: [Math.sign(vertex[face])] };
    for (let k = 0; k < size; k++) {
      let rate = 0;
      for (let e = 0; e < columns.length; e++) rate += values[e] * edges[k * size + columns[e]];
      rates[k] = rate;
    }
    this.work += 3 * rows.length + size * columns.length;
    return worst;
  }

  /** Harris's two passes: the largest pivot among those whose multiplier reaches 0 about first. */
  private ratioTest(): number {
    const { size, rates, duals } = this;
    let reach = Infinity;
    for (let k = 0; k < size; k++) {
      if (rates[k] > SMALLEST_PIVOT) reach = Math.min(reach, (duals[k] + PERTURBATION) / rates[k]);
    }
    let leaving = -1;
    let largest = SMALLEST_PIVOT;
    for (let k = 0; k < size; k++) {
      if (rates[k] > largest && duals[k] <= reach * rates[k]) {
        largest = rates[k];
        leaving = k;
      }
    }
    return leaving;
  }

  private pivot(leaving: number, violation: number): void {
    const { size, vertex, edges, rates, duals } = this;
    const pivot = rates[leaving];
    const step = duals[leaving] / pivot;
    const from = leaving * size;
    for (let j = 0; j < size; j++) {
      edges[from + j] /= pivot;
      vertex[j] -= violation * edges[from + j];
    }
    for (let k = 0; k < size; k++) {
      const rate = rates[k];
      if (rate === 0 || k === leaving) continue;
      duals[k] = Math.max(0, duals[k] - step * rate);
      for (let j = 0, to = k * size; j < size; j++) edges[to + j] -= rate * edges[from + j];
      this.work += size;
    }
    duals[leaving] = step;
    this.active[leaving] = this.blocked;
  }
}
