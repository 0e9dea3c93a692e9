import { clamp, maximumNorm } from '../problem/vectors.js';
import type { Iterate } from './iterate.js';
import { loadMultipliers, placeSlacks, placeVariables } from './starting-point.js';

/** What a finished solve knows beyond its point and multipliers. */
export interface SolverState {
  /** False after a failure, when nothing but the point is worth keeping. */
  readonly isSound: boolean;
  readonly r: number | undefined;
  readonly mu: number;
  readonly objectiveScale: number;
  readonly rowScales: readonly number[];
}

export interface WarmPoint {
  readonly x: ArrayLike<number>;
  readonly multipliers: ArrayLike<number>;
  readonly state: SolverState;
}

/** Just enough to be strictly inside: an active bound should stay active. */
const WARM_CLEARANCE = 1e-12;
const WARM_MU_SHARE = 1e-3;
const WARM_MU_POWER = 2;
const WARM_MU_FLOOR = 1e-10;
const WARM_MU_CEILING = 0.1;

/** Resumes from an earlier solution. Returns false if the model is undefined there now. */
export function startWarm(iterate: Iterate, { x, multipliers, state }: WarmPoint): boolean {
  const { form } = iterate;
  form.scaling.objective = state.objectiveScale;
  for (let i = 0; i < form.m; i++) form.scaling.rows[i] = state.rowScales[i];
  form.loadBounds();
  if (!placeVariables(iterate, x, WARM_CLEARANCE)) return false;
  placeSlacks(iterate, WARM_CLEARANCE);
  loadMultipliers(iterate, multipliers);
  iterate.mu = 0;
  if (form.boundCount === 0) return true;

  inferBoundMultipliers(iterate);
  const error = Math.max(iterate.dualError(0), maximumNorm(iterate.point.h));
  const wanted = Math.max(state.mu, WARM_MU_SHARE * error ** WARM_MU_POWER);
  iterate.mu = clamp(wanted, WARM_MU_FLOOR, WARM_MU_CEILING);
  return recentre(iterate);
}

/** A bound takes up the gradient that presses on it, if it is nearer than that gradient is large. */
function inferBoundMultipliers({ form, point, z, lagrangianGradient }: Iterate): void {
  for (let k = 0; k < form.boundCount; k++) {
    const pressure = form.boundSide[k] * lagrangianGradient[form.boundEntry[k]];
    z[k] = pressure > point.gaps[k] ? pressure : 0;
  }
}

/** Raises the smaller of each gap and its multiplier until their product is μ. */
function recentre(iterate: Iterate): boolean {
  const { form, point, z, mu } = iterate;
  const root = Math.sqrt(mu);
  for (let k = 0; k < form.boundCount; k++) {
    const missing = mu / Math.max(z[k], root) - point.gaps[k];
    if (missing > 0) point.placeEntry(form.boundEntry[k], point, form.boundSide[k] * missing, 0.5);
    z[k] = Math.max(z[k], mu / point.gaps[k]);
  }
  if (!point.evaluate() || !point.evaluation.computeDerivatives()) return false;
  iterate.updateGradient();
  return true;
}
