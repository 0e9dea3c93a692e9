import type { Total } from '../../expression/total.js';
import { Arena, floats, within } from '../../wasm/arena.js';
import type { RowKernel } from '../kernels/rows.js';
import { programOf, type RowProgram } from './program.js';
import { sampleRows } from './sample.js';

/** Rows in one call of a kernel. They stay in the cache, and a sum of such sums rounds little. */
export const BLOCK_ROWS = 512;
/** From this many rows on, WebAssembly repays its memory and its compiling. */
const MANY_ROWS = 1000;

/** A placed total's program, with a copy of its columns in an arena of their own. */
export class RowLoop {
  readonly program: RowProgram;
  readonly rowCount: number;
  /** The arguments, which the caller sets, and then where each column begins. */
  readonly inputs: Float64Array;
  readonly cells: Float64Array;
  private readonly arena: Arena | undefined;

  /** The caller may ask for `roomPerRow` more doubles. A total with over `mostRows` rows is sampled. */
  constructor(
    private readonly total: Total,
    varying: readonly number[],
    roomPerRow: number,
    mostRows: number = Infinity,
  ) {
    const { formula, terms, places } = total;
    const rowCount = (this.rowCount = Math.min(total.rowCount, mostRows));
    const doubles =
      (places.length + roomPerRow) * rowCount + (terms.length + places.length + 2) ** 2;
    this.arena =
      rowCount >= MANY_ROWS ? Arena.create(doubles * Float64Array.BYTES_PER_ELEMENT) : undefined;
    this.program = programOf(formula, varying);
    this.inputs = this.allocate(terms.length + places.length).fill(NaN);
    this.inputs.set(
      places.map((_, k) => k * rowCount),
      terms.length,
    );
    this.cells = this.allocate(places.length * rowCount);
  }

  allocate(length: number): Float64Array {
    return this.open(() => floats(length));
  }

  open<Value>(work: () => Value): Value {
    return within(this.arena, work);
  }

  /** Takes the cells from a snapshot's numbers. */
  load(parameters: Float64Array): void {
    const { total, rowCount, cells } = this;
    const sample = rowCount < total.rowCount ? sampleRows(total.rowCount, rowCount) : undefined;
    total.places.forEach(({ offset, length }, k) => {
      const column = parameters.subarray(offset, offset + length);
      cells.set(sample?.map((row) => column[row]) ?? column, k * rowCount);
    });
  }

  /** Sets an argument, and returns whether that changed it. */
  setArgument(position: number, value: number): boolean {
    const isNew = this.inputs[position] !== value;
    this.inputs[position] = value;
    return isNew;
  }

  /** Writes the sums of the value and of its derivatives up to that order. */
  sum(order: 0 | 1 | 2, sums: Float64Array): Float64Array {
    this.run(this.program.kernel('sum', order), sums.fill(0), 0);
    return sums;
  }

  /** Writes the value of every row, and then likewise each derivative up to that order. */
  list(order: 0 | 1, values: Float64Array): Float64Array {
    this.run(this.program.kernel('list', order), values, 1);
    return values;
  }

  private run(kernel: RowKernel, target: Float64Array, advance: number): void {
    const { rowCount, inputs, cells } = this;
    this.open(() => {
      for (let from = 0; from < rowCount; from += BLOCK_ROWS) {
        kernel(
          from,
          Math.min(from + BLOCK_ROWS, rowCount),
          inputs,
          cells,
          target,
          advance * from,
          rowCount,
        );
      }
    });
  }
}
