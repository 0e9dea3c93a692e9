import type { Evaluation } from '../../problem/evaluation.js';
import type { Problem } from '../../problem/problem.js';
import { maximumNorm } from '../../problem/vectors.js';
import type { Scaling } from '../../transform/scaling.js';
import type { Feasibility } from '../../verdict/feasibility.js';
import { ACCUMULATED_ROUNDING } from '../../verdict/tolerances.js';
import { SETTLED_CHANGE } from './tolerances.js';

/** Where a variable or the objective goes to zero, this share of its usual size stands in. */
const VANISHED = 1e-6;
/** A scaled slope beyond this is that of a pole, and no measure of the objective. */
const STEEPEST = 1e3;

const NO_SIZES = new Float64Array(0);
const NEEDS_SIZES = -1;

/** What one more Newton step would do. */
export interface Remainder {
  /** The largest change of a variable, relative to its size. It is at least 1 at a point that is not feasible. */
  readonly change: number;
  /** The change of the objective, relative to its size. */
  readonly gain: number;
  /** Whether that change is lost in the objective's rounding. */
  readonly isRounding: boolean;
  /** Whether the curvature was positive in every direction that the constraints leave. */
  readonly isIsolated: boolean;
}

/** Holds a Newton step against the sizes of the variables and the objective, which no choice of units affects. */
export class StepMeasure {
  constructor(
    private readonly problem: Problem,
    private readonly scaling: Scaling,
    private readonly feasibility: Feasibility,
  ) {}

  /** `step` is in scaled units, and `gain` in the objective's own. */
  remainder(at: Evaluation, step: Float64Array, gain: number, isIsolated: boolean): Remainder {
    let change = this.largestChange(at.x, step, NO_SIZES);
    if (change === NEEDS_SIZES)
      change = this.largestChange(at.x, step, this.problem.structure.sizes().variables);
    if (change <= SETTLED_CHANGE && !this.feasibility.holds(at, this.scaling)) change = 1;
    // With no slope at all, as when there is no objective, what multipliers are left mean nothing.
    if (maximumNorm(at.gradient) === 0) gain = 0;
    const isRounding = gain <= ACCUMULATED_ROUNDING * this.objectiveTerms(at);
    return { change, gain: gain / this.objectiveSize(at), isIsolated, isRounding };
  }

  /** Like `objectiveSize`, but an objective that has vanished still has the terms that cancelled. */
  objectiveTerms(at: Evaluation): number {
    const size = this.objectiveSize(at);
    const hasVanished =
      size * this.scaling.objective <= VANISHED && size <= VANISHED * this.usualObjective;
    return hasVanished ? this.usualObjective : size;
  }

  /** The objective's value without its constant, and its first-order terms. Where those vanish, a share of its usual size. */
  objectiveSize({ objective, gradient, x }: Evaluation): number {
    const { scaling, problem } = this;
    let slopes = 0;
    // @wasm
    for (let j = 0; j < x.length; j++)
      slopes += Math.abs(gradient[j]) * Math.min(Math.abs(x[j]), scaling.variables[j]);
    const value = Math.abs(objective - problem.structure.constants[problem.constraintCount]);
    const terms = value + Math.min(slopes, (STEEPEST * x.length) / scaling.objective);
    return terms * scaling.objective > VANISHED
      ? terms
      : Math.max(terms, VANISHED * this.usualObjective);
  }

  private get usualObjective(): number {
    return Math.min(
      this.problem.structure.sizes().objective || Infinity,
      1 / this.scaling.objective,
    );
  }

  /** The usual sizes are estimated only when a variable vanishes, which in most solves none does. */
  private largestChange(x: Float64Array, step: Float64Array, usual: Float64Array): number {
    const { variables: scales } = this.scaling;
    let largest = 0;
    // @wasm
    for (let j = 0; j < x.length; j++) {
      const change = Math.abs(step[j]) * scales[j];
      // Beyond its scale, a variable's size may be an offset.
      let size = Math.min(Math.abs(x[j]), Math.max(scales[j], VANISHED * Math.abs(x[j])));
      if (change > SETTLED_CHANGE * size && size < VANISHED * scales[j]) {
        if (usual.length === 0) return NEEDS_SIZES;
        size = Math.max(size, VANISHED * Math.min(scales[j], usual[j] || Infinity));
      }
      if (change !== 0) largest = Math.max(largest, change / size);
    }
    return largest;
  }
}
