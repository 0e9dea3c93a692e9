import { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { copy, maximumNorm } from '../../problem/vectors.js';
import type { Candidate } from './candidate.js';
import { excess, type Residuals } from './residuals.js';
import { LARGEST_REMAINING_GAIN, UNSCALED_TOLERANCE } from './tolerances.js';

/** Variables beyond this size count as infinite, and objectives beyond it raise the suspicion. */
const INFINITE = 1e20;
/** Such an objective is put to the test this many times as far from the start. */
const EXTRAPOLATION = 100;
/** A stalled run that has moved and gained this much, unchecked by any bound, was running off. */
const FAR = 1e9;

/** Signs that the objective improves without limit. None of them shows that the model is feasible. */
export class Runaway {
  private readonly start: Float64Array;
  private startObjective: number = NaN;

  constructor(private readonly problem: Problem) {
    this.start = new Float64Array(problem.variableCount);
  }

  begin({ x, objective }: Evaluation): void {
    copy(this.start, x);
    this.startObjective = objective;
  }

  hasRunOff(at: Evaluation, residuals: Residuals): boolean {
    const gain = this.problem.sense * (this.startObjective - at.objective);
    const isFar = gain > 0 && maximumNorm(at.x) > INFINITE;
    return (
      (isFar || (gain > INFINITE && this.fallsFurtherOut(at))) &&
      residuals.remainingGain > LARGEST_REMAINING_GAIN &&
      residuals.relativeViolation(at) <= UNSCALED_TOLERANCE
    );
  }

  /** Far out along a feasible ray, rounding in the constraints ends the run before `INFINITE` does. */
  hasRunIntoRounding({ x, objective, remainingGain }: Candidate): boolean {
    const { lower, upper, sense } = this.problem;
    const isFarOut = (value: number, j: number): boolean =>
      Math.abs(value) > FAR && Math.abs(value > 0 ? upper[j] : lower[j]) === Infinity;
    const gain = sense * (this.startObjective - objective);
    return (
      gain > FAR * Math.max(1, Math.abs(this.startObjective)) &&
      remainingGain > LARGEST_REMAINING_GAIN &&
      x.some(isFarOut)
    );
  }

  /** A steep objective such as −exp x is huge long before x is, and may yet meet a limit. */
  private fallsFurtherOut(at: Evaluation): boolean {
    const { problem, start } = this;
    const { lower, upper, constraintLower, constraintUpper } = problem;
    const beyond = new Evaluation(problem);
    const isAdvancing = (j: number): boolean =>
      Math.abs(at.x[j] > start[j] ? upper[j] : lower[j]) === Infinity &&
      problem.sense * at.gradient[j] * (at.x[j] - start[j]) <= 0;
    at.x.forEach((value, j) => {
      beyond.x[j] = isAdvancing(j) ? value + EXTRAPOLATION * (value - start[j]) : value;
    });
    beyond.computeValues();
    const holds = (value: number, i: number): boolean =>
      excess(value, constraintLower[i], constraintUpper[i]) <= UNSCALED_TOLERANCE;
    const gain = problem.sense * (at.objective - beyond.objective);
    return gain > Math.abs(at.objective) && beyond.constraints.every(holds);
  }
}
