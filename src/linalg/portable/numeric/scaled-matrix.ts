import { clear, inverseRoot, largestMagnitude } from '../platform/kernels.js';
import { type float, type Floats, floats, type int, toFloat } from '../platform/memory.js';
import type { Structure } from '../symbolic/structure.js';

export const EPSILON: float = 2.220446049250313e-16;
/** Arioli, Demmel and Duff's margin, times n·ε, below which a row's own terms are all rounding. */
const GUARD: float = 1000;
/** Keeps the product of two scales finite. */
const LARGEST_SCALE: float = 3.273390607896142e150;

/** The matrix S·A·S, whose rows have a largest entry near 1. S holds powers of two, so it is exact. */
export class ScaledMatrix {
  /** By slot of the structure. */
  values: Floats;
  scale: Floats;
  private size: int;
  private count: int;
  private structure: Structure;
  private work: Floats;

  constructor(size: int, count: int, structure: Structure, work: Floats) {
    this.values = floats(structure.columnStart[size]);
    this.scale = floats(size);
    this.size = size;
    this.count = count;
    this.structure = structure;
    this.work = work;
  }

  /** Sums and scales the triplets, which may share memory with `work`. False if an entry is not finite. */
  load(triplets: Floats): boolean {
    const values = this.values;
    const slotOf = this.structure.slotOf;
    clear(values, 0, this.structure.columnStart[this.size]);
    for (let k = 0, count = this.count; k < count; k++) values[slotOf[k]] += triplets[k];
    if (!this.shrinkRows()) return false;
    this.raiseRows();
    this.applyScale();
    return true;
  }

  /**
   * Writes b - A·x to `residual` and returns the largest backward error of a row. A row in which
   * every term is negligible is measured against the whole of x instead.
   */
  backwardError(rightHandSide: Floats, solution: Floats, residual: Floats): float {
    const size = this.size;
    const values = this.values;
    const columnStart = this.structure.columnStart;
    const rowOf = this.structure.rowOf;
    const terms = this.work;
    const norm = largestMagnitude(solution, 0, size);
    const negligible = GUARD * toFloat(size) * EPSILON * norm;
    let worst: float = 0;
    let poison: float = 0;
    // Going backwards, a row is begun by its own column and completed by the later steps.
    for (let column = size - 1; column >= 0; column--) {
      const x = solution[column];
      let sum = rightHandSide[column] - values[column] * x;
      let magnitude = Math.abs(rightHandSide[column]) + Math.abs(values[column] * x);
      for (let p = columnStart[column], end = columnStart[column + 1]; p < end; p++) {
        const row = rowOf[p];
        const across = values[p] * solution[row];
        const down = values[p] * x;
        sum -= across;
        magnitude += Math.abs(across);
        residual[row] -= down;
        terms[row] += Math.abs(down);
      }
      residual[column] = sum;
      terms[column] = magnitude;
    }
    for (let row = 0; row < size; row++) {
      const error = Math.abs(residual[row]);
      const reference = terms[row] > negligible ? terms[row] : terms[row] + norm;
      if (error > worst * reference) worst = error / reference;
      poison += 0 * error;
    }
    return poison === 0 ? worst : Infinity;
  }

  /** One step of Ruiz's method, after which no entry is much above 1. False on a non-finite entry. */
  private shrinkRows(): boolean {
    const values = this.values;
    const columnStart = this.structure.columnStart;
    const rowOf = this.structure.rowOf;
    const fromEarlier = this.work;
    let poison: float = 0;
    clear(fromEarlier, 0, this.size);
    for (let column = 0; column < this.size; column++) {
      let largest = Math.abs(values[column]);
      poison += 0 * largest;
      if (fromEarlier[column] > largest) largest = fromEarlier[column];
      for (let p = columnStart[column], end = columnStart[column + 1]; p < end; p++) {
        const magnitude = Math.abs(values[p]);
        poison += 0 * magnitude;
        if (magnitude > largest) largest = magnitude;
        if (magnitude > fromEarlier[rowOf[p]]) fromEarlier[rowOf[p]] = magnitude;
      }
      fromEarlier[column] = 0;
      this.scale[column] = largest > 0 ? inverseRoot(largest) : 1;
    }
    return poison === 0;
  }

  /** Raises each row in turn until it has an entry near 1, which further Ruiz steps only approach. */
  private raiseRows(): void {
    const values = this.values;
    const scale = this.scale;
    const columnStart = this.structure.columnStart;
    const rowOf = this.structure.rowOf;
    const fromEarlier = this.work;
    for (let column = 0; column < this.size; column++) {
      const first = columnStart[column];
      const end = columnStart[column + 1];
      let largest = fromEarlier[column];
      for (let p = first; p < end; p++) {
        const magnitude = Math.abs(values[p]) * scale[rowOf[p]];
        if (magnitude > largest) largest = magnitude;
      }
      largest *= largest;
      if (Math.abs(values[column]) > largest) largest = Math.abs(values[column]);
      let own = largest > 0 ? inverseRoot(largest) : scale[column];
      if (own > LARGEST_SCALE) own = LARGEST_SCALE;
      scale[column] = own;
      values[column] *= own * own;
      for (let p = first; p < end; p++) {
        values[p] *= own;
        const magnitude = Math.abs(values[p]);
        if (magnitude > fromEarlier[rowOf[p]]) fromEarlier[rowOf[p]] = magnitude;
      }
    }
  }

  /** The columns are already scaled; this scales the rows. */
  private applyScale(): void {
    const values = this.values;
    const scale = this.scale;
    const rowOf = this.structure.rowOf;
    for (let p = this.size, end = this.structure.columnStart[this.size]; p < end; p++) {
      values[p] *= scale[rowOf[p]];
    }
  }
}
