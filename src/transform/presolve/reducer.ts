import type { Problem } from '../../problem/problem.js';
import { floats, ints } from '../../wasm/arena.js';
import { Definitions, NONE } from './definitions.js';
import { hashOf, LinearRows, ReducedRow } from './linear-rows.js';
import { DISJOINT, Ranges, Side } from './ranges.js';
import { ACCUMULATED_ROUNDING } from '../../verdict/tolerances.js';
import { Rule, Steps } from './steps.js';

/** A chain that runs against the order of the rows gives up one link in each pass, and is left. */
const MOST_PASSES = 10;
/** With a larger constant, in either variable's units, a definition's rounding would exceed 1e-12. */
const LARGEST_OFFSET = 1e4;

/** Finds the linear rows that a problem can do without. A row that cannot hold stays, for the solver to name. */
export class Reducer {
  readonly rows: LinearRows;
  readonly definitions: Definitions;
  readonly bounds: Ranges;
  readonly limits: Ranges;
  readonly steps: Steps;
  private readonly row: ReducedRow;
  private readonly other: ReducedRow;
  /** Rows by the hash of their direction, one in each place. */
  private readonly table: Int32Array;
  private readonly origin: Float64Array;

  /** With `takesBoundsOnly`, it removes nothing but inequalities on one variable. */
  constructor(
    private readonly problem: Problem,
    private readonly takesBoundsOnly: boolean = false,
  ) {
    const { variableCount, constraintCount } = problem;
    this.rows = new LinearRows(problem);
    this.definitions = new Definitions(variableCount);
    this.bounds = new Ranges(variableCount);
    this.limits = new Ranges(constraintCount);
    this.steps = new Steps(constraintCount);
    this.row = new ReducedRow(variableCount);
    this.other = new ReducedRow(variableCount);
    this.table = ints(4 * constraintCount + 1);
    this.origin = floats(variableCount);
  }

  /** Starts over from the problem's present numbers. */
  reduce(): void {
    const { problem, steps } = this;
    this.definitions.reset();
    this.bounds.reset(problem.lower, problem.upper);
    this.limits.reset(problem.constraintLower, problem.constraintUpper);
    steps.reset();
    this.rows.load(this.origin);
    for (let pass = 0, before = NONE; pass < MOST_PASSES && steps.count > before; pass++) {
      before = steps.count;
      this.table.fill(NONE);
      this.passOverRows();
    }
  }

  private passOverRows(): void {
    const { row, steps, limits } = this;
    // @wasm
    for (let i = 0; i < steps.isRemoved.length; i++) {
      if (this.rows.isLinear[i] === 0 || steps.isRemoved[i] === 1) continue;
      row.read(i, this.rows, this.definitions, this.bounds);
      if (this.takesBoundsOnly && (row.length !== 1 || limits.lower[i] === limits.upper[i]))
        continue;
      if (row.length === 0) this.removeConstant(i);
      else if (row.length === 1) this.removeBound(i);
      else if (row.length === 2 && limits.lower[i] === limits.upper[i]) this.removeDefinition(i);
      if (row.length > 1 && steps.isRemoved[i] === 0) this.removeDuplicate(i);
    }
  }

  private removeConstant(i: number): void {
    const { row, limits } = this;
    const missed = Math.max(limits.lower[i] - row.constant, row.constant - limits.upper[i]);
    if (missed <= ACCUMULATED_ROUNDING * row.size)
      this.steps.add(Rule.Constant, i, 0, 0, Side.Neither);
  }

  private removeBound(i: number): void {
    const { row, limits } = this;
    const j = row.columns[0];
    const weight = row.weights[j];
    const sides = this.bounds.tighten(j, weight, row.constant, limits.lower[i], limits.upper[i]);
    if (sides !== DISJOINT) this.steps.add(Rule.Bound, i, j, weight, sides);
  }

  private removeDefinition(i: number): void {
    const { row, bounds, definitions, steps } = this;
    const isFirstKept = definitions.sizes[row.columns[0]] >= definitions.sizes[row.columns[1]];
    const parent = row.columns[isFirstKept ? 0 : 1];
    const child = row.columns[isFirstKept ? 1 : 0];
    const factor = -row.weights[parent] / row.weights[child];
    const offset = (this.limits.lower[i] - row.constant) / row.weights[child];
    if (!(Math.abs(offset) <= LARGEST_OFFSET * Math.min(1, Math.abs(factor)))) return;
    const sides = bounds.tighten(parent, factor, offset, bounds.lower[child], bounds.upper[child]);
    if (sides === DISJOINT) return;
    definitions.define(child, parent, factor, offset);
    steps.defined[steps.count] = child;
    steps.add(Rule.Definition, i, parent, row.weights[parent], sides);
  }

  private removeDuplicate(i: number): void {
    const { row, other, limits, table } = this;
    const place = Math.floor(hashOf(row.columns, 0, row.length) * table.length);
    const heir = table[place];
    table[place] = i;
    if (heir === NONE) return;
    other.read(heir, this.rows, this.definitions, this.bounds);
    const ratio = row.weights[row.columns[0]] / other.weights[row.columns[0]];
    if (other.length !== row.length || !this.isMultiple(ratio)) return;
    const offset = row.constant - ratio * other.constant;
    const sides = limits.tighten(heir, ratio, offset, limits.lower[i], limits.upper[i]);
    if (sides === DISJOINT) return;
    table[place] = heir;
    this.steps.add(Rule.Duplicate, i, heir, ratio, sides);
  }

  private isMultiple(ratio: number): boolean {
    const { row, other } = this;
    for (let k = 0; k < row.length; k++) {
      const weight = row.weights[row.columns[k]];
      const difference = weight - ratio * other.weights[row.columns[k]];
      if (!(Math.abs(difference) <= ACCUMULATED_ROUNDING * Math.abs(weight))) return false;
    }
    return true;
  }
}
