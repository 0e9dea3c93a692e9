import type { Problem } from '../problem/problem.js';
import { Scaling } from '../problem/scaling.js';

/** Modellers write 1e20 or 1e30 for infinity. Such a bound is kept, but gets no barrier term. */
const UNREACHABLE_BOUND = 1e19;

/**
 * The problem as the paper wants it: minimise f(v) subject to h(v) = 0 and bounds. The vector
 * v = (x, slacks) has one slack per row, hᵢ = scaled cᵢ(x) − slackᵢ, and an equality's slack is fixed.
 */
export class StandardForm {
  readonly n: number;
  readonly m: number;
  readonly scaling: Scaling;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly isFixed: Uint8Array;
  hasFixedVariables: boolean = false;

  /** Finite bounds of entries that can move: `boundSide` is 1 for a lower one, −1 for an upper. */
  boundCount: number = 0;
  readonly boundEntry: Int32Array;
  readonly boundSide: Float64Array;
  readonly boundValue: Float64Array;
  /** 1 where the entry has no bound on the other side. */
  readonly boundIsAlone: Uint8Array;
  /** Entry j's bounds are those from `firstBound[j]` up to `firstBound[j + 1]`. */
  readonly firstBound: Int32Array;

  constructor(readonly problem: Problem) {
    this.n = problem.variableCount;
    this.m = problem.constraintCount;
    const size = this.n + this.m;
    this.scaling = new Scaling(problem);
    this.lower = new Float64Array(size);
    this.upper = new Float64Array(size);
    this.isFixed = new Uint8Array(size);
    this.boundEntry = new Int32Array(2 * size);
    this.boundSide = new Float64Array(2 * size);
    this.boundValue = new Float64Array(2 * size);
    this.boundIsAlone = new Uint8Array(2 * size);
    this.firstBound = new Int32Array(size + 1);
  }

  /** Turns the user's objective into the one that is minimised. */
  get objectiveWeight(): number {
    return this.problem.sense * this.scaling.objective;
  }

  /** Reads the problem's bounds and limits under the current scaling. */
  loadBounds(): void {
    const { problem, n, m, lower, upper } = this;
    this.hasFixedVariables = false;
    for (let j = 0; j < n; j++) {
      lower[j] = problem.lower[j];
      upper[j] = problem.upper[j];
      if (lower[j] === upper[j]) this.hasFixedVariables = true;
    }
    for (let i = 0; i < m; i++) {
      lower[n + i] = problem.constraintLower[i] * this.scaling.rows[i];
      upper[n + i] = problem.constraintUpper[i] * this.scaling.rows[i];
    }
    this.boundCount = 0;
    for (let j = 0; j < n + m; j++) {
      this.isFixed[j] = lower[j] === upper[j] ? 1 : 0;
      if (!this.isFixed[j]) {
        const hasLower = lower[j] > -UNREACHABLE_BOUND;
        const hasUpper = upper[j] < UNREACHABLE_BOUND;
        if (hasLower) this.addBound(j, 1, lower[j], !hasUpper);
        if (hasUpper) this.addBound(j, -1, upper[j], !hasLower);
      }
      this.firstBound[j + 1] = this.boundCount;
    }
  }

  private addBound(entry: number, side: number, value: number, isAlone: boolean): void {
    const k = this.boundCount++;
    this.boundEntry[k] = entry;
    this.boundSide[k] = side;
    this.boundValue[k] = value;
    this.boundIsAlone[k] = isAlone ? 1 : 0;
  }
}
