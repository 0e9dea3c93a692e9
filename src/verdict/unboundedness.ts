import { Evaluation } from '../problem/evaluation.js';
import { isNoBound, NO_BOUND, type Problem } from '../problem/problem.js';
import { absoluteDot, maximumNorm } from '../problem/vectors.js';
import type { Ray, Units } from './proposal.js';
import { FEASIBILITY, LARGEST_RESIDUAL, STATIONARITY } from './tolerances.js';

/** A ray is followed for this many times its variables' sizes. Further out, rounding hides their differences. */
const HORIZON = 1e12;
/** It is sampled at steps that grow by this factor. */
const GROWTH = 10;
/** A function whose last change is this share of the one before is not levelling off. That of log x is 1. */
const SUSTAINED = 0.99;

/** In units, how far along a ray the reported point lies. */
const SHOWN_DISTANCE = 1e6;

/** A problem's functions at a far point. */
class Sample {
  /** As minimised. */
  readonly objective: number;
  /** How far the objective would move if every variable doubled. */
  readonly objectiveTerms: number;
  /** By row: the distance to the nearer limit, which is negative beyond it, and the error that this may have. */
  readonly slacks: Float64Array;
  readonly errors: Float64Array;

  constructor(problem: Problem, x: Float64Array, { rows }: Units) {
    const { constraintLower: lower, constraintUpper: upper } = problem;
    const at = new Evaluation(problem, x);
    at.computeValues();
    at.computeDerivatives();
    this.objective = problem.sense * at.objective;
    this.objectiveTerms = absoluteDot(at.gradient, x);
    this.slacks = at.constraints.map((value, i) =>
      Math.min(
        isNoBound(-lower[i], 1 / rows[i]) ? Infinity : value - lower[i],
        isNoBound(upper[i], 1 / rows[i]) ? Infinity : upper[i] - value,
      ),
    );
    const terms = new Float64Array(rows.length);
    at.jacobian.rowSizes(x, terms);
    this.errors = terms.map((size, i) => FEASIBILITY * ((size < Infinity ? size : 0) + 1 / rows[i]));
  }

  get rowsHold(): boolean {
    return this.slacks.every((slack, i) => slack >= -this.errors[i]);
  }

  /** Whether the objective has fallen from that value by more than the rows' errors could explain. */
  isWellBelow(value: number, share: number): boolean {
    return this.objective === -Infinity || value - this.objective > share * (this.objectiveTerms || 0);
  }
}

/** Whether the objective, which is `from` at some feasible point, improves without limit that way. */
export function isWayOut(problem: Problem, ray: Ray, from: number, units: Units): boolean {
  return (
    improvesAlong(problem, ray, units) ||
    hasReachedInfinity(problem, Float64Array.from(ray.origin), from, units)
  );
}

/** A point to report, in which the variables that run off stand out. */
export function farPoint({ origin, direction }: Ray, { variables }: Units): Float64Array {
  const length = maximumNorm(variables.map((unit, j) => direction[j] / unit));
  const isFar = variables.some((unit, j) => Math.abs(origin[j]) >= SHOWN_DISTANCE * unit);
  const t = isFar || length > 1 ? 0 : SHOWN_DISTANCE / length;
  return variables.map((_, j) => origin[j] + t * direction[j]);
}

/** Whether the rows hold all along the ray, while the objective keeps improving. */
function improvesAlong(problem: Problem, ray: Ray, units: Units): boolean {
  const origin = Float64Array.from(ray.origin);
  const sizes = origin.map((value, j) => Math.max(Math.abs(value), units.variables[j]));
  const direction = sizes.map((_, j) =>
    isOpen(problem, j, ray.direction[j], units) ? ray.direction[j] : 0,
  );
  const length = maximumNorm(direction.map((change, j) => change / sizes[j]));
  if (!(length > 0)) return false;
  // What is left of a variable that should stand still would grow into a real move.
  const step = direction.map((change, j) =>
    Math.abs(change) > FEASIBILITY * length * sizes[j] ? change / length : 0,
  );
  const samples = [new Sample(problem, origin, units)];
  for (let t = 1; t <= HORIZON; t *= GROWTH) {
    const x = origin.map((value, j) => value + t * step[j]);
    const sample = new Sample(problem, x, units);
    if (!sample.rowsHold || Number.isNaN(sample.objective)) return false;
    samples.push(sample);
    if (samples.length > 3) samples.shift();
  }
  const [first, second, last] = samples;
  const isNearingLimit = (slack: number, i: number): boolean => {
    const lost = second.slacks[i] - slack;
    return lost > last.errors[i] && lost >= SUSTAINED * (first.slacks[i] - second.slacks[i]);
  };
  const gain = first.objective - second.objective;
  const keepsFalling =
    last.objective === -Infinity || (gain > 0 && second.objective - last.objective >= SUSTAINED * gain);
  return (
    keepsFalling && last.isWellBelow(second.objective, STATIONARITY) && !last.slacks.some(isNearingLimit)
  );
}

/**
 * Where the way out is curved, no ray holds. The evidence is then a point that lies as far out as a
 * bound that means "none", at which the rows hold and the objective is still falling.
 */
function hasReachedInfinity(problem: Problem, x: Float64Array, from: number, units: Units): boolean {
  const isInfinite = (value: number, j: number): boolean =>
    Math.abs(value) >= NO_BOUND * Math.max(1, units.variables[j]) && isOpen(problem, j, value, units);
  if (!x.some(isInfinite)) return false;
  const sample = new Sample(problem, x, units);
  const gain = problem.sense * from - sample.objective;
  return (
    sample.rowsHold &&
    sample.isWellBelow(problem.sense * from, LARGEST_RESIDUAL) &&
    sample.objectiveTerms > LARGEST_RESIDUAL * gain
  );
}

/** Whether the variable has no bound in that direction. */
export function isOpen({ lower, upper }: Problem, j: number, direction: number, units: Units): boolean {
  return isNoBound(direction > 0 ? upper[j] : -lower[j], units.variables[j]);
}
