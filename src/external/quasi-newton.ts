import { absoluteDot, addScaled, dot, euclideanNorm } from '../problem/vectors.js';
import { NOISE_MARGIN } from '../verdict/tolerances.js';
import type { Inquiry } from './inquiry.js';
import type { LocalModel, Quadratic } from './local-model.js';

/** The rank-one update is poor, and then unstable, as the cosine of the step and the residual falls below these. */
const POOR_COSINE = 0.1;
const LEAST_COSINE = 1e-3;
/** The values may correct the curvature along a step by up to this share. */
const MOST_CORRECTION = 0.5;
/** A matrix that starts at 0 needs a step for each input, which past this many is more than a search takes. */
const FEW_INPUTS = 12;

/** What one step has shown of one output. */
interface Secant {
  readonly step: Float64Array;
  /** The change of the slopes, and bounds on its errors. */
  readonly change: Float64Array;
  readonly doubts: Float64Array;
  /** By how much the curvature along the step is greater at its end than on average. It is 0 for a quadratic. */
  readonly cubic: number;
}

/** Moves the centre, has the slopes measured there, and learns from their change. */
export function* moveAndUpdate(
  model: LocalModel,
  inputs: Float64Array,
  values: Float64Array,
  measureSlopes: () => Inquiry<void>,
): Inquiry<void> {
  const step = model.stepTo(inputs);
  if (step.every((move) => move === 0)) return;
  const before = model.outputs.map((output) => ({ ...output, errors: output.errors.slice() }));
  for (const j of model.free)
    if (model.hasOffset[j]) model.units[j] = Math.max(model.units[j], Math.abs(step[j]));
  model.slideTo(inputs, values);
  yield* measureSlopes();
  model.outputs.forEach((output, k) => {
    const { value, slopes, errors } = before[k];
    const change = output.slopes.map((slope, j) => slope - slopes[j]);
    const doubts = output.errors.map((error, j) => error + errors[j]);
    // From Hermite's cubic through both values and both slopes.
    const cubic = 6 * (value - output.value) + 3 * (dot(output.slopes, step) + dot(slopes, step));
    const isReal = Math.abs(cubic) > 12 * model.errorOf(output) + 3 * absoluteDot(doubts, step);
    update(output, { step, change, doubts, cubic: isReal ? cubic : 0 }, model.scales);
    if (!model.isCentral) output.diagonal = output.diagonal.map((_, j) => output.hessian[j][j]);
  });
}

/**
 * The symmetric rank-one update learns a quadratic exactly, with its zeros and its negative curvature. Where it
 * would take too much away from another function, BFGS is used. Where it is unstable, Powell's symmetric Broyden update is.
 */
function update(output: Quadratic, secant: Secant, scales: Float64Array): void {
  const { step, change, doubts, cubic } = secant;
  const { hessian } = output;
  const dual = step.map((move, j) => move / scales[j] ** 2);
  const squares = dot(dual, step);
  const measured = dot(change, step);
  if (step.length > FEW_INPUTS && hessian.every((row) => row.every((entry) => entry === 0))) {
    // Shanno and Phua's first matrix, in the inputs whose slopes have changed.
    for (const j of step.keys())
      if (Math.abs(change[j]) > doubts[j]) hessian[j][j] = measured / squares / scales[j] ** 2;
  }
  const curved = output.curve(step);
  const residual = change.map((found, j) =>
    Math.abs(found - curved[j]) > doubts[j] ? found - curved[j] : 0,
  );
  if (Math.abs(cubic) < MOST_CORRECTION * Math.abs(measured))
    addScaled(residual, cubic / measured, change);
  const [along, modelled] = [dot(residual, step), dot(curved, step)];
  const size = euclideanNorm(residual.map((missed, j) => missed * scales[j]));
  const cosine = Math.abs(along) / (size * Math.sqrt(squares));
  if (Number.isNaN(cosine)) return;
  const add = (factor: number, left: Float64Array, right: Float64Array = left): void =>
    hessian.forEach((row, i) => addScaled(row, factor * left[i], right));

  const isLessCurved = cubic !== 0 && along * modelled < 0 && Math.abs(along) < Math.abs(modelled);
  const turnsOver = hessian.some((row, i) => row[i] * (row[i] + residual[i] ** 2 / along) < 0);
  if (isLessCurved && (turnsOver || cosine < POOR_COSINE)) {
    addScaled(residual, 1, curved);
    add(1 / (along + modelled), residual);
    add(-1 / modelled, curved);
  } else if (cosine > LEAST_COSINE && Math.abs(along) > absoluteDot(doubts, step)) {
    add(1 / along, residual);
  } else {
    add(1 / squares, residual, dual);
    add(1 / squares, dual, residual);
    add(-along / squares ** 2, dual);
  }
}

/** Gives each output a new matrix, changed along the step by the least that makes it take its value there. */
export function interpolate(model: LocalModel, step: Float64Array, values: Float64Array): void {
  const { scales } = model;
  model.outputs.forEach((output, k) => {
    const missed = values[model.site.firstOutput + k] - output.at(step);
    const doubt = NOISE_MARGIN * model.errorOf(output) + absoluteDot(output.errors, step);
    const isRead = (j: number): boolean => output.slopes[j] !== 0 || output.diagonal[j] !== 0;
    const dual = step.map((move, j) => (isRead(j) ? move / scales[j] ** 2 : 0));
    const squares = dot(dual, step);
    if (!(Math.abs(missed) > doubt && squares > 0)) return;
    output.hessian = output.hessian.map((row, i) =>
      row.map((entry, j) => entry + (2 * missed * dual[i] * dual[j]) / squares ** 2),
    );
  });
}
