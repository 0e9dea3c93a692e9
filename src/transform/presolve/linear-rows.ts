import type { Problem, SparsePattern } from '../../problem/problem.js';
import { bytes, floats, ints } from '../../wasm/arena.js';
import type { Definitions } from './definitions.js';
import { type Ranges } from './ranges.js';
import { ACCUMULATED_ROUNDING } from '../../verdict/tolerances.js';

/** The golden ratio, whose multiples scatter evenly. */
const SCATTER = 0.6180339887498949;

/** From 0 up to 1. It ignores the columns' order, and their weights, which rounding would disturb. */
export function hashOf(columns: Int32Array, from: number, to: number): number {
  let squares = 0;
  for (let k = from; k < to; k++) squares += columns[k] * columns[k];
  return SCATTER * squares - Math.floor(SCATTER * squares);
}

/** Going by the pattern alone, how many linear rows are short, or have the columns of an earlier one. */
export function countSuspects(problem: Problem): number {
  const { constraintLower, constraintUpper } = problem;
  const { starts, columns } = problem.jacobianPattern;
  const isLinear = problem.structure.linearRows();
  const hashes = floats(isLinear.length);
  let count = 0;
  // @wasm
  for (let row = 0; row < isLinear.length; row++) {
    if (isLinear[row] === 0) continue;
    const longest = constraintLower[row] === constraintUpper[row] ? 2 : 1;
    const hash = hashOf(columns, starts[row], starts[row + 1]);
    const place = Math.floor(hash * hashes.length);
    if (starts[row + 1] - starts[row] <= longest || hashes[place] === hash) count++;
    hashes[place] = hash;
  }
  return count;
}

/** A problem's linear rows, with their numbers. */
export class LinearRows {
  readonly pattern: SparsePattern;
  readonly isLinear: Uint8Array;
  readonly coefficients: Float64Array;
  readonly constants: Float64Array;

  constructor(private readonly problem: Problem) {
    const { starts, columns } = (this.pattern = problem.jacobianPattern);
    const { constraintCount, variableCount } = problem;
    const isLinear = (this.isLinear = problem.structure.linearRows());
    // @wasm
    for (let row = 0; row < constraintCount; row++) {
      for (let e = starts[row]; e < starts[row + 1]; e++) {
        if (columns[e] >= variableCount) isLinear[row] = 0;
      }
    }
    this.coefficients = floats(columns.length);
    this.constants = floats(constraintCount);
  }

  /** A constraint that is switched off reads as 0. */
  load(origin: Float64Array): void {
    this.problem.constraints(origin, this.constants);
    this.problem.jacobian(origin, this.coefficients);
  }
}

/** One linear row in the variables that remain: Σ weights[column] · column + constant. */
export class ReducedRow {
  readonly columns: Int32Array;
  /** By column, and 0 for those that the row lacks. */
  readonly weights: Float64Array;
  length: number = 0;
  constant: number = 0;
  /** Of the terms that make up the constant. */
  size: number = 0;
  private readonly isListed: Uint8Array;

  constructor(columnCount: number) {
    this.columns = ints(columnCount);
    this.weights = floats(columnCount);
    this.isListed = bytes(columnCount);
  }

  read(row: number, rows: LinearRows, definitions: Definitions, bounds: Ranges): void {
    const { starts, columns } = rows.pattern;
    for (; this.length > 0;) this.weights[this.columns[--this.length]] = 0;
    this.constant = rows.constants[row];
    this.size = Math.abs(this.constant);
    for (let e = starts[row]; e < starts[row + 1]; e++) {
      const root = definitions.rootOf(columns[e]);
      const weight = rows.coefficients[e] * definitions.factor;
      this.addConstant(rows.coefficients[e] * definitions.offset);
      if (bounds.lower[root] === bounds.upper[root]) this.addConstant(weight * bounds.lower[root]);
      else this.addTerm(root, weight);
    }
    this.dropZeros();
  }

  private addConstant(term: number): void {
    this.constant += term;
    this.size += Math.abs(term);
  }

  private addTerm(column: number, weight: number): void {
    if (this.isListed[column] === 0) this.columns[this.length++] = column;
    this.isListed[column] = 1;
    const total = this.weights[column] + weight;
    this.weights[column] = Math.abs(total) <= ACCUMULATED_ROUNDING * Math.abs(weight) ? 0 : total;
  }

  private dropZeros(): void {
    const listed = this.length;
    this.length = 0;
    for (let k = 0; k < listed; k++) {
      const column = this.columns[k];
      this.isListed[column] = 0;
      if (this.weights[column] !== 0) this.columns[this.length++] = column;
    }
  }
}
