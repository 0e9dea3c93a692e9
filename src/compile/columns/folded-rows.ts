import { BLOCK_ROWS, type RowLoop } from './loop.js';

/**
 * Any number of residuals in k variables, turned by Householder's reflections into k + 1 with the same
 * sum of squares. Where the reflections were chosen, the first k have the triangular Jacobian R and the
 * last has none. Each block of rows is folded into R as soon as it is computed.
 */
export class FoldedRows {
  /** R, as k rows of k. */
  readonly triangle: Float64Array;
  readonly values: Float64Array;
  /** For each block, a column's room for its residuals and then each reflection's tail. */
  private readonly tails: Float64Array;
  /** For each block and reflection, its first entry and its factor. A factor of 0 does nothing. */
  private readonly heads: Float64Array;

  constructor(
    private readonly loop: RowLoop,
    readonly size: number,
  ) {
    this.triangle = loop.allocate(size * size);
    this.values = loop.allocate(size + 1);
    this.tails = loop.allocate(loop.rowCount * (size + 1));
    this.heads = loop.allocate(2 * Math.ceil(loop.rowCount / BLOCK_ROWS) * size);
  }

  static roomPerRow(size: number): number {
    return size + 1 + (4 * size) / BLOCK_ROWS;
  }

  /** Evaluates at the loop's arguments. With derivatives it chooses new reflections, and otherwise uses the last. */
  update(order: 0 | 1): void {
    const { loop, size, tails, values } = this;
    const kernel = loop.program.kernel('list', order);
    values.fill(0);
    if (order === 1) this.triangle.fill(0);
    for (let from = 0, head = 0; from < loop.rowCount; from += BLOCK_ROWS, head += 2 * size) {
      const count = Math.min(BLOCK_ROWS, loop.rowCount - from);
      const at = from * (size + 1);
      kernel(from, from + count, loop.inputs, loop.cells, tails, at, count);
      if (order === 1) this.foldSlopes(at, count, head);
      this.foldResiduals(at, count, head);
    }
    values[size] = Math.sqrt(values[size]);
  }

  private foldSlopes(at: number, count: number, head: number): void {
    const { size, tails, heads, triangle } = this;
    // @wasm
    for (let j = 0; j < size; j++, head += 2) {
      const tail = at + (j + 1) * count;
      const diagonal = triangle[j * size + j];
      const length = Math.sqrt(diagonal * diagonal + product(tails, tail, tail, count));
      const image = diagonal > 0 ? -length : length;
      const factor = 1 / (image * (image - diagonal));
      triangle[j * size + j] = image;
      heads[head] = diagonal - image;
      heads[head + 1] = factor === Infinity ? 0 : factor;
      for (let k = j + 1; k < size; k++) {
        this.reflect(head, tail, triangle, j * size + k, at + (k + 1) * count, count);
      }
    }
  }

  private foldResiduals(at: number, count: number, head: number): void {
    const { size, tails, values } = this;
    // @wasm
    for (let j = 0; j <= size; j++) {
      if (j < size) this.reflect(head + 2 * j, at + (j + 1) * count, values, j, at, count);
      else values[size] += product(tails, at, at, count);
    }
  }

  /** Reflects the vector that begins with `tops[top]` and goes on at `column`. */
  private reflect(
    head: number,
    tail: number,
    tops: Float64Array,
    top: number,
    column: number,
    count: number,
  ): void {
    const { tails, heads } = this;
    if (heads[head + 1] === 0) return;
    const share = heads[head + 1] * (heads[head] * tops[top] + product(tails, tail, column, count));
    tops[top] -= share * heads[head];
    subtract(tails, column, share, tail, count);
  }
}

/** Four sums at once, since each addition must wait for the one before it. */
function product(store: Float64Array, left: number, right: number, count: number): number {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let i = 0;
  for (; i + 3 < count; i += 4) {
    a += store[left + i] * store[right + i];
    b += store[left + i + 1] * store[right + i + 1];
    c += store[left + i + 2] * store[right + i + 2];
    d += store[left + i + 3] * store[right + i + 3];
  }
  for (; i < count; i++) a += store[left + i] * store[right + i];
  return a + b + (c + d);
}

function subtract(
  store: Float64Array,
  target: number,
  share: number,
  source: number,
  count: number,
): void {
  for (let i = 0; i < count; i++) store[target + i] -= share * store[source + i];
}
