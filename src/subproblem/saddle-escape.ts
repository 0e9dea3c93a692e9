import { seededRandom } from '../problem/random.js';
import { clear, copy, dot, maximumNorm } from '../problem/vectors.js';
import { Direction } from './direction.js';
import type { Iterate } from './iterate.js';
import type { LineSearch } from './line-search.js';
import type { Merit } from './merit.js';
import type { NewtonSystem } from './newton-system.js';
import type { TrialStep } from './trial-step.js';

/** δ is within a small factor of the lowest eigenvalue, so inverse iteration converges quickly. */
const MOST_INVERSE_ITERATIONS = 30;
/** Inverse iteration stops once its eigenvalue changes by less than this share. */
const SETTLED = 1e-3;
/** Probes run from the point's own size down by this factor each, to a few millionths of it. */
const PROBE_CUT = 0.25;
const PROBES = 10;
/** An inflection shows at a distance, so it gets only the longer probes. */
const INFLECTION_PROBES = 4;
/** A probe must gain this many times the rounding error, and this much, or it is an illusion. */
const SIGNIFICANT_GAIN = 1e3;
const LEAST_GAIN = 1e-10;
/** Near a solution, a step this many times longer than the error shows almost no curvature. */
const NEAR_SOLUTION = 1e-5;
const FLAT_STEP = 1e3;

/** Leaves a stationary point that is not a minimum. Each way returns whether it moved the iterate. */
export class SaddleEscape {
  private readonly direction: Direction;
  private readonly vector: Float64Array;
  private readonly zeros: Float64Array;

  constructor(
    private readonly iterate: Iterate,
    private readonly merit: Merit,
    private readonly system: NewtonSystem,
    private readonly step: TrialStep,
    private readonly lineSearch: LineSearch,
  ) {
    const { form } = iterate;
    this.direction = new Direction(form);
    this.vector = new Float64Array(form.n + form.m);
    this.zeros = new Float64Array(form.m);
  }

  /** Needs the system factored with δ > 0. */
  followLeastCurvature(error: number): boolean {
    this.findLeastCurvature();
    return this.probe(error, PROBES);
  }

  /** Newton's method creeps up to a point such as the 0 of x³ without ever seeing it curve down. */
  passInflection(lastStep: Direction, error: number): boolean {
    if (!(error <= NEAR_SOLUTION && maximumNorm(lastStep.v) > FLAT_STEP * error)) return false;
    copy(this.direction.v, lastStep.v);
    copy(this.direction.h, lastStep.h);
    return this.probe(error, INFLECTION_PROBES);
  }

  /** Looks both ways along the direction for a clearly lower point. */
  private probe(error: number, probes: number): boolean {
    const { iterate, direction, step } = this;
    const size = Math.max(1, maximumNorm(iterate.point.evaluation.x));
    const factor = size / maximumNorm(direction.v);
    if (!(factor < Infinity)) return false;
    direction.rescale(factor);
    clear(direction.y);
    const gain = Math.max(SIGNIFICANT_GAIN * this.merit.roundingError(), LEAST_GAIN);
    for (let probe = 0, length = 1; probe < probes; probe++, length *= PROBE_CUT) {
      for (let side = 0; side < 2; side++) {
        direction.rescale(-1);
        if (length > step.longestLength(direction)) continue;
        // What the remaining gradient could gain is Newton's business, not a sign of a saddle.
        if (!step.attempt(direction, length, -gain - error * length * size)) continue;
        direction.rescale(length);
        return this.lineSearch.accept(direction, 1);
      }
    }
    return false;
  }

  /** Inverse iteration on the shifted, condensed Hessian. */
  private findLeastCurvature(): void {
    const { direction, vector, system } = this;
    const { n } = this.iterate.form;
    const random = seededRandom(n);
    for (let j = 0; j < n; j++) vector[j] = random() - 0.5;
    let eigenvalue = Infinity;
    for (let count = 0; count < MOST_INVERSE_ITERATIONS; count++) {
      system.solve(vector, this.zeros, direction);
      let squares = 0;
      for (let j = 0; j < n; j++) squares += direction.v[j] ** 2;
      const previous = eigenvalue;
      eigenvalue = dot(vector, direction.v) / squares;
      if (!(Math.abs(previous - eigenvalue) > SETTLED * eigenvalue)) return;
      const norm = Math.sqrt(squares);
      for (let j = 0; j < n; j++) vector[j] = direction.v[j] / norm;
    }
  }
}
