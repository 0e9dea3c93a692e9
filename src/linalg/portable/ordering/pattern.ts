import { type int, type Ints, ints } from '../platform/memory.js';

/** A `SymmetricPattern`, with its length, which arrays in WebAssembly do not know. */
export class Pattern {
  size: int;
  count: int;
  rows: Ints;
  columns: Ints;

  constructor(size: int, count: int, rows: Ints, columns: Ints) {
    this.size = size;
    this.count = count;
    this.rows = rows;
    this.columns = columns;
  }

  /** The pattern with each index replaced by its label, of which there are `size`. */
  relabelled(label: Ints, size: int): Pattern {
    const result = new Pattern(size, this.count, ints(this.count), ints(this.count));
    for (let k = 0; k < this.count; k++) {
      result.rows[k] = label[this.rows[k]];
      result.columns[k] = label[this.columns[k]];
    }
    return result;
  }
}
