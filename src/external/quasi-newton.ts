import { absoluteDot, dot, euclideanNorm } from '../problem/vectors.js';
import { NOISE_MARGIN } from '../verdict/tolerances.js';
import type { Inquiry } from './inquiry.js';
import { K } from './knobs.js';
import type { LocalModel, Quadratic } from './local-model.js';

/** The rank-one update is unstable where the step and the residual are nearer to a right angle than this cosine. */
const LEAST_COSINE = K.cos ?? 1e-3;

type Tangent = Pick<Quadratic, 'value' | 'slopes' | 'errors'>;

/** Moves the centre, has the slopes measured there, and learns from their change. */
export function* moveAndUpdate(
  model: LocalModel,
  inputs: Float64Array,
  values: Float64Array,
  measureSlopes: () => Inquiry<void>,
): Inquiry<void> {
  const step = model.stepTo(inputs);
  if (step.every((move) => move === 0)) return;
  const before = model.outputs.map(({ value, slopes, errors }) => ({ value, slopes, errors: errors.slice() }));
  for (const j of model.free) if (model.hasOffset[j]) model.units[j] = Math.max(model.units[j], Math.abs(step[j]));
  model.slideTo(inputs, values);
  yield* measureSlopes();
  updateCurvature(model, step, before);
}

/**
 * Makes each output's matrix agree with the change of its slopes over the step: by the symmetric rank-one
 * update, which also learns negative curvature and keeps zeros, or else by Powell's symmetric Broyden update.
 */
function updateCurvature(
  model: LocalModel,
  step: Float64Array,
  before: readonly Tangent[],
): void {
  const { scales } = model;
  const dual = step.map((move, j) => move / scales[j] ** 2);
  const squares = dot(dual, step);
  if (squares === 0) return;
  model.outputs.forEach((output, k) => {
    const { slopes, errors, hessian } = output;
    const curved = output.curve(step);
    const doubts = errors.map((error, j) => error + before[k].errors[j]);
    const residual = slopes.map((slope, j) => {
      const missed = slope - before[k].slopes[j] - curved[j];
      return Math.abs(missed) > (K.doubt ?? 1) * doubts[j] ? missed : 0;
    });
    const change = slopes.map((slope, j) => slope - before[k].slopes[j]);
    const [measured, modelled] = [dot(change, step), dot(curved, step)];
    const cubic = 6 * (before[k].value - output.value) + 3 * (dot(slopes, step) + dot(before[k].slopes, step));
    const isCubic = Math.abs(cubic) > 12 * model.errorOf(output) + 3 * absoluteDot(doubts, step);
    if (K.cubic && isCubic && Math.abs(cubic) < K.cubic * Math.abs(measured)) {
      residual.forEach((r, j) => (residual[j] = r + (cubic / measured) * change[j]));
    }
    const along = dot(residual, step);
    const size = euclideanNorm(residual.map((missed, j) => missed * scales[j]));
    if (size === 0) return;
    const target = residual.map((r, j) => r + curved[j]);
    const reached = along + modelled;
    const flips = hessian.some((row, i) => row[i] * (row[i] + residual[i] ** 2 / along) < 0);
    const cosine = Math.abs(along) / (size * Math.sqrt(squares));
    const isBfgs = K.bfgs && isCubic && reached * modelled > 0 && (K.bfgs === 3 ? cosine < (K.bc ?? 0.1) : along * modelled < 0 && (K.bfgs === 1 || flips || cosine < (K.bc ?? 0.1)));
    const isStable =
      Math.abs(along) > LEAST_COSINE * size * Math.sqrt(squares) &&
      Math.abs(along) > (K.doubt2 ?? 1) * absoluteDot(doubts, step);
    hessian.forEach((row, i) => {
      for (let j = 0; j < row.length; j++) {
        row[j] += isBfgs ? (target[i] * target[j]) / reached - (curved[i] * curved[j]) / modelled : isStable
          ? (residual[i] * residual[j]) / along
          : (residual[i] * dual[j] + dual[i] * residual[j]) / squares -
            (along * dual[i] * dual[j]) / squares ** 2;
      }
      if (!model.isCentral) output.diagonal[i] = row[i];
    });
  });
}

/** Changes each output's curvature along the step, by the least that makes it take its value there. */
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
