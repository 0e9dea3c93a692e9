import { seededRandom } from '../problem/random.js';
import { clear, dot, maximumNorm } from '../problem/vectors.js';
import { Direction } from './direction.js';
import type { Iterate } from './iterate.js';
import type { LineSearch } from './line-search.js';
import type { NewtonSystem } from './newton-system.js';
import type { TrialStep } from './trial-step.js';

/** δ is within a small factor of the lowest eigenvalue, so inverse iteration converges quickly. */
const MOST_INVERSE_ITERATIONS = 30;
/** Inverse iteration stops once its eigenvalue changes by less than this share. */
const SETTLED = 1e-3;
/** Probes run from the point's own size down by this factor each. */
const PROBE_CUT = 0.25;
const PROBES = 10;
/** A probe must gain this many times the rounding error, or the escape is an illusion. */
const SIGNIFICANT_GAIN = 1e3;
const LEAST_GAIN = 1e-10;

/** Leaves a stationary point that is not a minimum, along the direction of least curvature. */
export class SaddleEscape {
  private readonly direction: Direction;
  private readonly vector: Float64Array;
  private readonly zeros: Float64Array;

  constructor(
    private readonly iterate: Iterate,
    private readonly system: NewtonSystem,
    private readonly step: TrialStep,
    private readonly lineSearch: LineSearch,
  ) {
    const { form } = iterate;
    this.direction = new Direction(form);
    this.vector = new Float64Array(form.n + form.m);
    this.zeros = new Float64Array(form.m);
  }

  /** Needs the system factored with δ > 0. Returns whether the iterate moved to a lower point. */
  escape(error: number): boolean {
    const curvature = this.findLeastCurvature();
    if (!Number.isFinite(curvature)) return false;
    const { iterate, direction, step, lineSearch } = this;
    const gain = Math.max(SIGNIFICANT_GAIN * lineSearch.estimateNoise(), LEAST_GAIN);
    const size = Math.max(1, maximumNorm(iterate.point.evaluation.x));
    direction.rescale(size / maximumNorm(direction.v));
    clear(direction.y);
    for (let probe = 0, length = 1; probe < PROBES; probe++, length *= PROBE_CUT) {
      for (let side = 0; side < 2; side++) {
        direction.rescale(-1);
        if (length > step.longestLength(direction)) continue;
        // What the remaining gradient could gain is Newton's business, not a sign of a saddle.
        const allowed = -gain - error * length * size;
        if (step.attempt(direction, length, allowed) && this.accept(length)) return true;
      }
    }
    return false;
  }

  private accept(length: number): boolean {
    this.direction.rescale(length);
    return this.lineSearch.accept(this.direction, 1);
  }

  /** Inverse iteration on the shifted, condensed Hessian. */
  private findLeastCurvature(): number {
    const { direction, vector, system } = this;
    const { n } = this.iterate.form;
    const random = seededRandom(n);
    clear(vector);
    for (let j = 0; j < n; j++) vector[j] = random() - 0.5;
    let eigenvalue = Infinity;
    for (let count = 0; count < MOST_INVERSE_ITERATIONS; count++) {
      system.solve(vector, this.zeros, direction);
      let squares = 0;
      for (let j = 0; j < n; j++) squares += system.shiftWeights[j] * direction.v[j] ** 2;
      const previous = eigenvalue;
      eigenvalue = dot(vector, direction.v) / squares;
      if (!(Math.abs(previous - eigenvalue) > SETTLED * eigenvalue)) break;
      for (let j = 0; j < n; j++)
        vector[j] = (system.shiftWeights[j] * direction.v[j]) / Math.sqrt(squares);
    }
    return eigenvalue - system.shift;
  }
}
