import { isNoBound, type Problem } from '../problem/problem.js';
import { Scaling } from '../transform/scaling.js';
import { bytes, floats, ints } from '../wasm/arena.js';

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
    this.lower = floats(size);
    this.upper = floats(size);
    this.isFixed = bytes(size);
    this.boundEntry = ints(2 * size);
    this.boundSide = floats(2 * size);
    this.boundValue = floats(2 * size);
    this.boundIsAlone = bytes(2 * size);
    this.firstBound = ints(size + 1);
  }

  /** Turns the user's objective into the one that is minimised. */
  get objectiveWeight(): number {
    return this.problem.sense * this.scaling.objective;
  }

  /** Reads the problem's bounds and limits under the current scaling. */
  loadBounds(): void {
    const { problem, n, m, scaling } = this;
    this.boundCount = 0;
    // @wasm
    for (let j = 0; j < n; j++) {
      this.loadEntry(j, problem.lower[j], problem.upper[j], scaling.variables[j]);
    }
    // @wasm
    for (let i = 0; i < m; i++) {
      this.loadEntry(
        n + i,
        problem.constraintLower[i],
        problem.constraintUpper[i],
        1 / scaling.rows[i],
      );
    }
  }

  private loadEntry(j: number, low: number, high: number, unit: number): void {
    const hasLower = !isNoBound(-low, unit);
    const hasUpper = !isNoBound(high, unit);
    const isFixed = low === high;
    this.isFixed[j] = isFixed ? 1 : 0;
    this.lower[j] = hasLower || isFixed ? low / unit : -Infinity;
    this.upper[j] = hasUpper || isFixed ? high / unit : Infinity;
    if (hasLower && !isFixed) this.addBound(j, 1, this.lower[j], !hasUpper);
    if (hasUpper && !isFixed) this.addBound(j, -1, this.upper[j], !hasLower);
    this.firstBound[j + 1] = this.boundCount;
  }

  private addBound(entry: number, side: number, value: number, isAlone: boolean): void {
    const k = this.boundCount++;
    this.boundEntry[k] = entry;
    this.boundSide[k] = side;
    this.boundValue[k] = value;
    this.boundIsAlone[k] = isAlone ? 1 : 0;
  }
}
