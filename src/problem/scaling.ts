import type { Evaluation } from './evaluation.js';
import type { Problem } from './problem.js';

/** Gradients are brought down to this size: moderate ones are left in the user's own units. */
const LARGEST_GRADIENT = 100;
/** Flat functions are brought up to this size, so that a small slope does not pass for none. */
const SMALLEST_GRADIENT = 1;
/** One wild starting point must not scale a row out of sight. */
const SMALLEST_ROW_FACTOR = 2 ** -27;
/** But a row is never left more than this many times too steep, or ‖h‖² would overflow. */
const LARGEST_EXCESS = 2 ** 30;
/** Keeps a function that is constant but for rounding from being blown up into a real one. */
const LARGEST_FACTOR = 1e12;

/** Positive factors for the objective and each row. They are powers of two, so they round nothing. */
export class Scaling {
  objective: number = 1;
  readonly rows: Float64Array;

  constructor(private readonly problem: Problem) {
    this.rows = new Float64Array(problem.constraintCount).fill(1);
  }

  reset(): void {
    this.objective = 1;
    this.rows.fill(1);
  }

  /**
   * Steep functions are judged at `start`. Flat ones must be flat at `nearby` as well, because a
   * gradient may vanish at one point by accident.
   */
  choose(start: Evaluation, nearby: Evaluation): void {
    this.objective = factorFor(this.objectiveSlope(start), this.objectiveSlope(nearby));
    for (let i = 0; i < this.rows.length; i++) {
      const factor = factorFor(this.rowSlope(start, i), this.rowSlope(nearby, i));
      this.rows[i] = Math.max(factor, Math.min(SMALLEST_ROW_FACTOR, LARGEST_EXCESS * factor));
    }
  }

  private objectiveSlope({ gradient }: Evaluation): number {
    const { lower, upper } = this.problem;
    let slope = 0;
    for (let j = 0; j < gradient.length; j++) {
      if (lower[j] !== upper[j]) slope = Math.max(slope, Math.abs(gradient[j]));
    }
    return slope;
  }

  private rowSlope({ jacobian }: Evaluation, row: number): number {
    const { lower, upper, variableCount, jacobianPattern } = this.problem;
    const { starts, columns } = jacobianPattern;
    let slope = 0;
    for (let e = starts[row]; e < starts[row + 1]; e++) {
      const j = columns[e];
      if (j < variableCount && lower[j] === upper[j]) continue;
      slope = Math.max(slope, Math.abs(jacobian.values[e]));
    }
    return slope;
  }
}

function factorFor(slope: number, nearbySlope: number): number {
  if (slope > LARGEST_GRADIENT) return powerOfTwo(LARGEST_GRADIENT / slope);
  const steeper = Math.max(slope, nearbySlope);
  if (steeper > 0 && steeper < SMALLEST_GRADIENT) {
    return powerOfTwo(Math.min(SMALLEST_GRADIENT / steeper, LARGEST_FACTOR));
  }
  return 1;
}

function powerOfTwo(value: number): number {
  return 2 ** Math.round(Math.log2(value));
}
