import { Basis } from './basis.js';
import { NEGLIGIBLE } from './eta-file.js';
import type { Matrix } from './matrix.js';
import { ListedVector } from './vectors.js';

/** Where a variable is. */
export enum Side {
  Lower = -1,
  Basic = 0,
  Upper = 1,
  /** Not basic, and with no bound to rest on. */
  Free = 2,
}

/** The problem is scaled, so these are shares of a variable's range and of the largest cost. */
export const FEASIBILITY = 2e-10;
export const OPTIMALITY = 1e-10;
export const SMALLEST_PIVOT = 1e-11;
/** A pivot that comes out this differently from its row and its column shows that the factors are worn. */
const PIVOT_AGREEMENT = 1e-6;

/**
 * A basic solution of: minimise cost·x with A·x + slacks = 0, and bounds on both. The slacks follow
 * the columns in every array.
 */
export class Tableau {
  readonly cost: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly x: Float64Array;
  readonly reducedCosts: Float64Array;
  readonly sides: Int8Array;
  readonly basis: Basis;
  /** The last row of the basis's inverse that was asked for, and its product with [A I]. */
  readonly inverseRow: Float64Array;
  readonly row: ListedVector;
  /** The last column that was asked for, solved with the basis. */
  readonly column: Float64Array;
  /** Room for a ratio test. */
  readonly candidates: Int32Array;
  /** Arithmetic done so far, roughly. */
  work: number = 0;

  constructor(
    readonly matrix: Matrix,
    readonly capacity: number,
  ) {
    this.cost = new Float64Array(capacity);
    this.lower = new Float64Array(capacity);
    this.upper = new Float64Array(capacity);
    this.x = new Float64Array(capacity);
    this.reducedCosts = new Float64Array(capacity);
    this.sides = new Int8Array(capacity);
    this.basis = new Basis(matrix, capacity);
    this.inverseRow = new Float64Array(capacity);
    this.row = new ListedVector(capacity);
    this.candidates = new Int32Array(capacity);
    this.column = new Float64Array(capacity);
  }

  get size(): number {
    return this.matrix.columnCount + this.matrix.rowCount;
  }

  get objective(): number {
    const { cost, x } = this;
    let total = 0;
    for (let j = this.matrix.columnCount - 1; j >= 0; j--) total += cost[j] * x[j];
    return total;
  }

  /** Makes a basis from `sides`, and puts every other variable on a bound that it has. */
  factorise(): void {
    const { sides, basis, size, matrix } = this;
    basis.factorise(sides);
    this.placeAll();
    this.work += 8 * (size + matrix.entries + basis.entries);
  }

  /** Puts every variable that is not basic on a bound that it has. */
  placeAll(): void {
    const { sides, lower, upper, x, basis, size, matrix } = this;
    for (let j = 0; j < size; j++) {
      if (sides[j] === Side.Upper && upper[j] < Infinity) x[j] = upper[j];
      else if (lower[j] > -Infinity) this.place(j, Side.Lower);
      else this.place(j, upper[j] < Infinity ? Side.Upper : Side.Free);
    }
    for (let i = 0; i < matrix.rowCount; i++) sides[basis.heads[i]] = Side.Basic;
  }

  place(j: number, side: Side): void {
    this.sides[j] = side;
    this.x[j] = side === Side.Lower ? this.lower[j] : side === Side.Upper ? this.upper[j] : 0;
  }

  computeValues(): void {
    const { matrix, sides, x, column, basis, size } = this;
    column.fill(0, 0, matrix.rowCount);
    for (let j = 0; j < size; j++) if (sides[j] && x[j] !== 0) matrix.addColumn(j, -x[j], column);
    basis.solve(column);
    for (let i = 0; i < matrix.rowCount; i++) x[basis.heads[i]] = column[i];
  }

  computeReducedCosts(): void {
    const { matrix, cost, reducedCosts, inverseRow, basis, size } = this;
    const { rowCount, columnCount, rowStarts, columns, rowValues } = matrix;
    for (let i = 0; i < rowCount; i++) inverseRow[i] = cost[basis.heads[i]];
    basis.solveTransposed(inverseRow);
    for (let j = 0; j < size; j++) reducedCosts[j] = cost[j];
    for (let i = 0; i < rowCount; i++) {
      const price = inverseRow[i];
      if (price === 0) continue;
      reducedCosts[columnCount + i] = -price;
      for (let e = rowStarts[i]; e < rowStarts[i + 1]; e++) {
        reducedCosts[columns[e]] -= price * rowValues[e];
      }
    }
    for (let i = 0; i < rowCount; i++) reducedCosts[basis.heads[i]] = 0;
    this.work += 2 * (size + matrix.entries + basis.entries);
  }

  /** Returns the squared length of the inverse's row. */
  computeRow(position: number): number {
    const { inverseRow, row, sides } = this;
    const { rowCount, columnCount, rowStarts, columns, rowValues } = this.matrix;
    this.basis.invertRow(position, inverseRow);
    row.clear();
    let squares = 0;
    for (let i = 0; i < rowCount; i++) {
      const factor = inverseRow[i];
      if (Math.abs(factor) < NEGLIGIBLE) continue;
      squares += factor * factor;
      if (sides[columnCount + i]) row.add(columnCount + i, factor);
      for (let e = rowStarts[i]; e < rowStarts[i + 1]; e++) {
        if (sides[columns[e]]) row.add(columns[e], factor * rowValues[e]);
      }
    }
    this.work += 6 * rowCount + 20 * row.count + this.basis.entries;
    return squares;
  }

  computeColumn(j: number): void {
    const { column, matrix } = this;
    column.fill(0, 0, matrix.rowCount);
    matrix.addColumn(j, 1, column);
    this.basis.solve(column);
  }

  /** Whether the row and the column in hand agree on their common entry. */
  isSound(position: number, entering: number): boolean {
    const pivot = this.column[position];
    return Math.abs(pivot - this.row.values[entering]) < PIVOT_AGREEMENT * Math.abs(pivot);
  }

  /** Moves the basic variables as a step of the variable whose column is in hand demands. */
  follow(step: number): void {
    const { x, column } = this;
    const { heads } = this.basis;
    for (let i = this.matrix.rowCount - 1; i >= 0; i--) {
      if (column[i] !== 0) x[heads[i]] -= step * column[i];
    }
  }

  /** With their row and column in hand, sends a basic variable to a bound and takes another in. */
  pivot(position: number, side: Side, entering: number): void {
    const { x, reducedCosts, row, column, basis } = this;
    const leaving = basis.heads[position];
    const bound = side === Side.Lower ? this.lower[leaving] : this.upper[leaving];
    const step = (x[leaving] - bound) / column[position];
    this.follow(step);
    x[entering] += step;
    const price = reducedCosts[entering] / row.values[entering];
    for (let k = 0; k < row.count; k++) {
      reducedCosts[row.indices[k]] -= price * row.values[row.indices[k]];
    }
    reducedCosts[entering] = 0;
    reducedCosts[leaving] = -price;
    this.place(leaving, side);
    this.sides[entering] = Side.Basic;
    basis.exchange(position, entering, column);
  }
}
