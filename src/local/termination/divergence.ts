import { Evaluation } from '../../problem/evaluation.js';
import { NO_BOUND, type Problem } from '../../problem/problem.js';
import { absoluteDot, clamp, copy } from '../../problem/vectors.js';
import { isNoBound, type Scaling } from '../../transform/scaling.js';
import { LARGEST_REMAINING_GAIN, UNSCALED_TOLERANCE } from './tolerances.js';

/** Variables beyond this many units count as infinite, and objectives beyond it raise the suspicion. */
const INFINITE = NO_BOUND;
/** Such an objective is put to the test this many times as far from the start. */
const EXTRAPOLATION = 100;
/** A stalled run that has moved and gained this much, unchecked by any bound, was running off. */
const FAR = 1e9;

/** Signs that the objective improves without limit. None of them shows that the model is feasible. */
export class Runaway {
  private readonly start: Float64Array;
  private startObjective: number = NaN;

  constructor(
    private readonly problem: Problem,
    private readonly scaling: Scaling,
  ) {
    this.start = new Float64Array(problem.variableCount);
  }

  begin({ x, objective }: Evaluation): void {
    copy(this.start, x);
    this.startObjective = objective;
  }

  hasRunOff(at: Evaluation): boolean {
    const gain = this.problem.sense * (this.startObjective - at.objective);
    const isFar = gain > 0 && at.x.some((value, j) => this.isBeyond(INFINITE, value, j));
    return (
      (isFar || (gain > INFINITE && this.fallsFurtherOut(at))) &&
      this.isStillFalling(at) &&
      this.rowsHold(at)
    );
  }

  /** Far out along a feasible ray, rounding in the constraints ends the run before `INFINITE` does. */
  hasRunIntoRounding(at: Evaluation): boolean {
    const gain = this.problem.sense * (this.startObjective - at.objective);
    return (
      gain > FAR * Math.max(1 / this.scaling.objective, Math.abs(this.startObjective)) &&
      this.isStillFalling(at) &&
      at.x.some((value, j) => this.isBeyond(FAR, value, j))
    );
  }

  /** A value that the model's own numbers explain is not far, however large it is. */
  private isBeyond(size: number, value: number, j: number): boolean {
    const unit = this.scaling.variables[j];
    return Math.abs(value) >= size * Math.max(1, unit) && this.isOpen(j, value);
  }

  /** Whether the variable has no bound in that direction. */
  private isOpen(j: number, direction: number): boolean {
    const { lower, upper } = this.problem;
    return isNoBound(direction > 0 ? upper[j] : -lower[j], this.scaling.variables[j]);
  }

  /** An objective that levels off as its variables grow has a limit. */
  private isStillFalling({ objective, gradient, x }: Evaluation): boolean {
    const change = Math.abs(objective - this.startObjective);
    return (
      absoluteDot(gradient, x) >
      LARGEST_REMAINING_GAIN * Math.max(change, 1 / this.scaling.objective)
    );
  }

  /** Each row to a share of its terms, which far out is all that rounding allows. */
  private rowsHold(at: Evaluation): boolean {
    const terms = new Float64Array(at.constraints.length);
    at.jacobian.rowSizes(at.x, terms);
    return at.constraints.every(
      (value, i) =>
        this.violation(value, i) <=
        UNSCALED_TOLERANCE * Math.max(1 / this.scaling.rows[i], terms[i]),
    );
  }

  private violation(value: number, row: number): number {
    const limit = clamp(
      value,
      this.problem.constraintLower[row],
      this.problem.constraintUpper[row],
    );
    const isLimit = !isNoBound(value > limit ? limit : -limit, 1 / this.scaling.rows[row]);
    return isLimit ? Math.abs(value - limit) : 0;
  }

  /** A steep objective such as −exp x is huge long before x is, and may yet meet a limit. */
  private fallsFurtherOut(at: Evaluation): boolean {
    const { problem, start } = this;
    const beyond = new Evaluation(problem);
    const isAdvancing = (j: number): boolean =>
      this.isOpen(j, at.x[j] - start[j]) &&
      problem.sense * at.gradient[j] * (at.x[j] - start[j]) <= 0;
    at.x.forEach((value, j) => {
      beyond.x[j] = isAdvancing(j) ? value + EXTRAPOLATION * (value - start[j]) : value;
    });
    beyond.computeValues();
    const holds = (value: number, i: number): boolean =>
      this.violation(value, i) <= UNSCALED_TOLERANCE;
    const gain = problem.sense * (at.objective - beyond.objective);
    return gain > Math.abs(at.objective) && beyond.constraints.every(holds);
  }
}
