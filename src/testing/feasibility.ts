import { quote } from '../expression/checks.js';
import type { Span } from '../operators/record.js';
import { Evaluation } from '../problem/evaluation.js';
import type { Problem } from '../problem/problem.js';
import { clamp } from '../problem/vectors.js';
import type { Model } from '../solve/model.js';
import { Faults } from './failure.js';
import { checkModel, readPoint, type Point } from './points.js';
import { constraintSizes } from './term-sizes.js';
import { readPointOptions, type PointOptions, type Tolerance } from './tolerance.js';
import { listBriefly, placeOf, show } from './wording.js';

/** Fails unless the point meets every bound and constraint, with its integers whole, to within the tolerance. */
export function assertFeasible(model: Model, point: Point, options: PointOptions = {}): void {
  checkModel('assertFeasible', model);
  const tolerance = readPointOptions('assertFeasible', options);
  const faults = new Faults();
  const x = readPoint(model, point);
  findViolations(model, x, tolerance, faults);
  if (!options.relax) findFractions(model, x, tolerance, faults);
  faults.raise('The point is not feasible');
}

export function findFractions(
  model: Model,
  x: Float64Array,
  tolerance: Tolerance,
  faults: Faults,
): void {
  for (const { index, name, kind } of model.variables) {
    if (kind === 'continuous' || !(Math.abs(x[index] - Math.round(x[index])) > tolerance.absolute))
      continue;
    faults.add(
      () => `The ${kind} variable ${quote(name)} is ${show(x[index])}, which is not whole.`,
    );
  }
}

export function findViolations(
  model: Model,
  x: Float64Array,
  tolerance: Tolerance,
  faults: Faults,
): void {
  const problem = model.compile();
  const { allowed } = model.written();
  x.forEach((value: number, index: number): void => {
    const ranges = allowed?.get(index);
    const fault =
      breach(value, problem.lower[index], problem.upper[index], tolerance) ??
      (ranges?.every(([from, to]) => breach(value, from, to, tolerance)) &&
        `but may only be ${listBriefly(ranges, showRange)}`);
    if (!fault) return;
    faults.add(
      () => `The variable ${quote(problem.variableName(index))} is ${show(value)}, ${fault}.`,
    );
  });

  const at = new Evaluation(problem, forgiveRounding(problem, x, tolerance));
  at.compute();
  const [values, sizes] = [at.constraints, constraintSizes(problem, at)];
  model.definition().constraints.forEach(({ name, body, choice }, row: number): void => {
    const fault = breach(
      values[row],
      problem.constraintLower[row],
      problem.constraintUpper[row],
      tolerance,
      sizes[row],
    );
    if (!fault) return;
    faults.add(() =>
      choice
        ? `The choice ${quote(name)} is missed by ${show(Math.abs(values[row]))}${placeOf(body, x)}.`
        : `The constraint ${quote(name)} is ${show(values[row])}${placeOf(body, x)}, ${fault}.`,
    );
  });
}

/** A value that passes as within its bounds is put on them, where the functions are defined. */
export function forgiveRounding(
  problem: Problem,
  x: Float64Array,
  tolerance: Tolerance,
): Float64Array {
  return x.map((value: number, index: number): number => {
    const inside = clamp(value, problem.lower[index], problem.upper[index]);
    return Math.abs(inside - value) <= tolerance.forLimit(inside) ? inside : value;
  });
}

function showRange([from, to]: Span): string {
  return from === to ? show(from) : `between ${show(from)} and ${show(to)}`;
}

function breach(
  value: number,
  lower: number,
  upper: number,
  tolerance: Tolerance,
  terms: number = 0,
): string | undefined {
  if (!Number.isFinite(value)) return 'which is not a finite number';
  const nearest = clamp(value, lower, upper);
  if (Math.abs(value - nearest) <= tolerance.forLimit(nearest, terms)) return undefined;
  if (lower === upper) return `but must equal ${show(lower)}`;
  return value < lower
    ? `but must be at least ${show(lower)}`
    : `but must be at most ${show(upper)}`;
}
