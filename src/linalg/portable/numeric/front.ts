import { clear, copy, subtractColumns, subtractTiles } from '../platform/kernels.js';
import {
  type Floats,
  floats,
  type int,
  type Ints,
  ints,
  reserveFloats,
} from '../platform/memory.js';

/** Pivots whose updates are applied together: enough to hide the traffic to the trailing block. */
export const PANEL_WIDTH: int = 40;
/** Below this order of the trailing block, packing strips costs more than the tiles save. */
const TILED_ORDER: int = 20;
/** Rows of a block whose strips stay in the second-level cache. A multiple of four. */
const BLOCK_ROWS: int = 512;
/** The least gap, and the room, for four columns of four that do not overlap as the gap shrinks. */
const TILE_GAP: int = 6;
const TILE_BUFFER: int = 19;

/**
 * A dense symmetric matrix under elimination, as a lower triangle packed by columns. It lies at the
 * end of the factor: its eliminated columns stay there, and the rest is again a packed triangle.
 */
export class Front {
  entries: Floats = floats(0);
  base: int = 0;
  variables: Ints = ints(0);
  variableBase: int = 0;
  size: int = 0;
  /** The leading places that are fully summed, and so may be pivots. */
  candidates: int = 0;
  eliminated: int = 0;
  /** The pivots before this one have updated the rest of the front. */
  applied: int = 0;
  /** Columns of L·D for the pivots not yet applied, and then two for the columns under trial. */
  panel: Floats;
  private strips: Floats;
  private tile: Floats = floats(TILE_BUFFER);

  constructor(largestSize: int) {
    const width = (largestSize < PANEL_WIDTH ? largestSize : PANEL_WIDTH) + 2;
    this.panel = reserveFloats(largestSize * width);
    this.strips = reserveFloats(largestSize < TILED_ORDER ? 0 : 2 * largestSize * width);
  }

  /** Entry (i, j), for i ≥ j, is `entries[column(j) + i]`. */
  column(j: int): int {
    return this.base + j * this.size - ((j * (j + 1)) >> 1);
  }

  variableAt(place: int): int {
    return this.variables[this.variableBase + place];
  }

  /** Where trial column 0 or 1 lies in the panel. */
  trial(slot: int): int {
    return (this.eliminated - this.applied + slot) * this.size;
  }

  /** Writes the present value of a candidate's column to the panel at `at`. */
  loadColumn(candidate: int, at: int): void {
    const entries = this.entries;
    const panel = this.panel;
    const size = this.size;
    const first = this.eliminated;
    let column = this.column(first);
    for (let i = first; i < candidate; column += size - i - 1, i++) {
      panel[at + i] = entries[column + candidate];
    }
    copy(panel, at + candidate, entries, column + candidate, size - candidate);
    if (first > this.applied) this.subtractPending(panel, at, first, candidate);
  }

  /** As `swap`, and in the panel too. */
  swapWithPanel(a: int, b: int): void {
    if (a === b) return;
    this.swap(a, b);
    for (let at = this.trial(1); at >= 0; at -= this.size) exchange(this.panel, at + a, at + b);
  }

  /** Exchanges two places, `a` < `b`, in the matrix and the factor. */
  swap(a: int, b: int): void {
    const entries = this.entries;
    const size = this.size;
    const columnA = this.column(a);
    const columnB = this.column(b);
    let column = this.base;
    for (let j = 0; j < b; column += size - j - 1, j++) {
      if (j < a) exchange(entries, column + a, column + b);
      else if (j > a) exchange(entries, columnA + j, column + b);
    }
    exchange(entries, columnA + a, columnB + b);
    for (let i = b + 1; i < size; i++) exchange(entries, columnA + i, columnB + i);

    const variable = this.variables[this.variableBase + a];
    this.variables[this.variableBase + a] = this.variables[this.variableBase + b];
    this.variables[this.variableBase + b] = variable;
  }

  /** Applies the pending pivots to the rest of the front. */
  update(): void {
    if (this.applied === this.eliminated) return;
    const order = this.size - this.eliminated;
    // Tiles cover a trailing block whose order is a multiple of four.
    const tiled = order < TILED_ORDER || this.eliminated - this.applied < 2 ? 0 : order & ~3;
    for (let j = this.eliminated; j < this.size - tiled; j++) {
      this.subtractPending(this.entries, this.column(j), j, j);
    }
    if (tiled > 0) this.updateByTiles(tiled);
    this.applied = this.eliminated;
  }

  /** Applies the pending pivots to a copy of column j, from row `first` on. */
  private subtractPending(target: Floats, at: int, first: int, j: int): void {
    const size = this.size;
    const applied = this.applied;
    const from = this.column(applied) + first;
    const pending = this.eliminated - applied;
    subtractColumns(
      target,
      at + first,
      size - first,
      this.entries,
      from,
      size - applied - 1,
      pending,
      this.panel,
      j,
      size,
    );
  }

  private updateByTiles(order: int): void {
    const first = this.size - order;
    const depth = this.eliminated - this.applied;
    const right = order * depth;
    for (let k = 0; k < depth; k++) {
      this.pack(4 * k, this.entries, this.column(this.applied + k) + first, order);
      this.pack(right + 4 * k, this.panel, k * this.size + first, order);
    }
    for (let top = 0; top < order; top += BLOCK_ROWS) {
      const bottom = top + BLOCK_ROWS < order ? top + BLOCK_ROWS : order;
      for (let j = 0; j < bottom; j += 4) {
        if (j >= top) this.updateDiagonalTile(first + j, j * depth, right + j * depth);
        const i = j >= top ? j + 4 : top;
        const at = this.column(first + j) + first + i;
        subtractTiles(
          this.entries,
          at,
          order - j - 1,
          (bottom - i) >> 2,
          this.strips,
          i * depth,
          right + j * depth,
          depth,
        );
      }
    }
  }

  /** Deals a column out to the strips, four rows to each. */
  private pack(at: int, source: Floats, from: int, order: int): void {
    const strips = this.strips;
    const step = 4 * (this.eliminated - this.applied);
    for (const end = from + order; from < end; from += 4, at += step) {
      strips[at] = source[from];
      strips[at + 1] = source[from + 1];
      strips[at + 2] = source[from + 2];
      strips[at + 3] = source[from + 3];
    }
  }

  /** The upper half of a diagonal tile is not stored, so the product goes through a buffer. */
  private updateDiagonalTile(first: int, left: int, right: int): void {
    const tile = this.tile;
    clear(tile, 0, TILE_BUFFER);
    subtractTiles(tile, 0, TILE_GAP, 1, this.strips, left, right, this.eliminated - this.applied);
    for (let j = 0, from = 0; j < 4; from += TILE_GAP - j, j++) {
      const at = this.column(first + j) + first;
      for (let i = j; i < 4; i++) this.entries[at + i] += tile[from + i];
    }
  }
}

function exchange(array: Floats, a: int, b: int): void {
  const value = array[a];
  array[a] = array[b];
  array[b] = value;
}
