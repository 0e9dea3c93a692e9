import { ACCUMULATED_ROUNDING } from '../verdict/tolerances.js';
import { DenseSystem } from './dense.js';
import type { Equations } from './equations.js';
import { shareAt, type Interval } from './mesh.js';
import { shareWithin, type Span } from './path.js';
import { combine, FIRST_SLOPES, lagrange, NODES, POINTS, SLOPES, STAGES } from './radau.js';

/** Newton's method that needs more steps than this has been given too long an interval. */
const MOST_STEPS = 12;
/** The factors are kept while each correction is at most this share of the last. */
const FAST_CONTRACTION = 0.1;

/** The nodes of an interval's two halves, as places in the whole. */
export const HALF_PLACES: readonly (readonly number[])[] = [0, 1].map((half) =>
  NODES.map((node) => (half + node) / 2),
);
const HALF_WEIGHTS: readonly (readonly number[][])[] = HALF_PLACES.map((places) =>
  places.map((place) => lagrange(place)),
);

/** For each node of an interval, a point of the equations. */
export type Stages = readonly Float64Array[];

/** Takes single steps of the Radau method, by Newton's method on the states at the points. */
export class Integrator {
  readonly system: DenseSystem;
  /** The states that are given, and not integrated. */
  isGiven: readonly boolean[] = [];
  private readonly count: number;
  private readonly correction: Float64Array;
  private readonly column: Float64Array = new Float64Array(NODES.length);

  constructor(readonly equations: Equations) {
    this.count = equations.phase.states.length;
    this.system = new DenseSystem(this.count * STAGES);
    this.correction = new Float64Array(this.count * STAGES);
  }

  /** Room for one step, with the constants of that point. */
  stages(point: Float64Array): Stages {
    return NODES.map(() => point.slice());
  }

  setTimes(stages: Stages, interval: Interval, span: Span): void {
    for (let i = 0; i <= STAGES; i++) {
      this.equations.setTime(
        stages[i],
        span.from + span.duration * shareWithin(interval, NODES[i], span),
      );
    }
  }

  /** Corrects the states at the points, until each correction is within its tolerance. Returns whether that worked. */
  step(stages: Stages, length: number, tolerances: Float64Array): boolean {
    const { count, correction } = this;
    for (let steps = 0, last = Infinity, isStale = true; steps < MOST_STEPS; steps++) {
      if (isStale) this.factor(stages, length);
      this.findDefects(stages, length);
      this.system.solve(correction);
      let largest = 0;
      for (let j = 0; j < count; j++) {
        for (let i = 0; i < STAGES; i++) {
          const change = correction[j * STAGES + i];
          const value = (stages[i + 1][j] -= change);
          if (change !== 0)
            largest = Math.max(
              largest,
              Math.abs(change) / (tolerances[j] + ACCUMULATED_ROUNDING * Math.abs(value)),
            );
        }
      }
      if (!(largest > 1)) return largest <= 1;
      [isStale, last] = [largest > FAST_CONTRACTION * last, largest];
    }
    return false;
  }

  /**
   * Crosses the same interval in two steps, whose error is far smaller. `drive` writes the controls at a
   * place in the whole. `misses` gets each state's largest difference. Returns whether the steps worked.
   */
  compare(
    whole: Stages,
    halves: readonly Stages[],
    interval: Interval,
    span: Span,
    drive: (place: number, point: Float64Array) => void,
    tolerances: Float64Array,
    misses: Float64Array,
  ): boolean {
    const { count } = this;
    this.findFirstMisses(whole, (interval.to - interval.from) * span.duration, misses);
    return halves.every((stages, half) => {
      const [from, to] = [shareAt(interval, half / 2), shareAt(interval, (half + 1) / 2)];
      this.setTimes(stages, { ...interval, from, to }, span);
      for (let i = 0; i <= STAGES; i++) {
        for (let j = 0; j < count; j++)
          stages[i][j] = this.interpolate(whole, j, HALF_WEIGHTS[half][i]);
        drive(HALF_PLACES[half][i], stages[i]);
      }
      if (half > 0) stages[0].set(halves[0][STAGES].subarray(0, count));
      if (!this.step(stages, (to - from) * span.duration, tolerances)) return false;
      for (let j = 0; j < count; j++) {
        for (let i = 1; i <= STAGES && !this.isGiven[j]; i++) {
          const miss = stages[i][j] - this.interpolate(whole, j, HALF_WEIGHTS[half][i]);
          misses[j] = Math.max(misses[j], Math.abs(miss));
        }
      }
      return true;
    });
  }

  /** Factorises the derivative of the defects in the states at the points. */
  factor(stages: Stages, length: number): void {
    const { count, equations, isGiven } = this;
    const { starts, columns } = equations.problem.jacobianPattern;
    const size = count * STAGES;
    const matrix = this.system.matrix.fill(0);
    for (let i = 0; i < STAGES; i++) {
      const slopes = equations.differentiate(stages[i + 1]);
      for (let j = 0; j < count; j++) {
        const row = (j * STAGES + i) * size;
        for (let node = 1; node <= STAGES; node++)
          matrix[row + j * STAGES + node - 1] = SLOPES[i][node];
        for (let e = starts[j]; e < starts[j + 1] && !isGiven[j]; e++) {
          if (columns[e] < count && Number.isFinite(slopes[e]))
            matrix[row + columns[e] * STAGES + i] -= length * slopes[e];
        }
      }
    }
    this.system.factor();
  }

  /** No step looks at the rates before its first point, so a jump there shows only in the slope at the start. */
  private findFirstMisses(stages: Stages, length: number, misses: Float64Array): void {
    const { equations, isGiven } = this;
    const rates = equations.evaluate(stages[0]);
    const unseen = POINTS[0] / 2;
    equations.differentiate(stages[0]);
    for (let j = 0; j < this.count; j++) {
      const defect = Math.abs(this.interpolate(stages, j, FIRST_SLOPES) - length * rates[j]);
      // A rate may be singular at the very start, as that of √t is.
      const isKnown = !isGiven[j] && defect < Infinity;
      misses[j] = isKnown ? (unseen * defect) / (1 + unseen * length * equations.stiffness(j)) : 0;
    }
  }

  private findDefects(stages: Stages, length: number): void {
    const { count, correction, isGiven } = this;
    for (let i = 0; i < POINTS.length; i++) {
      const rates = this.equations.evaluate(stages[i + 1]);
      for (let j = 0; j < count; j++) {
        correction[j * STAGES + i] = isGiven[j]
          ? 0
          : this.interpolate(stages, j, SLOPES[i]) - length * rates[j];
      }
    }
  }

  private interpolate(stages: Stages, j: number, weights: readonly number[]): number {
    for (let node = 0; node <= STAGES; node++) this.column[node] = stages[node][j];
    return combine(weights, this.column);
  }
}
