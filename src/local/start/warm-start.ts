import type { Iterate } from '../iterate.js';
import { loadMultipliers, placeSlacks, placeVariables, type Path } from './starting-point.js';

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
/** A solve that had converged resumes at a μ that needs no further cut. */
const CONVERGED_BARRIER = 1e-6;
const WARM_BARRIER = 1e-12;

/** Resumes from an earlier solution. Returns false if the model is undefined there now. */
export function startWarm(path: Path, { x, multipliers, state }: WarmPoint): boolean {
  const { iterate, barrier, activeSet } = path;
  const { form } = iterate;
  form.scaling.objective = state.objectiveScale;
  for (let i = 0; i < form.m; i++) form.scaling.rows[i] = state.rowScales[i];
  form.loadBounds();
  if (!placeVariables(iterate, x, WARM_CLEARANCE)) return false;
  placeSlacks(iterate, WARM_CLEARANCE);
  loadMultipliers(iterate, multipliers);
  const hadConverged = state.mu <= CONVERGED_BARRIER;
  barrier.start(hadConverged ? WARM_BARRIER : state.mu);
  activeSet.start(hadConverged && form.boundCount > 0);
  if (hadConverged) keepRowsActive(iterate, barrier.mu);
  return activeSet.guess();
}

/** A row that had a multiplier is taken to be active still, though a parameter has moved its limit. */
function keepRowsActive({ form, point, y }: Iterate, mu: number): void {
  for (let k = form.firstBound[form.n]; k < form.boundCount; k++) {
    const j = form.boundEntry[k];
    const pressure = -form.boundSide[k] * y[j - form.n];
    if (pressure > Math.sqrt(mu)) point.v[j] = form.boundValue[k];
  }
  point.measureGaps();
  point.updateResiduals();
}
