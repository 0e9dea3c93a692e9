import { Evaluation } from '../problem/evaluation.js';
import { isNoBound, NO_BOUND, type Problem } from '../problem/problem.js';
import { absoluteDot, maximumNorm } from '../problem/vectors.js';
import type { Ray, Units } from './proposal.js';
import { FEASIBILITY, LARGEST_RESIDUAL } from './tolerances.js';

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
    at.compute();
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
    this.errors = terms.map(
      (size, i) => FEASIBILITY * ((size < Infinity ? size : 0) + 1 / rows[i]),
    );
  }

  /** With `before`, a row may be violated by as much as it was there. */
  rowsHold(before?: Sample): boolean {
    return this.slacks.every(
      (slack, i) => slack >= Math.min(0, before?.slacks[i] ?? 0) - this.errors[i],
    );
  }

  /** Whether the objective has fallen far from that value, and is not levelling off. */
  isStillFalling(from: number): boolean {
    return (
      this.isWellBelow(from, LARGEST_RESIDUAL) &&
      this.objectiveTerms > LARGEST_RESIDUAL * (from - this.objective)
    );
  }

  /** Whether the objective has fallen from that value by more than the rows' errors could explain. */
  isWellBelow(value: number, share: number): boolean {
    return (
      this.objective === -Infinity || value - this.objective > share * (this.objectiveTerms || 0)
    );
  }
}

/**
 * Whether the objective, which is `from` at some feasible point, improves without limit that way. Where
 * the way out is curved, no ray holds. The evidence is then the ray's origin alone: it lies as far out as
 * a bound that means "none", the rows hold there, and the objective is still falling.
 */
export function isWayOut(problem: Problem, ray: Ray, from: number, units: Units): boolean {
  const x = Float64Array.from(ray.origin);
  const origin = new Sample(problem, x, units);
  if (!origin.rowsHold()) return false;
  return (
    improvesAlong(problem, ray, units) ||
    (hasReachedInfinity(problem, x, units) && origin.isStillFalling(problem.sense * from))
  );
}

/** A point to report, in which the variables that run off stand out and the objective has not overflowed. */
export function farPoint(problem: Problem, { origin, direction }: Ray, units: Units): Float64Array {
  const { variables } = units;
  const length = maximumNorm(variables.map((unit, j) => direction[j] / unit));
  const isFar = variables.some((unit, j) => Math.abs(origin[j]) >= SHOWN_DISTANCE * unit);
  for (let distance = SHOWN_DISTANCE; distance >= 1 && !isFar; distance /= GROWTH) {
    const x = variables.map((_, j) => {
      const change = isOpen(problem, j, direction[j], units) ? direction[j] / length : 0;
      return origin[j] + distance * change;
    });
    if (Number.isFinite(new Sample(problem, x, units).objective)) return x;
  }
  return Float64Array.from(origin);
}

/** Whether no row gets worse than at the ray's origin or beyond its limit, while the objective keeps improving. */
export function improvesAlong(problem: Problem, ray: Ray, units: Units): boolean {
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
  const start = new Sample(problem, origin, units);
  const samples = [start];
  for (let t = 1; t <= HORIZON; t *= GROWTH) {
    const x = origin.map((value, j) => value + t * step[j]);
    const sample = new Sample(problem, x, units);
    if (!sample.rowsHold(start) || Number.isNaN(sample.objective)) return false;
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
    last.objective === -Infinity ||
    (gain > 0 && second.objective - last.objective >= SUSTAINED * gain);
  return (
    keepsFalling &&
    last.isWellBelow(second.objective, GROWTH * FEASIBILITY) &&
    !last.slacks.some(isNearingLimit)
  );
}

/** Whether some variable without a bound is as large as a bound that means "none". */
export function hasReachedInfinity(problem: Problem, x: ArrayLike<number>, units: Units): boolean {
  const isBeyond = (j: number, size: number): boolean =>
    Math.abs(x[j]) >= NO_BOUND * Math.max(1, size);
  // A value that the model's own numbers explain is not far, however large it is.
  return units.variables.some(
    (_, j) =>
      isBeyond(j, 1) &&
      isOpen(problem, j, x[j], units) &&
      isBeyond(j, problem.structure.sizes(true).variables[j] || 1),
  );
}

/** Whether the variable has no bound in that direction. */
export function isOpen(
  { lower, upper }: Problem,
  j: number,
  direction: number,
  units: Units,
): boolean {
  return isNoBound(direction > 0 ? upper[j] : -lower[j], units.variables[j]);
}
