import type { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import type { Scaling } from '../../transform/scaling.js';
import { clamp, euclideanNorm } from '../../problem/vectors.js';
import { floats } from '../../wasm/arena.js';
import { roomToFall } from '../../verdict/residuals.js';

/** A violation whose relative slope is below this is at a local minimum. */
const FLAT_VIOLATION = 1e-5;
/** A violation that falls by less than this share in an iteration is hardly moving. */
const SLOW_FALL = 0.1;
/** Outer iterations for which a violation must look stuck. */
const PATIENCE = 4;

/** Watches for a violation that has come to rest at a local minimum. */
export class Infeasibility {
  /** Of the scaled violations at the last iteration. */
  norm: number = Infinity;
  private readonly missed: Float64Array;
  private stuckIterations: number = 0;

  constructor(
    private readonly problem: Problem,
    private readonly scaling: Scaling,
  ) {
    this.missed = floats(problem.constraintCount);
  }

  reset(): void {
    this.norm = Infinity;
    this.stuckIterations = 0;
  }

  /** Call once per outer iteration. */
  isStuck(at: Evaluation, isFeasible: boolean): boolean {
    const last = this.norm;
    const norm = (this.norm = this.measureViolations(at));
    const fall = last - norm;
    const isResting = !isFeasible && fall < SLOW_FALL * norm && this.isFlat(at);
    this.stuckIterations = isResting ? this.stuckIterations + 1 : 0;
    return this.stuckIterations >= PATIENCE;
  }

  private measureViolations({ constraints }: Evaluation): number {
    const { constraintLower, constraintUpper } = this.problem;
    const { missed, scaling } = this;
    // @wasm
    for (let i = 0; i < missed.length; i++) {
      const value = constraints[i];
      missed[i] = scaling.rows[i] * (value - clamp(value, constraintLower[i], constraintUpper[i]));
    }
    return euclideanNorm(missed);
  }

  /** Whether no variable can reduce the violations: it has no room, no slope, or slopes that cancel. */
  private isFlat(at: Evaluation): boolean {
    const { problem, scaling, missed, norm } = this;
    const gradient = new Float64Array(problem.variableCount);
    const slopeSizes = new Float64Array(problem.variableCount);
    at.jacobian.multiplyTransposed(
      missed.map((value, i) => value * scaling.rows[i]),
      gradient,
    );
    at.jacobian.columnSizes(
      missed.map((value, i) => value && norm * scaling.rows[i]),
      slopeSizes,
    );
    return gradient.every((slope, j) => {
      const room = roomToFall(slope, at.x[j], problem.lower[j], problem.upper[j]);
      const reach = Math.min(room, Math.max(scaling.variables[j], Math.abs(at.x[j])));
      return Math.abs(slope) <= FLAT_VIOLATION * Math.max((norm * norm) / reach, slopeSizes[j]);
    });
  }
}
