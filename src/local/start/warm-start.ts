import type { ScaleFactors } from '../../transform/scaling.js';
import { euclideanNorm } from '../../problem/vectors.js';
import type { Iterate } from '../iterate.js';
import {
  loadMultipliers,
  placeSlacks,
  placeVariables,
  scaleAndPlace,
  type Path,
  type Start,
} from './starting-point.js';

/** What a finished solve knows beyond its point and multipliers. */
export interface SolverState {
  /** False after a failure, when nothing but the point is worth keeping. */
  readonly isSound: boolean;
  readonly r: number | undefined;
  readonly mu: number;
  readonly scaling: ScaleFactors | undefined;
  /** Of the rows that a transformation added. */
  readonly addedMultipliers?: readonly number[];
  /** The quasi-Newton matrices of the outputs of black boxes. */
  readonly curvatures?: readonly (readonly Float64Array[])[];
}

/** For a solution that comes as plain numbers, perhaps from another solver. */
export const NEAR_A_SOLUTION: SolverState = {
  isSound: true,
  r: undefined,
  mu: 0,
  scaling: undefined,
};

export interface WarmPoint {
  readonly x: ArrayLike<number>;
  readonly multipliers: ArrayLike<number>;
  readonly state: SolverState;
}

/** Just enough to be strictly inside: an active bound should stay active. */
const WARM_CLEARANCE = 1e-12;
/** A solve that had converged resumes at a μ that needs no further cut. */
const CONVERGED_BARRIER = 1e-6;
const WARM_BARRIER = 1e-12;
/** At that μ, a scaled multiplier above this outweighs its gap. */
const LEAST_PRESSURE = 1e-6;

/** A constraint has moved if it is this far off in scaled units. Guesses of the active set can follow a few of those, or this share. */
const MOVED = 0.1;
const FEW_CONSTRAINTS = 10;
const MOVED_SHARE = 0.25;
/** Multipliers that leave this share of the gradient unbalanced are no better than none. */
const UNBALANCED_SHARE = 0.2;

/** Resumes from an earlier solution. Returns false if the model is undefined there now. */
export function startWarm(path: Path, { x, multipliers, state }: WarmPoint): boolean {
  const { form } = path.iterate;
  // The scaling is of use only if as many variables and rows reach the solver as before.
  const { scaling } = state;
  if (scaling?.variables.length !== form.n || scaling.rows.length !== form.m)
    return startNear(path, { x, multipliers, isScaled: true });
  form.scaling.load(scaling);
  path.iterate.proximalWeight = 0;
  form.loadBounds();
  return placeVariables(path.iterate, x, WARM_CLEARANCE) && resume(path, multipliers, state.mu);
}

/**
 * Call after `startWarm`. Whether the model has changed so much that the old multipliers and active set
 * would only mislead: they leave most of the gradient unbalanced, and many constraints have moved.
 */
export function isOutdated({ form, point, gradient, z }: Iterate): boolean {
  const { n, firstBound, boundCount, boundEntry, boundSide, scaling } = form;
  const slopes = gradient.values.slice(0, n);
  for (let k = 0; k < firstBound[n]; k++) slopes[boundEntry[k]] -= boundSide[k] * z[k];
  const whole = point.evaluation.gradient.map(
    (slope, j) => slope * scaling.variables[j] * scaling.objective,
  );
  const moved = point.h.reduce((count, value) => count + Number(Math.abs(value) > MOVED), 0);
  return (
    boundCount > 0 &&
    moved > Math.max(FEW_CONSTRAINTS, MOVED_SHARE * form.m) &&
    euclideanNorm(slopes) > UNBALANCED_SHARE * euclideanNorm(whole)
  );
}

/** Like a warm start, but with the scaling chosen afresh. */
export function startNear(path: Path, start: Start): boolean {
  return scaleAndPlace(path.iterate, start, WARM_CLEARANCE) && resume(path, start.multipliers, 0);
}

function resume(
  { iterate, barrier, activeSet }: Path,
  multipliers: ArrayLike<number>,
  mu: number,
): boolean {
  placeSlacks(iterate, WARM_CLEARANCE);
  loadMultipliers(iterate, multipliers);
  const hadConverged = mu <= CONVERGED_BARRIER;
  barrier.start(hadConverged ? WARM_BARRIER : mu);
  activeSet.start(hadConverged && iterate.form.boundCount > 0);
  if (hadConverged) keepRowsActive(iterate);
  return activeSet.guess();
}

/** A row that had a multiplier is taken to be active still, though a parameter has moved its limit away. */
function keepRowsActive(iterate: Iterate): void {
  const { form, point, y } = iterate;
  // @wasm
  for (let k = form.firstBound[form.n]; k < form.boundCount; k++) {
    const j = form.boundEntry[k];
    if (-form.boundSide[k] * y[j - form.n] > LEAST_PRESSURE) point.v[j] = form.boundValue[k];
  }
  point.measureGaps();
  point.updateResiduals();
}
