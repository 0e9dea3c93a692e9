import type { Variable } from '../../expression/symbols.js';
import { clamp, dot, euclideanNorm, join, multiplyHead } from '../../problem/vectors.js';
import { factorise, minimiser, removePart, type Triangle } from './least-squares.js';
import type { Sample, Slopes } from './sample.js';

/** Marquardt's damping at first, its factor after a good step or a bad one, and where steps are given up. */
const FIRST_DAMPING = 1e-3;
const DAMPING_FACTOR = 10;
const MOST_DAMPING = 1e6;
/** Two sums of squares that differ by less than this share are the same minimum. */
export const SAME_MINIMUM = 1e-7;
/** Two that differ by less than this share fit the data equally well. */
export const SAME_VALLEY = 1e-4;

export interface Trial {
  readonly x: Float64Array;
  /** The sum of squares, and infinite where the formula is undefined. */
  readonly cost: number;
}

/**
 * Variable projection, after Golub and Pereyra: the linear parameters are solved for at every point,
 * so that only the others are searched.
 */
export class Projection {
  /** Passes over the sample so far. */
  evaluations: number = 0;
  /** Of the last trial. */
  residuals: Float64Array;
  /** An orthonormal basis of the last trial's linear terms. */
  private basis: readonly Float64Array[] = [];
  private readonly linearSlopes: Slopes;
  private readonly slopes: Slopes;

  constructor(
    sample: Sample,
    readonly linear: readonly Variable[],
    readonly nonlinear: readonly Variable[],
    private readonly weights?: Float64Array,
  ) {
    this.residuals = new Float64Array(sample.size);
    this.linearSlopes = sample.slopesIn(linear);
    this.slopes = sample.slopesIn(nonlinear);
  }

  /** The point with the best linear parameters. One that would pass a bound is held there. */
  evaluate(point: Float64Array): Trial {
    const x = point.slice();
    for (let free = this.linear; ;) {
      for (const { index } of free) x[index] = 0;
      const [residuals, ...columns] = this.weighted(this.linearSlopes, x);
      this.residuals = residuals;
      this.basis = columns.filter((_, k) => free.includes(this.linear[k]));
      const values = minimiser(factorise(this.basis, residuals));
      free.forEach(({ index, lower, upper }, k) => (x[index] = clamp(values[k], lower, upper)));
      const cost = dot(residuals, residuals);
      if (!Number.isFinite(cost) || !x.every(Number.isFinite)) return { x: point, cost: Infinity };
      const inside = free.filter(({ index }, k) => x[index] === values[k]);
      if (inside.length === free.length) return { x, cost };
      free = inside;
    }
  }

  /** Levenberg–Marquardt steps in the nonlinear parameters, with Kaufman's Jacobian. */
  descend(from: Float64Array, mostSteps: number): Trial {
    let trial = this.evaluate(from);
    let damping = FIRST_DAMPING;
    const scales = new Float64Array(this.nonlinear.length);
    for (let step = 0; step < mostSteps && trial.cost < Infinity; step++) {
      const triangle = this.linearise(trial.x);
      if (!(dot(triangle.target, triangle.target) > SAME_MINIMUM * trial.cost)) break;
      triangle.columns.forEach(
        (column, k) => (scales[k] = Math.max(scales[k], euclideanNorm(column))),
      );
      for (; ; damping *= DAMPING_FACTOR) {
        if (damping > MOST_DAMPING) return trial;
        const next = this.evaluate(this.moved(trial.x, dampedStep(triangle, scales, damping)));
        if (next.cost >= trial.cost) continue;
        trial = next;
        break;
      }
      damping /= DAMPING_FACTOR;
    }
    return trial;
  }

  /** At the last trial. A parameter that presses against its bound is left out. */
  private linearise(x: Float64Array): Triangle {
    const [, ...columns] = this.weighted(this.slopes, x);
    this.nonlinear.forEach(({ index, lower, upper }, k) => {
      for (const unit of this.basis) removePart(columns[k], unit);
      const slope = dot(columns[k], this.residuals);
      if (!Number.isFinite(slope) || x[index] === (slope > 0 ? lower : upper)) columns[k].fill(0);
    });
    return factorise(columns, this.residuals);
  }

  private moved(from: Float64Array, step: Float64Array): Float64Array {
    const x = from.slice();
    this.nonlinear.forEach(({ index, lower, upper }, k) => {
      x[index] = clamp(x[index] + step[k], lower, upper);
    });
    return x;
  }

  private weighted(slopes: Slopes, x: Float64Array): Float64Array[] {
    this.evaluations++;
    const columns = slopes(x);
    if (this.weights) for (const column of columns) multiplyHead(column, column, this.weights);
    return columns;
  }
}

function dampedStep(triangle: Triangle, scales: Float64Array, damping: number): Float64Array {
  const zeros = new Float64Array(scales.length);
  const columns = triangle.columns.map((column, k) =>
    join(column, zeros.with(k, Math.sqrt(damping) * scales[k])),
  );
  return minimiser(factorise(columns, join(triangle.target, zeros)));
}
