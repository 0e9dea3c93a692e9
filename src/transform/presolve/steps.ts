import { bytes, floats, ints } from '../../wasm/arena.js';
import type { Side } from './ranges.js';

export enum Rule {
  /** No variable is left in the row, and it holds. */
  Constant,
  /** The row is a bound on one variable. */
  Bound,
  /** The row is an equality that defines one variable by another. */
  Definition,
  /** The row is a multiple of another row. */
  Duplicate,
}

/** How each row was removed, in order. */
export class Steps {
  readonly rules: Uint8Array;
  readonly rows: Int32Array;
  /** The variable or row that took over, its weight in the row, and the ends of its range that tightened. */
  readonly heirs: Int32Array;
  readonly weights: Float64Array;
  readonly sides: Uint8Array;
  /** The variable that a definition removed. */
  readonly defined: Int32Array;
  /** By row. */
  readonly isRemoved: Uint8Array;
  count: number = 0;

  constructor(rowCount: number) {
    this.rules = bytes(rowCount);
    this.rows = ints(rowCount);
    this.heirs = ints(rowCount);
    this.weights = floats(rowCount);
    this.sides = bytes(rowCount);
    this.defined = ints(rowCount);
    this.isRemoved = bytes(rowCount);
  }

  reset(): void {
    this.count = 0;
    this.isRemoved.fill(0);
  }

  add(rule: Rule, row: number, heir: number, weight: number, sides: Side): void {
    this.rules[this.count] = rule;
    this.rows[this.count] = row;
    this.heirs[this.count] = heir;
    this.weights[this.count] = weight;
    this.sides[this.count++] = sides;
    this.isRemoved[row] = 1;
  }
}
