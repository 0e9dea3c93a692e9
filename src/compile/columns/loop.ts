import type { Total } from '../../expression/total.js';
import type { RowKernel } from '../kernels/rows.js';
import { programOf, type RowProgram } from './program.js';

/** Rows in one call of a kernel. They stay in the cache, and a sum of such sums rounds little. */
export const BLOCK_ROWS = 256;

/** A placed total's program, with the inputs that it runs on. */
export class RowLoop {
  readonly program: RowProgram;
  readonly rowCount: number;
  /** The arguments, which the caller sets, and then where each column begins. */
  readonly inputs: Float64Array;

  constructor({ formula, terms, places, rowCount }: Total, varying: readonly number[]) {
    this.program = programOf(formula, varying);
    this.rowCount = rowCount;
    this.inputs = Float64Array.from([
      ...terms.map(() => NaN),
      ...places.map(({ offset }) => offset),
    ]);
  }

  /** Sets an argument, and returns whether that changed it. */
  setArgument(position: number, value: number): boolean {
    const isNew = this.inputs[position] !== value;
    this.inputs[position] = value;
    return isNew;
  }

  /** Writes the sums of the value and of its derivatives up to that order. */
  sum(order: 0 | 1 | 2, data: Float64Array, sums: Float64Array): Float64Array {
    this.run(this.program.kernel('sum', order), data, sums.fill(0), 0);
    return sums;
  }

  /** The value of every row, and then likewise each derivative up to that order. */
  list(order: 0 | 1, data: Float64Array, outputCount: number): Float64Array {
    const values = new Float64Array(outputCount * this.rowCount);
    this.run(this.program.kernel('list', order), data, values, 1);
    return values;
  }

  private run(kernel: RowKernel, data: Float64Array, target: Float64Array, advance: number): void {
    const { rowCount, inputs } = this;
    for (let from = 0; from < rowCount; from += BLOCK_ROWS) {
      kernel(
        from,
        Math.min(from + BLOCK_ROWS, rowCount),
        inputs,
        data,
        target,
        advance * from,
        rowCount,
      );
    }
  }
}
