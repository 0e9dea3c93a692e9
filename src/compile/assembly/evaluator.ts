import { isSame } from '../../problem/vectors.js';
import type { Data } from '../columns/total-shape.js';
import { createLoops, type Loop } from './loops.js';
import type { Rows } from '../terms/rows.js';
import { withValues, type SparseMatrix } from '../sparse.js';
import { bytes, floats } from '../../wasm/arena.js';

enum Known {
  Nothing,
  Values,
  Partials,
}

/**
 * Evaluates the rows, and their derivatives in the columns (variables and intermediates) as if
 * those were independent. It remembers the last point.
 */
export class RowEvaluator {
  readonly variableCount: number;
  readonly intermediateCount: number;
  /** Row r's value is at `variableCount + r`. */
  readonly slots: Float64Array;
  readonly partials: SparseMatrix;
  /** The lower triangle of Σ adjoint · ∇²row. */
  readonly curvature: SparseMatrix;
  readonly switchable: Uint8Array;
  /** Laid out like the start of `slots`. The caller sets those of the roots. */
  readonly adjoints: Float64Array;
  /** 1 where the last `propagate` arrived. */
  readonly reached: Uint8Array;
  /** Changes whenever `partials` does. */
  revision: number = 0;
  /** Of the roots whose adjoints count as 0. */
  offSlots: readonly number[] = [];

  /** The start of `slots`. */
  private readonly point: Float64Array;
  private readonly loops: readonly Loop[];
  private readonly offsets: Float64Array;
  private readonly coefficients: Float64Array;
  private readonly stages: Int32Array;
  private readonly batches: Int32Array;
  private readonly scales: Float64Array;
  private known: Known = Known.Nothing;

  constructor(rows: Rows, data: Data) {
    this.variableCount = rows.variableCount;
    this.intermediateCount = rows.intermediateCount;
    const { loops, curvature } = createLoops(rows, data);
    this.loops = loops;
    this.slots = rows.slots.allocate();
    this.point = this.slots.subarray(0, this.variableCount);
    this.partials = withValues(rows.pattern.finish());
    this.curvature = withValues(curvature);
    this.switchable = rows.switchable;
    this.offsets = rows.offsets;
    this.coefficients = rows.coefficients.view();
    this.stages = rows.stages.view();
    this.batches = rows.batches.view();
    this.adjoints = floats(this.variableCount + this.offsets.length);
    this.reached = bytes(rows.switchable.length);
    this.scales = floats(loops.reduce((most, { count }) => Math.max(most, count), 0));
  }

  forget(): void {
    this.known = Known.Nothing;
  }

  updateValues(x: Float64Array): void {
    if (this.known !== Known.Nothing && isSame(this.point, x)) return;
    this.slots.set(x.length === this.variableCount ? x : x.subarray(0, this.variableCount));
    this.computeValues();
  }

  updatePartials(x: Float64Array): void {
    this.updateValues(x);
    if (this.known === Known.Partials) return;
    const { loops, slots } = this;
    const { values } = this.partials;
    values.set(this.coefficients);
    for (let i = 0; i < loops.length; i++) {
      const { shape, count, inputs, weights, gradientPositions } = loops[i];
      shape.gradient(0, count, inputs, slots, weights, gradientPositions, values);
    }
    this.known = Known.Partials;
    this.revision++;
  }

  /** Carries the adjoints of the roots from `firstRow` on back to every column. */
  propagate(firstRow: number): void {
    const { adjoints, reached, variableCount } = this;
    adjoints.fill(0, 0, reached.length);
    reached.fill(0);
    for (const slot of this.offSlots) adjoints[slot] = 0;
    // @wasm
    for (let row = firstRow; row < this.offsets.length; row++) {
      if (adjoints[variableCount + row] !== 0) this.propagateRow(row);
    }
    // @wasm
    for (let row = this.intermediateCount - 1; row >= 0; row--) {
      if (reached[variableCount + row] === 1) this.propagateRow(row);
    }
  }

  /** Needs the values, and the adjoints of all rows. */
  computeCurvature(target: Float64Array): void {
    const { loops, slots, scales, adjoints } = this;
    target.fill(0, 0, this.curvature.columns.length);
    for (const slot of this.offSlots) adjoints[slot] = 0;
    for (let i = 0; i < loops.length; i++) {
      const { shape, count, inputs, targets, weights, hessianPositions } = loops[i];
      if (hessianPositions.length === 0) continue;
      scaleByRow(weights, targets, adjoints, scales);
      shape.hessian(0, count, inputs, slots, scales, hessianPositions, target);
    }
  }

  private propagateRow(row: number): void {
    const { adjoints, reached, switchable } = this;
    const { starts, columns, values } = this.partials;
    const adjoint = adjoints[this.variableCount + row];
    for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
      const column = columns[k];
      // Only an unused branch may hide a NaN. Any other 0·∞ is a derivative that we do not know.
      if (values[k] === 0 && switchable[column] === 1) continue;
      adjoints[column] += adjoint * values[k];
      reached[column] = 1;
    }
  }

  private computeValues(): void {
    const { stages, batches, loops, slots } = this;
    for (let stage = 0, row = 0, batch = 0; stage < stages.length; stage += 2) {
      this.computeLinear(row, stages[stage]);
      row = stages[stage];
      for (; batch < stages[stage + 1]; batch += 3) {
        const { shape, inputs, weights, targets } = loops[batches[batch]];
        shape.value(batches[batch + 1], batches[batch + 2], inputs, slots, weights, targets, slots);
      }
    }
    this.known = Known.Values;
  }

  private computeLinear(from: number, to: number): void {
    const { slots, offsets, coefficients, variableCount } = this;
    const { starts, columns } = this.partials;
    // @wasm
    for (let row = from; row < to; row++) {
      let total = offsets[row];
      for (let k = starts[row], end = starts[row + 1]; k < end; k++) {
        if (coefficients[k] !== 0) total += coefficients[k] * slots[columns[k]];
      }
      slots[variableCount + row] = total;
    }
  }
}

function scaleByRow(
  weights: Float64Array,
  targets: Int32Array,
  adjoints: Float64Array,
  scales: Float64Array,
): void {
  // @wasm
  for (let term = 0; term < weights.length; term++)
    scales[term] = weights[term] * adjoints[targets[term]];
}
