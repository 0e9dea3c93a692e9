import { seededRandom } from '../../problem/random.js';
import type { Magnitudes } from '../../problem/structure.js';
import { clamp, withinBounds } from '../../problem/vectors.js';
import type { ActiveSetGuess } from '../barrier/active-set-guess.js';
import type { Barrier } from '../barrier/barrier.js';
import type { Iterate } from '../iterate.js';
import type { Point } from '../point.js';
import type { StandardForm } from '../standard-form.js';

/** A cold start keeps this share of a unit from its bounds, as Ipopt's does. */
export const BOUND_CLEARANCE = 1e-2;
/** Where the model is undefined that far in, the clearance shrinks by this factor. */
const CLEARANCE_CUT = 1e-4;
/** A method's own moves are taken almost as they are. */
const LEAST_CLEARANCE = 1e-9;
/** The second look at the slopes is this share of a unit away. */
const NEARBY = 0.1;
const OFFSET_SHARE = 1e-6;
/** Relative sizes of the moves tried where only a derivative is undefined. */
const NUDGES = [1e-3, 1e-2, 1e-1, 1e-6, 1e-2, 1e-1, 1, 1];
/** An objective's weight that no step will notice. It cannot be zero, since multipliers are divided by it. */
const IGNORED_OBJECTIVE = 2 ** -200;
/** With no objective, the barrier would push the point far out. This much damping keeps it near. */
const PROXIMAL_WEIGHT = 1e-2;

/** What a start sets up. */
export interface Path {
  readonly iterate: Iterate;
  readonly barrier: Barrier;
  readonly activeSet: ActiveSetGuess;
}

export interface Start {
  readonly x: ArrayLike<number>;
  /** In the user's units. */
  readonly multipliers: ArrayLike<number>;
  readonly isScaled: boolean;
  /** Whether x is thought to be close to a solution, so that nothing should push it away. */
  readonly isNear?: boolean;
  /** Whether the path has shown the first scaling to be wrong. */
  readonly isRevision?: boolean;
  /** Whether any feasible point will do. */
  readonly ignoresObjective?: boolean;
}

/** Returns false if the functions or their derivatives are undefined at and around the start. */
export function startCold({ iterate, barrier, activeSet }: Path, start: Start): boolean {
  const { form } = iterate;
  if (!scaleAndPlace(iterate, start, BOUND_CLEARANCE)) return false;
  if (start.ignoresObjective) {
    form.scaling.objective *= IGNORED_OBJECTIVE;
    iterate.proximalWeight = PROXIMAL_WEIGHT;
  }
  placeSlacks(iterate, BOUND_CLEARANCE);
  activeSet.start(false);
  barrier.start();
  for (let k = 0; k < form.boundCount; k++) iterate.z[k] = 1;
  loadMultipliers(iterate, start.multipliers);
  return true;
}

/** Chooses the scaling that suits the start, and puts the variables there. */
export function scaleAndPlace(
  iterate: Iterate,
  { x, isScaled, isRevision }: Start,
  clearance: number,
): boolean {
  const { form } = iterate;
  const { problem } = form;
  const magnitudes = isScaled
    ? problem.structure.scalesAt(withinBounds(problem, x), isRevision ?? false)
    : undefined;
  form.scaling.reset();
  iterate.proximalWeight = 0;
  if (magnitudes) form.scaling.chooseVariables(magnitudes);
  form.loadBounds();
  if (!placeVariables(iterate, x, clearance)) return false;
  if (!magnitudes) return true;
  if (form.scaling.limitByCurvature(iterate.point.evaluation)) {
    form.loadBounds();
    if (!placeVariables(iterate, x, clearance)) return false;
  }
  chooseScaling(iterate, magnitudes);
  if (!isRevision) form.scaling.useGivenFactors();
  form.loadBounds();
  return true;
}

export function loadMultipliers(iterate: Iterate, multipliers: ArrayLike<number>): void {
  const { m, scaling, objectiveWeight } = iterate.form;
  const { y } = iterate;
  y.set(multipliers);
  // @wasm
  for (let i = 0; i < m; i++) y[i] = (y[i] * objectiveWeight) / scaling.rows[i];
  iterate.updateGradient();
}

export function placeVariables(iterate: Iterate, x: ArrayLike<number>, clearance: number): boolean {
  const { form, point } = iterate;
  placeInside(form, point, x, clearance);
  if (!point.evaluate()) {
    return clearance > LEAST_CLEARANCE && placeVariables(iterate, x, clearance * CLEARANCE_CUT);
  }
  if (point.evaluation.computeDerivatives()) return true;
  const random = seededRandom(1);
  for (const size of NUDGES) {
    if (evaluateNear(iterate.trial, iterate, size, random)) {
      iterate.acceptTrial();
      return true;
    }
  }
  return false;
}

export function placeSlacks({ form, point }: Iterate, clearance: number): void {
  // @wasm
  for (let i = 0; i < form.m; i++) {
    const value = form.scaling.rows[i] * point.evaluation.constraints[i];
    point.v[form.n + i] = inside(form, form.n + i, value, clearance);
  }
  point.measureGaps();
  point.updateResiduals();
}

function chooseScaling(iterate: Iterate, magnitudes: Magnitudes): void {
  const { form, point, trial } = iterate;
  const nearby = evaluateNear(trial, iterate, NEARBY, seededRandom(2)) ? trial : point;
  form.scaling.chooseFunctions(point.evaluation, nearby.evaluation, magnitudes);
}

function evaluateNear(
  target: Point,
  { form, point }: Iterate,
  size: number,
  random: () => number,
): boolean {
  for (let j = 0; j < form.n; j++) target.v[j] = random() - 0.5;
  // @wasm
  for (let j = 0; j < form.n; j++) {
    const draw = target.v[j];
    const move = size * reach(point.v[j]) * (draw + (draw < 0 ? -0.5 : 0.5));
    target.v[j] = inside(form, j, point.v[j] + move, Math.min(size, BOUND_CLEARANCE));
  }
  return target.evaluate() && target.evaluation.computeDerivatives();
}

function placeInside(
  form: StandardForm,
  { v, evaluation }: Point,
  x: ArrayLike<number>,
  clearance: number,
): void {
  const given = evaluation.x;
  given.set(x);
  // @wasm
  for (let j = 0; j < form.n; j++)
    v[j] = inside(form, j, form.scaling.forward(j, given[j]), clearance);
}

function inside(form: StandardForm, j: number, value: number, clearance: number): number {
  const lower = form.lower[j];
  const upper = form.upper[j];
  const width = upper - lower;
  const from = lower + margin(lower, width, clearance);
  return clamp(value, from, upper - margin(upper, width, clearance));
}

function margin(bound: number, width: number, clearance: number): number {
  return Number.isFinite(bound) ? clearance * Math.min(reach(bound), width) : 0;
}

/** One unit, unless the value is such a large offset that rounding would swallow a share of that. */
function reach(value: number): number {
  return Math.max(1, OFFSET_SHARE * Math.abs(value));
}

/** Returns false, and stays, if the model is undefined at x. */
export function moveTo({ iterate }: Path, x: ArrayLike<number>): boolean {
  const { form, trial } = iterate;
  placeInside(form, trial, x, LEAST_CLEARANCE);
  if (!trial.evaluate() || !trial.evaluation.computeDerivatives()) return false;
  iterate.acceptTrial();
  placeSlacks(iterate, LEAST_CLEARANCE);
  iterate.updateGradient();
  return true;
}
