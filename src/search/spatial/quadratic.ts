import { roundingError } from '../../interval/rounding.js';
import { clamp } from '../../problem/vectors.js';

/** Taking away this share of a curvature leaves a matrix that can still be factorised. */
const VERIFIABLE_SHARE = 0.95;

/** constant + linear·z + ½zᵀ·matrix·z over the cube [−1, 1]ⁿ. */
export class Quadratic {
  constant: number = 0;
  readonly linear: Float64Array;
  /** Both triangles, row by row. */
  readonly matrix: Float64Array;
  /** The sizes of all that has been added, which bound the rounding errors. */
  size: number = 0;
  /** The approximate minimiser, and the gradient there. */
  readonly z: Float64Array;
  readonly gradient: Float64Array;
  private readonly factor: Float64Array;
  private readonly all: number[];
  private additions: number = 0;

  constructor(readonly order: number) {
    this.linear = new Float64Array(order);
    this.matrix = new Float64Array(order * order);
    this.z = new Float64Array(order);
    this.gradient = new Float64Array(order);
    this.factor = new Float64Array(order * order);
    this.all = Array.from({ length: order }, (_, j) => j);
  }

  /** Adds weight·((slopes·z + offset)² − radius²), which is at most 0 within the radius. */
  addSlab(weight: number, slopes: Float64Array, offset: number, radius: number): void {
    const { order, linear, matrix } = this;
    let reach = Math.abs(offset) + radius;
    this.constant += weight * (offset * offset - radius * radius);
    for (let i = 0; i < order; i++) {
      if (slopes[i] === 0) continue;
      reach += Math.abs(slopes[i]);
      linear[i] += 2 * weight * offset * slopes[i];
      for (let j = 0; j < order; j++) matrix[i * order + j] += 2 * weight * (slopes[i] * slopes[j]);
    }
    this.size += 2 * weight * reach * reach;
    this.additions++;
  }

  /** Adds ½·shifts[j]·(zⱼ² − 1), which is at most 0 on the cube. */
  addShifts(shifts: Float64Array): void {
    shifts.forEach((shift, j) => {
      this.matrix[j * this.order + j] += shift;
      this.constant -= shift / 2;
      this.size += shift;
    });
  }

  /** Whether the matrix with this added to its diagonal has a Cholesky factor. */
  isConvexWith(shifts: Float64Array): boolean {
    return this.factorise(this.all, shifts);
  }

  /** Covers rounding in the sums, and the backward error of a Cholesky factor across the cube. */
  get error(): number {
    const { order, matrix } = this;
    let roots = 0;
    for (let j = 0; j < order; j++) roots += Math.sqrt(Math.abs(matrix[j * order + j]));
    return roundingError(4 * order + this.additions + 8, this.size + 2 * roots * roots);
  }

  /** A lower bound, from the tangent plane at the approximate minimiser. The matrix must be convex. */
  minimize(): number {
    const { order, z, gradient, linear } = this;
    this.descend();
    let bound = this.constant;
    for (let j = 0; j < order; j++) {
      bound += 0.5 * (linear[j] - gradient[j]) * z[j] - Math.abs(gradient[j]);
    }
    return bound - this.error;
  }

  /** At most the curvature that the function keeps along zⱼ when the rest is free to follow. */
  curvatures(count: number): Float64Array {
    const { order, all } = this;
    const curvatures = new Float64Array(count);
    if (!this.factorise(all)) return curvatures;
    for (let j = 0; j < count; j++) {
      const column = new Float64Array(order);
      column[j] = 1;
      this.substitute(column, order);
      curvatures[j] = VERIFIABLE_SHARE / column[j];
    }
    return curvatures.map((curvature, j) => {
      const shifts = new Float64Array(order);
      shifts[j] = -curvature;
      return curvature > 0 && this.factorise(all, shifts) ? curvature : 0;
    });
  }

  /** An active set method. */
  private descend(): void {
    const { order, z, gradient } = this;
    let free = this.all;
    for (let round = 0; round < 3 * order && this.factorise(free); round++) {
      this.updateGradient();
      const step = Float64Array.from(free, (j) => -gradient[j]);
      this.substitute(step, free.length);
      let length = 1;
      let blocking = -1;
      free.forEach((j, k) => {
        const room = (Math.sign(step[k]) - z[j]) / step[k];
        if (room < length) [length, blocking] = [room, j];
      });
      free.forEach((j, k) => (z[j] = clamp(z[j] + length * step[k], -1, 1)));
      if (blocking >= 0) {
        free = free.filter((j) => j !== blocking);
        continue;
      }
      this.updateGradient();
      const released = this.all.filter((j) => !free.includes(j) && gradient[j] * z[j] > 0);
      if (released.length === 0) return;
      free = [...free, ...released];
    }
    this.updateGradient();
  }

  private updateGradient(): void {
    const { order, matrix, z } = this;
    for (let i = 0; i < order; i++) {
      let total = this.linear[i];
      for (let j = 0; j < order; j++) total += matrix[i * order + j] * z[j];
      this.gradient[i] = total;
    }
  }

  private factorise(indices: readonly number[], shifts?: Float64Array): boolean {
    const { order, matrix, factor } = this;
    for (let i = 0; i < indices.length; i++) {
      for (let j = 0; j <= i; j++) {
        let rest = matrix[indices[i] * order + indices[j]];
        if (shifts && i === j) rest += shifts[indices[i]];
        for (let k = 0; k < j; k++) rest -= factor[i * order + k] * factor[j * order + k];
        if (i === j && !(rest > 0 && rest < Infinity)) return false;
        factor[i * order + j] = i === j ? Math.sqrt(rest) : rest / factor[j * order + j];
      }
    }
    return true;
  }

  private substitute(vector: Float64Array, count: number): void {
    const { order, factor } = this;
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < i; k++) vector[i] -= factor[i * order + k] * vector[k];
      vector[i] /= factor[i * order + i];
    }
    for (let i = count - 1; i >= 0; i--) {
      for (let k = i + 1; k < count; k++) vector[i] -= factor[k * order + i] * vector[k];
      vector[i] /= factor[i * order + i];
    }
  }
}
