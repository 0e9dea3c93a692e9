import { seededRandom } from '../../problem/random.js';
import { clear, copyHead, dot, maximumNorm } from '../../problem/vectors.js';
import { NEAR_SOLUTION } from '../termination/tolerances.js';
import { Direction } from './direction.js';
import type { Timer } from '../clock.js';
import type { Iterate } from '../iterate.js';
import type { Merit } from '../merit.js';
import type { NewtonSystem } from './newton-system.js';
import type { TrialStep } from '../line-search/trial-step.js';
import { floats } from '../../wasm/arena.js';

/** δ is within a small factor of the lowest eigenvalue, so inverse iteration converges quickly. */
const MOST_INVERSE_ITERATIONS = 30;
/** Inverse iteration stops once its eigenvalue changes by less than this share. */
const SETTLED = 1e-3;
/** Probes run from the point's own size down by this factor each, to 1e-12 of it, as an offset needs. */
const PROBE_CUT = 0.25;
const PROBES = 20;
/** An inflection shows at a distance, so it gets only the longer probes. */
const INFLECTION_PROBES = 4;
/** A probe must gain this many times the rounding error, and this share of the objective, or it is an illusion. */
const SIGNIFICANT_GAIN = 1e3;
const LEAST_GAIN = 1e-10;
/** Inflections are looked for where the curvature is this small. */
const FLAT_CURVATURE = 1e-2;
/** A direction that flat stands out from the rest almost at once. */
const FLAT_INVERSE_ITERATIONS = 2;
/** Larger models are only searched when their last step was long enough to hint at flatness. */
const SMALL_MODEL = 100;

/** Leaves a stationary point that is not a minimum. */
export class SaddleEscape {
  private readonly direction: Direction;
  private readonly vector: Float64Array;
  private readonly zeros: Float64Array;

  constructor(
    private readonly iterate: Iterate,
    private readonly merit: Merit,
    private readonly system: NewtonSystem,
    private readonly step: TrialStep,
  ) {
    const { form } = iterate;
    this.direction = new Direction(form);
    this.vector = floats(form.n + form.m);
    this.zeros = floats(form.m);
  }

  /** Needs the system factored. Returns whether it moved the iterate to a lower point. */
  *escape(lastStep: Direction, error: number, timer: Timer): Generator<undefined, boolean> {
    const isNearSolution = error <= NEAR_SOLUTION;
    // Newton's method creeps up to a point such as the 0 of x³ without ever seeing it curve down.
    if (isNearSolution && maximumNorm(lastStep.v) * FLAT_CURVATURE > error) {
      copyHead(this.vector, lastStep.v, this.iterate.form.n);
      // The last step cut the error by this much, where at a true minimum it would all but vanish.
      const cut = this.findLeastCurvature(1) * maximumNorm(lastStep.v);
      if (cut * FLAT_CURVATURE <= error && this.probe(error, INFLECTION_PROBES)) return true;
    }
    if (this.system.isIndefinite) {
      if (isNearSolution) yield* this.system.tightenShift(timer);
      return this.followNegativeCurvature(error, 0);
    }
    // A variable that starts on an inflection never moves at all.
    if (!isNearSolution || this.iterate.form.n > SMALL_MODEL) return false;
    this.seedAtRandom();
    const curvature = this.findLeastCurvature(FLAT_INVERSE_ITERATIONS);
    return curvature < FLAT_CURVATURE && this.probe(error, INFLECTION_PROBES);
  }

  /** Needs the system factored with δ > 0. Moves only for a gain above `gainToBeat`. */
  followNegativeCurvature(error: number, gainToBeat: number): boolean {
    this.seedAtRandom();
    this.findLeastCurvature(MOST_INVERSE_ITERATIONS);
    return this.probe(error, PROBES, gainToBeat);
  }

  private seedAtRandom(): void {
    const { n } = this.iterate.form;
    const random = seededRandom(n);
    for (let j = 0; j < n; j++) this.vector[j] = random() - 0.5;
  }

  /** Looks both ways along the direction for a clearly lower point. */
  private probe(error: number, probes: number, gainToBeat: number = 0): boolean {
    const { iterate, direction, step } = this;
    const size = Math.max(1, maximumNorm(iterate.point.v.subarray(0, iterate.form.n)));
    const factor = size / maximumNorm(direction.v);
    if (!(factor < Infinity)) return false;
    direction.rescale(factor);
    // The probe is meant to keep h as it is, which second-order corrections then see to.
    clear(direction.h);
    clear(direction.y);
    const gain = Math.max(
      SIGNIFICANT_GAIN * this.merit.roundingError(),
      LEAST_GAIN * Math.min(1, Math.abs(iterate.point.f) + LEAST_GAIN),
      gainToBeat,
    );
    for (let probe = 0, length = 1; probe < probes; probe++, length *= PROBE_CUT) {
      for (let side = 0; side < 2; side++) {
        direction.rescale(-1);
        if (length > step.longestLength(direction)) continue;
        // What the remaining gradient could gain is Newton's business, not a sign of a saddle.
        if (!step.attempt(direction, length, -gain - error * length * size)) continue;
        direction.rescale(length);
        return step.accept(direction, 1);
      }
    }
    return false;
  }

  /** Inverse iteration on the shifted, condensed Hessian, from `vector` into `direction`. Returns its curvature. */
  private findLeastCurvature(mostIterations: number): number {
    const { direction, vector, system } = this;
    const { n } = this.iterate.form;
    let eigenvalue = Infinity;
    for (let count = 0; count < mostIterations; count++) {
      system.solveRoughly(vector, this.zeros, direction);
      let squares = 0;
      for (let j = 0; j < n; j++) squares += direction.v[j] ** 2;
      const previous = eigenvalue;
      eigenvalue = dot(vector, direction.v) / squares;
      if (!(Math.abs(previous - eigenvalue) > SETTLED * eigenvalue)) break;
      const norm = Math.sqrt(squares);
      for (let j = 0; j < n; j++) vector[j] = direction.v[j] / norm;
    }
    return eigenvalue - system.shift;
  }
}
