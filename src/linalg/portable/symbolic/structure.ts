import type { Pattern } from '../ordering/pattern.js';
import {
  filledInts,
  type int,
  type Ints,
  ints,
  mark,
  release,
  reserveInts,
} from '../platform/memory.js';
import type { AssemblyTree } from './assembly-tree.js';

/** Where each entry of the matrix goes, and where each front's border goes in its parent. */
export class Structure {
  /** The slot that each triplet adds to. Slot v is the diagonal of variable v. */
  slotOf: Ints;
  /** Column v of the strict lower triangle has the slots from `columnStart[v]` up to the next. */
  columnStart: Ints;
  /** The row of each slot below the diagonal, as a variable and as a place in the column's front. */
  rowOf: Ints;
  placeOf: Ints;
  /** Front f has the border from `borderStart[f]` up to the next, in rising order. */
  borderStart: Ints;
  borderVariable: Ints;
  placeInParent: Ints;

  constructor(tree: AssemblyTree, pattern: Pattern) {
    const count = pattern.count;
    const borderStart = ints(tree.frontCount + 1);
    for (let f = 0; f < tree.frontCount; f++) borderStart[f + 1] = borderStart[f] + tree.border[f];
    this.borderStart = borderStart;
    this.borderVariable = ints(borderStart[tree.frontCount]);
    this.placeInParent = ints(borderStart[tree.frontCount]);
    this.slotOf = ints(count);
    this.columnStart = ints(tree.size + 1);
    this.rowOf = reserveInts(tree.size + count);
    this.placeOf = reserveInts(tree.size + count);
    const heap = mark();
    const byRow = new RowLists(tree, pattern, this.slotOf);
    this.countSlots(tree.size, byRow);
    this.fill(tree, byRow);
    release(heap);
  }

  /** Leaves in `columnStart[v + 1]` the first slot of column v, for `fill` to advance. */
  private countSlots(size: int, byRow: RowLists): void {
    const columnStart = this.columnStart;
    const lastRow = ints(size);
    for (let row = 0; row < size; row++) {
      for (let k = byRow.first[row]; k >= 0; k = byRow.next[k]) {
        const column = this.slotOf[k];
        if (lastRow[column] === row) continue;
        lastRow[column] = row;
        columnStart[column + 1] += 1;
      }
    }
    columnStart[0] = size;
    for (let column = 0, slot = size; column < size; column++) {
      const length = columnStart[column + 1];
      columnStart[column + 1] = slot;
      slot += length;
    }
  }

  /** Taking the rows in rising order leaves every column and every border sorted. */
  private fill(tree: AssemblyTree, byRow: RowLists): void {
    const borders = new BorderBuilder(tree, this);
    const columnStart = this.columnStart;
    const lastRow = ints(tree.size);
    for (let row = 0; row < tree.size; row++) {
      for (let k = byRow.first[row]; k >= 0; k = byRow.next[k]) {
        const column = this.slotOf[k];
        if (lastRow[column] !== row) {
          const slot = columnStart[column + 1];
          lastRow[column] = row;
          columnStart[column + 1] = slot + 1;
          this.rowOf[slot] = row;
          this.placeOf[slot] = borders.place(row, column);
        }
        this.slotOf[k] = columnStart[column + 1] - 1;
      }
    }
  }
}

/** The triplets below the diagonal, linked by row. Writes every triplet's column to `columnOf`. */
class RowLists {
  first: Ints;
  next: Ints;

  constructor(tree: AssemblyTree, pattern: Pattern, columnOf: Ints) {
    const count = pattern.count;
    const rows = pattern.rows;
    const columns = pattern.columns;
    const first = filledInts(tree.size, -1);
    const next = ints(count);
    const variableOf = ints(tree.size);
    for (let v = 0; v < tree.size; v++) variableOf[tree.order[v]] = v;
    for (let k = 0; k < count; k++) {
      const a = variableOf[rows[k]];
      const b = variableOf[columns[k]];
      columnOf[k] = a < b ? a : b;
      if (a === b) continue;
      const row = a < b ? b : a;
      next[k] = first[row];
      first[row] = k;
    }
    this.first = first;
    this.next = next;
  }
}

class BorderBuilder {
  private tree: AssemblyTree;
  private structure: Structure;
  private frontOf: Ints;
  private filled: Ints;
  private lastRow: Ints;

  constructor(tree: AssemblyTree, structure: Structure) {
    const frontOf = ints(tree.size);
    for (let f = 0, v = 0; f < tree.frontCount; f++) {
      for (const end = tree.firstVariable[f + 1]; v < end; v++) frontOf[v] = f;
    }
    this.tree = tree;
    this.structure = structure;
    this.frontOf = frontOf;
    this.filled = ints(tree.frontCount);
    this.lastRow = ints(tree.frontCount);
  }

  /** Adds a row to the fronts from the column's up to its own, and gives its place in the first. */
  place(row: int, column: int): int {
    const structure = this.structure;
    const firstVariable = this.tree.firstVariable;
    const owner = this.frontOf[row];
    let result = -1;
    for (let front = this.frontOf[column], child = -1; ; front = this.tree.parent[front]) {
      const isNew = front !== owner && this.lastRow[front] !== row;
      if (isNew) this.filled[front] += 1;
      const last = front === owner ? row : firstVariable[front + 1] + this.filled[front] - 1;
      if (child < 0) result = last - firstVariable[front];
      else structure.placeInParent[child] = last - firstVariable[front];
      if (!isNew) break;
      child = structure.borderStart[front] + this.filled[front] - 1;
      structure.borderVariable[child] = row;
      this.lastRow[front] = row;
    }
    return result;
  }
}
